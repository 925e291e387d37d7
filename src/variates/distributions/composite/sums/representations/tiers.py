"""A distribution whose far tails are worked out only when a call reaches them.

Each tier is a whole distribution, and says how small a tail it can be trusted for. A point is
answered by the first tier that can, so the answer never depends on which have been built before.
"""

import contextlib
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Reals
from variates.basics.atoms import snap
from variates.basics.cached import cached
from variates.distributions.composite import log_depth
from variates.distributions.composite.sums.representations.listed import listed_points
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.evaluation import OUTSIDE
from variates.distributions.core.part import MOST_ATOMS, DensityAccuracy, TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.laplace.inversion import LaplaceSum
from variates.numerics.moments.continuous import Summary
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.quadrature.weighted_points import WeightedPoints

# The logs of the probabilities that each tier leaves out: beyond any uniform, beyond any float,
# and as far as is ever asked.
FLOORS = (-70.0, -800.0, -1e7)
MARGIN = 30.0  # A tail this far above the floor has all its digits.

_MOST_SNAPPED = 2**20
_LOG_SMALLEST = math.log(math.ulp(0.0))


class Tier(NamedTuple):
    """One depth of a distribution's tails."""

    distribution: Distribution
    trusted: float = -math.inf  # The log of the tail below which the next tier is asked.
    scale: float = 1.0  # The length that turns a density into a probability.


def first_accurate(*ways: Callable[[], Tier]) -> Tier:
    """The tier from the first way that reaches its accuracy, or else the first one's error."""
    try:
        return ways[0]()
    except InaccurateError as error:
        with contextlib.suppress(InaccurateError):
            if ways[1:]:
                return first_accurate(*ways[1:])
        raise error from None


