"""Sums by their Laplace transforms, which need no table. Use them with NumPy's warnings off."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite.mixture.weighted_parts import parts_from_logs
from variates.distributions.composite.operands import is_continuous
from variates.distributions.composite.sums.representations.fourier import RoughSum
from variates.distributions.composite.sums.representations.listed import Terms
from variates.distributions.composite.sums.representations.transformed_terms import (
    is_compound,
    random_sum,
    term_of,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.laplace.inversion import LaplaceSum
from variates.numerics.laplace.terms import Term
from variates.numerics.laplace.windows import Goal
from variates.numerics.quadrature.log_integrals import InaccurateError

_SUM, _COMPOUND = Goal(1e-11, 1e-9, 2**13), Goal(1e-9, 1e-7, 2**14)
_KINKED = Goal(8e-10, math.inf, 2**17, period=3.5, damping=28.0)
_SPLICED = _KINKED._replace(absolute=5e-8, most=2**15)
_NARROW = 0.15
_LOG_KINKED_FLOOR = -28.0
_FEWEST_DRAWS, _FEW_CARRIERS, _FEW_KINKS = 3, 5, 3


def bulk_of_sum(terms: Terms, added: Callable[[Terms], Distribution]) -> LaplaceSum | None:
    """The density of a sum, unless tables would be as quick. `added` gives that of some terms."""
    if sum(_FEWEST_DRAWS if is_compound(part) else count for part, count in terms) < _FEWEST_DRAWS:
        return None
    transformed = [(term_of(part), count) for part, count in terms]
    if not _is_kinked(transformed):
        return LaplaceSum(transformed, _SUM)
    dense = [term for term in terms if is_continuous(term[0])]
    if sum(count for _, count in dense) > 1:
        # As one term, they have their kinks taken out of the transform.
        transformed = [(term_of(added(dense)), 1), *(t for t in transformed if t[0].atom_mass)]
    return LaplaceSum(transformed, _KINKED, kinked=True)


def _is_kinked(terms: Sequence[tuple[Term, int]]) -> bool:
    """Whether atoms carry the kinks of the densities to too many places for a table."""
    dense = [(term.draw, count) for term, count in terms if not term.atom_mass]
    if sum(count for _, count in dense) > 3 or not all(len(draw.kinks()) for draw, _ in dense):
        return False
    carriers = [term for term, _ in terms if term.atom_mass]
    if len(terms) > 1 and any(
        term.draw is not term and term.draw.kinks().any() for term in carriers
    ):
        return True  # A random number of draws puts a kink at every multiple.
    # Counts are added up before they meet a density, so they are not in the way.
    kinks = [t.draw.kinks() for t in carriers if t.draw.components or len(t.draw.values) < 5]
    places = np.concatenate([[0], *kinks])
    different = len(np.unique(np.round(places / (places.max() or 1), 12))) - 1
    return len(kinks) > _FEW_CARRIERS and different > _FEW_KINKS


def is_narrow(scale: float, middle: float) -> bool:
    """Whether the sums of different numbers of draws stay apart."""
    return scale < _NARROW * abs(middle)


def bulk_of_compound(term: Distribution, count: Distribution) -> LaplaceSum:
    """The density of a compound sum."""
    total = random_sum(term, count)
    # Claims of nearly one size make a crest for each count.
    goal = (
        _COMPOUND._replace(most=2**18)
        if is_narrow(total.draw.scale, total.draw.middle)
        else _COMPOUND
    )
    return LaplaceSum([(total, 1)], goal, kinked=bool(total.draw.kinks().any()))


def spliced_compound(
    term: Distribution, count: Distribution, fallback: Distribution
) -> Distribution:
    """The whole density of a compound sum whose term has many atoms, as data with a fitted tail."""
    source = LaplaceSum([(random_sum(term, count, by_atoms=True), 1)], _SPLICED, kinked=True)
    return kinked_sum(source, fallback, _SPLICED)


def kinked_sum(source: LaplaceSum, fallback: Distribution, goal: Goal = _KINKED) -> Distribution:
    """The whole density of a sum that no table could hold."""
    if np.isnan(source("ppf", np.array([0.5]))[0]):
        raise InaccurateError("its cdf has steps or kinks too fine to follow")
    return KinkedSum(source, fallback, goal.absolute)


class KinkedSum(RoughSum):
    """A rough sum that is all read from one `source`."""

    def __init__(self, source: LaplaceSum, fallback: Distribution, tolerance: float) -> None:
        super().__init__(parts_from_logs([FromLaplace(source, fallback)], [0.0]), tolerance)
        self.source = source


class FromLaplace(ContinuousDistribution):
    """A sum to an absolute accuracy. The `fallback` is the same sum, for points that need it."""

    def __init__(self, source: LaplaceSum, fallback: Distribution) -> None:
        self._source, self._fallback = source, fallback

    def _read(self, name: str, x: Floats) -> Floats:
        values = self._source(name, x)
        if np.any(left := np.isnan(values)):
            other = self._grid if name in ("ppf", "isf") else self._fallback
            values[left] = getattr(other, name)(x[left])
        return values

    def _support(self) -> tuple[Reals, Reals]:
        return self._fallback._ends

    def _pdf(self, x: Floats) -> Floats:
        return self._read("pdf", x)

    def _cdf(self, x: Floats) -> Floats:
        return self._read("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._read("sf", x)

    def _ppf(self, q: Floats) -> Floats:
        return self._read("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._read("isf", q)

    @cached
    def _log_noise_floor(self) -> float:
        return _LOG_KINKED_FLOOR
