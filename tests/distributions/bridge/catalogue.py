"""Every example distribution in SciPy's catalogue, through `from_scipy`.

`python -m tests.distributions.bridge.catalogue [name ...]` prints a line for each distribution and
then the counts. It fails if a distribution is accepted and wrong. Moments that differ from SciPy's
are listed, to be judged one by one, since SciPy has other rules for those that diverge.
"""

import collections
import pickle
import sys
import time
import warnings

import numpy as np
import scipy.stats as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats._distr_params import distcont, distdiscrete

import variates as vt

# None of these is a level at which `from_scipy` checks a distribution.
UNIFORMS = np.concatenate(([3e-8, 2e-5, 1 - 2e-5, 1 - 3e-8], np.random.default_rng(1).random(60)))


def examples():
    """A name and the shapes for each distribution."""
    return [(name, shapes) for name, shapes in distcont + distdiscrete if isinstance(name, str)]


def quietly(function, *arguments):
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return function(*arguments)


def check(distribution, frozen):
    """Hold a distribution to SciPy's cdf, and give its draws' worst miss in probability."""
    x = distribution.sample(len(UNIFORMS), source=vt.Replay(UNIFORMS))
    cdf = quietly(frozen.cdf, x)
    limit = 1e-9 if isinstance(distribution, vt.DiscreteDistribution) else 1.5e-8
    if isinstance(distribution, vt.DiscreteDistribution):
        miss = np.maximum(UNIFORMS - cdf, quietly(frozen.cdf, x - 1) - UNIFORMS).max()
        assert_allclose(distribution.pmf(x), quietly(frozen.pmf, x), 1e-12)
    else:
        # Beside a pole, one float may hold more probability than the bound.
        before, after = (quietly(frozen.cdf, x + n * np.spacing(np.abs(x))) for n in (-2, 2))
        miss = np.maximum(UNIFORMS - after, before - UNIFORMS).max()
        assert_allclose(distribution.pdf(x), quietly(frozen.pdf, x), 1e-6)
    assert miss <= limit + 1e-10, miss
    assert_allclose(distribution.cdf(x), cdf, 0, limit)
    assert_allclose(distribution.sf(x), 1 - cdf, 0, limit)
    low, high = distribution.support()
    ends = distribution.sample(2, source=vt.Replay([0, 1 - 2**-53]))
    assert np.all(np.isfinite(ends) & (low <= ends) & (ends <= high)), ends
    twin = pickle.loads(pickle.dumps(distribution))
    assert (twin, hash(twin)) == (distribution, hash(distribution))
    assert_array_equal(twin.sample(len(UNIFORMS), source=vt.Replay(UNIFORMS)), x)
    return max(miss, 0)


def moments(distribution):
    return np.array(
        [distribution.mean(), distribution.var(), distribution.skewness(), distribution.kurtosis()]
    )


def main(names):
    warnings.simplefilter("error")
    counts = collections.Counter()
    for name, shapes in examples():
        if names and name not in names:
            continue
        frozen, start = getattr(st, name)(*shapes), time.process_time()
        try:
            distribution = vt.from_scipy(frozen)
        except ValueError as error:
            counts["refused"] += 1
            print(f"refused  {time.process_time() - start:5.2f} s  {error}", flush=True)
            continue
        seconds = time.process_time() - start
        try:
            note = f"{distribution.sampler().method}, miss {check(distribution, frozen):.1e}"
            ours, theirs = moments(distribution), np.array(quietly(frozen.stats, "mvsk"))
            if not np.allclose(ours, theirs, 1e-7, 1e-9, equal_nan=True):
                note += f", moments {ours.tolist()} against {theirs.tolist()}"
            verdict = "accepted"
        except Exception as error:
            verdict, note = "WRONG", repr(error)[:400]
        counts[verdict] += 1
        print(f"{verdict:8} {seconds:5.2f} s  {distribution}: {note}", flush=True)
    print(dict(counts))
    return counts["WRONG"] > 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