class Tiered(Distribution):
    """`build` makes the tier of a level.

    If a later one fails, the one before has to do, with its absolute accuracy. Where the tails are
    promised to a `relative` one, that is an error instead.
    """

    def __init__(
        self,
        build: Callable[[int], Tier],
        ends: tuple[float, float],
        accuracy: str,
        relative: bool = False,
    ) -> None:
        self._accuracy, self._relative = accuracy, relative
        self._build, self._span, self._tiers = build, ends, dict[int, Tier | None]()

    def _tier(self, level: int) -> Tier | None:
        if level not in self._tiers:
            try:
                with np.errstate(all="ignore"), log_depth.down_to(-math.inf):
                    self._tiers[level] = self._build(level)
            except InaccurateError as error:
                if not level:
                    raise InaccurateError(
                        f"the cdf of this sum cannot be worked out to {self._accuracy}: {error}; "
                        "its moments and the method 'convolution' still work"
                    ) from None
                if level == 1 and self._relative:
                    raise InaccurateError(
                        f"the tails of this sum cannot be followed below "
                        f"{math.exp(FLOORS[0] + MARGIN):.0e}: {error}"
                    ) from None
                self._tiers[level] = None
        return self._tiers[level]

    @property
    def body(self) -> Distribution:
        """The first tier, which serves wherever an absolute accuracy is enough."""
        tier = self._tier(0)
        assert tier is not None
        return tier.distribution

    @property
    def trusted_in_body(self) -> float:
        """The log of the tail below which the body has lost digits."""
        tier = self._tier(0)
        assert tier is not None
        return tier.trusted

    def _deepest(self, name: str, x: Floats, level: int = 0) -> Floats:
        tier = self._tier(level)
        assert tier is not None
        values = tier.distribution._function(name, x)
        if tier.trusted > (self._lowest_log() if name.startswith("log") else _LOG_SMALLEST):
            far = _is_far(tier, name, x, values) & self._may_be_far(name, x)
            if far.any() and self._tier(level + 1):
                values[far] = self._deepest(name, x[far], level + 1)
        return values

    def _lowest_log(self) -> float:
        return -math.inf

    def _may_be_far(self, name: str, x: Floats) -> Bools | bool:
        return True

    def _support(self) -> tuple[Reals, Reals]:
        return self._span

    def _cdf(self, x: Floats) -> Floats:
        return self._deepest("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._deepest("sf", x)

    def _logcdf(self, x: Floats) -> Floats:
        return self._deepest("logcdf", x)

    def _logsf(self, x: Floats) -> Floats:
        return self._deepest("logsf", x)

    def _ppf(self, q: Floats) -> Floats:
        return self._deepest("ppf", q)

    def _isf(self, q: Floats) -> Floats:
        return self._deepest("isf", q)

    @cached
    def _peak_hints(self) -> Floats:
        return self.body._peak_hints

    def _summary_within(self, low: float, high: float) -> Summary | None:
        return self.body._summary_within(low, high)

    def _mean_excess(self, x: float) -> float | None:
        return self.body._mean_excess(x)

    @cached
    def _middle(self) -> float:
        return self.body._middle

    @cached
    def _bulk_width(self) -> float:
        return self.body._bulk_width


def _is_far(tier: Tier, name: str, x: Floats, values: Floats) -> Bools:
    least = math.exp(tier.trusted)
    if name in ("ppf", "isf"):
        return np.minimum(x, 1 - x) < least
    logs = values if name.startswith("log") else np.log(values)
    far = logs + (math.log(tier.scale) if name.endswith("pdf") else 0) < tier.trusted
    if name in ("logcdf", "logsf"):  # Near 0, a log is the other tail.
        far |= -logs < least
    elif name.endswith("pdf"):  # Beside a pole, a density is high where the tail is faint.
        far |= _smaller_tail(tier.distribution, x) < least
    elif name.endswith("pmf") and far.any():  # A mass of 0 in the bulk is a gap.
        far[far] = _smaller_tail(tier.distribution, x[far]) < 2**20 * least
    return far


def _smaller_tail(distribution: Distribution, x: Floats) -> Floats:
    tails = distribution._function("cdf", x)
    upper = tails > 0.99
    tails[upper] = distribution._function("sf", x[upper])
    return tails


class TieredDensity(Tiered, ContinuousDistribution):
    """`noise_floor` gives the log of the probability that is lost in the terms' own noise.

    `bulk` gives a quicker way to the points that are not far out, which comes before any tier.
    """

    def __init__(
        self,
        build: Callable[[int], Tier],
        ends: tuple[float, float],
        noise_floor: Callable[[], float],
        accuracy: str = "1e-9",
        relative: bool = False,
        bulk: Callable[[], LaplaceSum | None] = lambda: None,
    ) -> None:
        super().__init__(build, ends, accuracy, relative)
        self._noise_floor, self._build_bulk = noise_floor, bulk

    @cached
    def bulk(self) -> LaplaceSum | None:
        """The quicker way, if there is one."""
        with np.errstate(all="ignore"), contextlib.suppress(InaccurateError):
            return self._build_bulk()
        return None

    def _deepest(self, name: str, x: Floats, level: int = 0) -> Floats:
        if level or self.bulk is None:
            return super()._deepest(name, x, level)
        values = self.bulk(name, x)
        if name in ("cdf", "sf", "logcdf", "logsf"):
            values[x == self._span[0]] = OUTSIDE[name][0]
        if np.any(left := np.isnan(values)):
            values[left] = super()._deepest(name, x[left])
        return values

    def _lowest_log(self) -> float:
        return log_depth.needed()

    def _may_be_far(self, name: str, x: Floats) -> Bools | bool:
        """At the ends themselves, every tier agrees."""
        return name in ("ppf", "isf") or (x > self._span[0]) & (x < self._span[1])

    @cached
    def _middle(self) -> float:
        return self._at("ppf", 0.5)

    @cached
    def _bulk_width(self) -> float:
        return self._at("isf", 0.1) - self._at("ppf", 0.1)

    def _pdf(self, x: Floats) -> Floats:
        return self._deepest("pdf", x)

    def _logpdf(self, x: Floats) -> Floats:
        return self._deepest("logpdf", x)

    def _breakpoints(self) -> Floats:
        return self.body._breakpoints()

    @cached
    def _log_noise_floor(self) -> float:
        own = self.body._log_noise_floor
        return max(own if own > FLOORS[0] + 1 else -math.inf, self._noise_floor())

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        exact = self._log_noise_floor == -math.inf
        return DensityAccuracy.LOGS if exact else DensityAccuracy.FORMULA


class TieredAtoms(Tiered, DiscreteDistribution):
    """`whole` says whether the values are whole numbers."""

    def __init__(
        self,
        build: Callable[[int], Tier],
        ends: tuple[float, float],
        whole: bool,
        accuracy: str = "1e-9",
    ) -> None:
        super().__init__(build, ends, accuracy)
        self._whole = whole

    @property
    def _on_integers(self) -> bool:
        return self._whole

    @property
    def _slow_tails(self) -> bool:
        return isinstance(self.body, DiscreteDistribution) and self.body._slow_tails

    @property
    def _weighted_points(self) -> WeightedPoints | None:
        body = self.body
        return (
            listed_points(body, self._ends)
            if isinstance(body, Categorical)
            else body._weighted_points
        )

    def _pmf(self, x: Floats) -> Floats:
        return self._deepest("pmf", x)

    def _logpmf(self, x: Floats) -> Floats:
        return self._deepest("logpmf", x)

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._snap_to_atoms(np.array(self._span)).tolist()
        return low, high

    def _snap_to_atoms(self, x: Floats) -> Floats:
        if self._whole:
            return x
        return (
            self.body._snap_to_atoms(x)
            if self._values is None
            else snap(x, self._values, self._atom_scale)
        )

    @cached
    def _values(self) -> Floats | None:
        try:
            return self.body._atoms(-math.inf, math.inf, _MOST_SNAPPED)[0].astype(np.float64)
        except TooManyAtomsError:
            return None

    @cached
    def _atom_scale(self) -> float:
        return abs(self._middle) + self._bulk_width if self._span[0] < 0 < self._span[1] else 0.0

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        tier, level = self._tier(0), 0
        assert tier is not None
        # A range that lies wholly in a far tail is listed by the tier that knows it.
        while tier.trusted > _LOG_SMALLEST and (deeper := self._beyond(tier, level, low, high)):
            tier, level = deeper, level + 1
        return tier.distribution._atoms(low, high, most)

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        """A long sum's body settles the bounds that are inside it, without the far tails."""
        (first, last), points = self._ends, self._weighted_points
        inner = np.array([x for x in (low, high) if first < x < last])
        if points and points.sketch and np.all(_smaller_tail(self.body, inner) > 1e-7):
            span = self.body._support_within(low, high)
            return span and (span[0] if low > first else first, span[1] if high < last else last)
        return super()._support_within(low, high)

    def _beyond(self, tier: Tier, level: int, low: float, high: float) -> Tier | None:
        tails = tier.distribution._at("cdf", high), tier.distribution._at("sf", low)
        return self._tier(level + 1) if min(tails) < math.exp(tier.trusted) else None
