"""How often 95% intervals cover, and whether bootstrap p-values are uniform under the null.

Run by hand: `python -m tests.fitting.study coverage|p-values [runs] [family ...]`.
"""

import sys
from collections import defaultdict

import numpy as np
from scipy import stats

import variates as vt
from tests.fitting.cases import CASES, name_of

DESIGNS = ("complete", "truncated", "right-censored", "left-censored", "binned", "inspected")


def coverage(case, runs, size=500):
    """For each parameter that gets a standard error, whether each interval held the truth."""
    member, hits = case.members[0], defaultdict(list)
    truth = dict(zip(case.names, member, strict=False))
    for seed in range(runs):
        (row,) = vt.fit(case.draw(member, size, seed), [case.family]).rows
        for name, error in row.stderr.items():
            hits[name].append(abs(getattr(row.distribution, name) - truth[name]) <= 1.96 * error)
    return hits


def observed(design, rng, size, shape=1.5):
    """The arguments of `fit` for Weibull lifetimes that are seen in some way."""
    x, times = rng.weibull(shape, size), rng.uniform(0.1, 2.5, size)
    if design == "truncated":
        return {"data": x[x > 0.4], "truncated": (0.4, None)}
    if design == "right-censored":
        return {"data": np.minimum(x, times), "censored": x > times}
    if design == "left-censored":
        return {"data": np.where(x < 0.5, -np.inf, x), "upper": np.maximum(x, 0.5)}
    if design in ("binned", "inspected"):
        first = 0.3 if design == "binned" else times % 0.3  # Then every 0.3.
        upper = first + 0.3 * np.maximum(np.ceil((x - first) / 0.3), 0)
        return {"data": np.maximum(upper - 0.3, 0).round(9), "upper": upper.round(9)}
    return {"data": x}


def p_values(design, runs, family=vt.Weibull, shape=1.5, size=80, resamples=19):
    source, rng = vt.Philox(1), np.random.default_rng(2)
    samples = (observed(design, rng, size, shape) for _ in range(runs))
    rankings = (vt.fit(**s, families=[family], resamples=resamples, source=source) for s in samples)
    return np.array([ranking.rows[0].p_value for ranking in rankings])


def uniformity(values, resamples=19):
    """The p-value of a chi-squared test on the five fifths of the possible p-values."""
    ranks = np.round(values * (resamples + 1)).astype(int) - 1
    return stats.chisquare(np.bincount(ranks * 5 // (resamples + 1), minlength=5)).pvalue


if __name__ == "__main__":
    study, runs, *names = *sys.argv[1:], *["1000"][len(sys.argv) - 2 :]
    if study == "coverage":
        for case in CASES:
            if not case.fixed and (not names or name_of(case) in names):
                hits = coverage(case, int(runs))
                print(
                    name_of(case), *(f"{n} {np.mean(h):.1%} of {len(h)}," for n, h in hits.items())
                )
    else:
        for design in names or DESIGNS:
            values = p_values(design, int(runs))
            print(f"{design}: mean {values.mean():.3f}, uniformity p = {uniformity(values):.3f}")
