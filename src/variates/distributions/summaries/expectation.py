"""Expectations by quadrature and summation, for a distribution of any kind."""

import contextlib
import math
from collections.abc import Callable, Iterator

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.distributions.composite.mixture.mixture import Mixture
from variates.distributions.composite.operands import is_continuous, is_discrete
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.evaluation import shaped
from variates.distributions.core.part import MOST_ATOMS, Integrand, TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.summaries.atom_walk import AtomWalk
from variates.distributions.summaries.tail_walk import TailWalk

_ENTRIES_AT_ONCE = 2**10
_FEW_ATOMS = 2**10


def expectation_of(
    distribution: Distribution,
    integrand: Callable[[Distribution], Integrand],
    threshold: Callable[[Distribution], Reals] | None = None,
) -> Reals:
    """E f(X), over the values above `threshold` if there is one.

    Array parameters are taken some entries at a time. Both functions get the distribution of
    those, and give what belongs to them.
    """
    count = math.prod(distribution._batch)
    totals = np.empty(count)
    for first in range(0, count, _ENTRIES_AT_ONCE):
        which = np.arange(first, min(first + _ENTRIES_AT_ONCE, count))
        entries = distribution._entries(which)
        start = None if threshold is None else np.atleast_1d(threshold(entries))
        with np.errstate(all="ignore"):
            totals[which] = _total(entries, integrand(entries), start)
    return shaped(totals.reshape(distribution._batch), distribution._batch)


def _total(distribution: Distribution, f: Integrand, start: Floats | None) -> Floats:
    listed = [np.zeros(math.prod(distribution._batch))]
    walks: list[tuple[float, TailWalk]] = []
    for weight, part in _pure_parts(distribution, 1.0):
        if (terms := _listed_terms(part, f, start)) is not None:
            listed.append(weight * terms.sum(keepdims=True))
        elif (reduced := part._expectation_from(_total, f, start)) is not None:
            listed.append(weight * reduced)
        elif (mean := _over_points(part, f, start)) is not None:
            listed.append(np.array([weight * mean]))
        elif is_discrete(part) and start is None:
            median = np.atleast_1d(part.median())
            walks += [(weight, AtomWalk(part, f, median, upper)) for upper in (False, True)]
        elif start is None:
            walks += [(weight, TailWalk(part, f, None, upper)) for upper in (False, True)]
        else:
            walks += [(weight, (AtomWalk if is_discrete(part) else TailWalk)(part, f, start, True))]
    # They take turns, so that a tail where f is 0 learns from the others what is negligible.
    while going := [(weight, walk) for weight, walk in walks if walk.active.any()]:
        sizes = np.abs(listed).sum(axis=0) + sum(weight * w.magnitude for weight, w in walks)
        for weight, walk in going:
            walk.advance(sizes / weight)
    total: Floats = np.sum(listed + [weight * walk.total for weight, walk in walks], axis=0)
    return total


def _pure_parts(whole: Distribution, weight: float) -> Iterator[tuple[float, Distribution]]:
    """A mixture's components, or the atoms and the density, with their weights."""
    if isinstance(whole, Mixture) and len(whole.components) <= 32:
        for share, part in zip(whole.weights, whole.components, strict=True):
            yield from _pure_parts(part, weight * share) if share else ()
    elif whole._batch or is_discrete(whole) or is_continuous(whole):
        yield weight, whole
    else:
        atoms, log_atoms, density, log_density = whole._decomposition
        for side, log in (atoms, log_atoms), (density, log_density):
            if side is not None and weight * math.exp(log):
                yield weight * math.exp(log), side


def _listed_terms(part: Distribution, f: Integrand, start: Floats | None) -> Floats | None:
    """Each atom's term, if the atoms are few or were given as a list."""
    only = np.zeros(1, np.int64)
    if isinstance(part, Categorical) and start is None:  # Its values may be labels.
        values = part.values[part.weights > 0]
        return f(values, only) * np.asarray(part.pmf(values))
    if not is_discrete(part) or part._batch or math.inf in np.abs(part._ends):
        return None
    low = -math.inf if start is None else np.nextafter(start[0], math.inf)
    with contextlib.suppress(TooManyAtomsError):
        most = MOST_ATOMS if isinstance(part, Categorical) else _FEW_ATOMS
        values, masses = part._atoms(low, math.inf, most)
        return f(values, only) * masses
    return None


def _over_points(part: Distribution, f: Integrand, start: Floats | None) -> float | None:
    """The expectation, if the part has its own way to it."""
    if part._batch or (points := part._weighted_points) is None:
        return None
    if start is not None:
        points = points.within(np.nextafter(start[0], math.inf), math.inf, 1.0)
    return points.mean(lambda x: f(x, np.zeros(1, np.int64)))
