"""From a term to its atoms and the table of its density, and from a table to a distribution.

Use the functions with NumPy's warnings off.
"""

import math
from functools import partial

import attrs
import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite import log_depth
from variates.distributions.composite.sums.representations.fourier import RoughSum
from variates.distributions.composite.sums.representations.tiers import FLOORS, MARGIN, Tier, Tiered
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.transform.logarithm import Logarithm
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy, TooManyAtomsError
from variates.distributions.core.tails import ROUNDED_TAIL
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.convolution.bins import Bins, bins_through
from variates.numerics.convolution.densities import Density, from_formula
from variates.numerics.convolution.landmarks import ORDER, PLACE, landmarks
from variates.numerics.convolution.lists import TooLongError
from variates.numerics.convolution.measures import Measure
from variates.numerics.convolution.panels import NOTHING, values_at
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.quadrature.singularities import rough_points

_MOST_ATOMS = 2**16
LONGEST_HEAD = 2**14
MANY_BINS, _TOO_MANY_BINS = 24, 2**10
_BINNED_ERROR = 4e-10
_LOG_HIGHEST_FLOOR = math.log(3e-11)
_TAIL_LEVELS = np.concatenate((0.9 * 2.0 ** -np.arange(40, 7, -1), np.arange(1, 64) / 127))
_LADDER = 2.0 ** np.arange(0, 16, 1 / 6)
_DIFFERENCES_NOISE = 2e-11


def likely_range(part: Distribution, floor: float) -> tuple[float, float]:
    """The values beyond which a discrete distribution's tails are below the floor."""
    low, high = part._ends
    if (high - low < 2**9 and part._on_integers) or isinstance(part, Categorical):
        return low, high
    if part._broadcasts and part.std() < math.inf:  # For a named family, one call beats a search.
        below, above = np.rint(part.mean() + np.outer([-1, 1], (part.std() + 1) * _LADDER))
        below = below[_log_tails(part, "logcdf", below - 1) < floor]
        above = above[_log_tails(part, "logsf", above) < floor]
        if len(below) and len(above):
            return max(low, float(below[0])), min(high, float(above[0]))
    tail = max(math.exp(floor), math.ulp(0.0))
    return part._at("ppf", tail), part._at("isf", tail)


def _log_tails(part: Distribution, name: str, x: Floats) -> Floats:
    """Or a bound on far ones, from a family's masses, which are far quicker to compile."""
    if part._depth:
        return part._function(name, x)
    return part._function("logpmf", x) + np.log1p(np.abs(x - part.mean()))


def has_long_tail(part: Distribution, floor: float) -> bool:
    """Whether a family of counts is too long to list, and yet nearly all within a head."""
    if part._depth or not part._on_integers or part._ends[0] == -math.inf:
        return False
    low = part._ends[0]
    long = part._at("logpmf", low + _MOST_ATOMS) + math.log(_MOST_ATOMS) > floor
    return long and part._at("sf", low + LONGEST_HEAD) < 0.01


def measure_of(part: Distribution, floor: float) -> Measure:
    """Any distribution, less what is below the floor."""
    atoms, log_atoms, continuous, log_share = part._decomposition
    values = logs = np.empty(0)
    if atoms is not None:
        try:
            listed, masses = atoms._atoms(*likely_range(atoms, floor), _MOST_ATOMS)
        except TooManyAtomsError:
            raise TooLongError from None
        values, logs = listed.astype(np.float64), np.log(masses) + log_atoms
    density = None if continuous is None else density_of(continuous, floor)
    return Measure(values, logs, density, log_share)


def bins_of(part: Distribution, fewest: int = MANY_BINS) -> Bins | None:
    """A continuous distribution's bins, if it has `fewest` breakpoints and is flat between them."""
    if isinstance(part, Tiered):
        return part.body.bins if isinstance(part.body, RoughSum) else None
    if isinstance(part, Logarithm) and (bins := bins_of(part.base, _TOO_MANY_BINS)):
        return _bins_of_log(part, bins)
    if len(points := part._breakpoints()) < fewest:
        return None
    edges = np.union1d(points, part._ends)
    widths = np.diff(edges)
    if not np.isfinite(widths).all() or part._density_accuracy is not DensityAccuracy.LOGS:
        return None
    first, second, third = (part._function("pdf", edges[:-1] + t * widths) for t in (0.2, 0.5, 0.9))
    unequal = np.abs(first - second) + np.abs(third - second) > 1e-13 * second
    if np.any(unequal & (widths > 32 * np.spacing(np.abs(edges[1:])))):
        return None
    masses = np.maximum(np.diff(part._function("cdf", edges)), 0)
    narrow = widths < 2.0**-12 * np.abs(edges[1:])  # Rounded edges would change their masses.
    return Bins(edges, np.where(narrow, masses / widths, second))


def _bins_of_log(part: Logarithm, bins: Bins) -> Bins:
    """Finer bins, so that a product with a factor from data is a sum of data."""
    below = np.append(0, np.cumsum(bins.heights * np.diff(bins.edges)))
    edges = part._forward(bins.edges)
    if edges[0] == -np.inf:
        edges[0] = part._forward(bins.edges[:1] + 1e-13 * np.diff(bins.edges[:2]))[0]
    return bins_through(
        lambda y: np.interp(part._backward(y), bins.edges, below), np.unique(edges), _BINNED_ERROR
    )


def density_of(part: Distribution, floor: float) -> Density:
    """The table of a continuous distribution."""
    if isinstance(part, Affine):  # Scaling the table keeps the digits beside a pole.
        return density_of(part.base, floor).mapped(part.times / part.over, part.plus)
    if isinstance(part, Tiered) and floor > FLOORS[1] / 2 and isinstance(part.body, Tabulated):
        return part.body.table(floor)
    if (bins := bins_of(part)) is not None:
        return bins.table(part._bulk_width, floor)
    part = _resolved_at_0(part, floor)
    accuracy, hints = part._density_accuracy, part._peak_hints
    trimmed = len(hints) // 10
    scale, place = float(hints[-1 - trimmed] - hints[trimmed]), np.abs(hints).max()
    if not scale > place / 2**10:  # The hints are quicker to come by.
        scale = part._bulk_width
        if not scale > 2.0**-30 * abs(part._middle):
            raise InaccurateError("a term is too narrow for the floats so far from 0")
    points = np.append(part._breakpoints(), part._ends)
    points, logpdf = points[np.isfinite(points)], partial(part._function, "logpdf")
    if accuracy is not DensityAccuracy.LOGS:
        floor, points = max(floor, part._log_noise_floor), _with_undeclared(part, points)
    marks = [
        landmarks(points, 1),
        landmarks(hints, np.inf, scale / 4 * part._broadcasts),
    ]
    noise = 0.0
    if accuracy is DensityAccuracy.DIFFERENCES:
        logpdf, noise = partial(_Declared(part, points)._function, "logpdf"), _DIFFERENCES_NOISE
    of_log = isinstance(part, Logarithm) and part.function != "log1p"
    table = partial(from_formula, logpdf, marks, part._ends, scale, of_log=of_log)
    try:
        with log_depth.down_to(min(2 * floor, log_depth.UNDERFLOW)):
            return table(_low_enough(floor), noise)
    except InaccurateError:
        exact = accuracy is DensityAccuracy.LOGS and (not part._depth or floor < FLOORS[1] / 2)
        if exact or floor > math.log(ROUNDED_TAIL / 2):
            raise
    # A formula may cancel or oscillate far out. Then an absolute accuracy has to do.
    return table(math.log(ROUNDED_TAIL), noise)


def _resolved_at_0(part: Distribution, floor: float) -> Distribution:
    """The floats beside 1 are too coarse for log(1 − X), but the offsets in X's table are not."""
    if not (isinstance(part, Logarithm) and isinstance(base := part.base, Affine)):
        return part
    if base._ends[0] or not base.plus or floor < FLOORS[1] / 2:
        return part
    return attrs.evolve(part, base=Tabulated(density_of(base, floor - 1)))


def _with_undeclared(part: Distribution, known: Floats) -> Floats:
    """The known breakpoints, and the jumps and kinks that a search of the formula finds."""
    cuts = np.append(part._function("ppf", _TAIL_LEVELS), part._function("isf", _TAIL_LEVELS))
    name, noise = ("pdf", 0.0) if part._density_accuracy else ("cdf", 2.0**-53)
    cuts, known = cuts[np.abs(cuts) < 1e299], np.unique(known)
    return np.union1d(known, rough_points(partial(part._function, name), cuts, known, noise))


class _Declared(ContinuousDistribution):
    """A distribution's tails, with breakpoints that their differences must not cross."""

    def __init__(self, part: Distribution, points: Floats) -> None:
        self._part, self._points = part, points
        self.__dict__["_tail_noise"] = (math.exp(part._log_noise_floor) / 50,) * 2

    def _support(self) -> tuple[Reals, Reals]:
        return self._part._ends

    def _breakpoints(self) -> Floats:
        return self._points

    def _cdf(self, x: Floats) -> Floats:
        return self._part._function("cdf", x)

    def _sf(self, x: Floats) -> Floats:
        return self._part._function("sf", x)


def _low_enough(floor: float) -> float:
    if floor > _LOG_HIGHEST_FLOOR:
        raise InaccurateError(
            f"the noise in its terms' tails adds up to {math.exp(floor):.1g} "
            "(a distribution of your own avoids that by defining its pdf)"
        )
    return floor


class Tabulated(ContinuousDistribution):
    """A table's distribution, moved by `origin`. A tail below the floor is 0, rather than noise.

    The table's floor is for one draw, and the errors of all the `draws` add up.
    """

    def __init__(self, density: Density, origin: float = 0.0, draws: float = 1.0) -> None:
        self._density, self._origin = density, origin
        self._floor = _low_enough(density.floor + math.log(draws))

    def table(self, floor: float) -> Density:
        """A first tier's table, for a term of another sum whose own first tier has this floor."""
        own = self._floor if self._floor > FLOORS[0] + 1 else floor
        return self._density.mapped(1.0, self._origin)._replace(floor=own)

    def tier(self, wanted: float) -> Tier:
        """This as the tier that was to have the floor `wanted`."""
        _ = self._odds_table  # If that fails, another way may be tried.
        last = self._floor > wanted + 1 or wanted < -1e6  # No deeper one could do better.
        return Tier(self, -math.inf if last else wanted + MARGIN, self._density.scale)

    @cached
    def _log_noise_floor(self) -> float:
        return self._floor

    def _support(self) -> tuple[Reals, Reals]:
        low, high = self._density.ends
        return low + self._origin, high + self._origin

    @cached
    def _limits(self) -> tuple[Floats, Floats]:
        return self._density.limits()

    def _logpdf(self, x: Floats) -> Floats:
        logs = values_at(self._density.panels, x - self._origin)
        logs[logs < NOTHING / 4] = -np.inf
        places, limits = self._limits
        if len(places):
            at = places.searchsorted(x - self._origin).clip(max=len(places) - 1)
            logs = np.where(places[at] == x - self._origin, limits[at], logs)
        return logs

    @cached
    def _odds_table(self) -> Floats:
        return self._density.log_odds()

    def _log_odds(self, x: Floats) -> Floats:
        odds = values_at(self._odds_table, x - self._origin)
        first, last = self._density.extent()
        odds[(odds < self._floor) | (x - self._origin <= first)] = -np.inf
        odds[(odds > -self._floor) | (x - self._origin >= last)] = np.inf
        return odds

    def _cdf(self, x: Floats) -> Floats:
        return _logistic(self._log_odds(x))

    def _sf(self, x: Floats) -> Floats:
        return _logistic(-self._log_odds(x))

    def _logcdf(self, x: Floats) -> Floats:
        return -np.logaddexp(0, -self._log_odds(x))

    def _logsf(self, x: Floats) -> Floats:
        return -np.logaddexp(0, self._log_odds(x))

    def _breakpoints(self) -> Floats:
        points = self._density.singular_points() + self._origin
        return np.unique(points[(points > self._ends[0]) & (points < self._ends[1])])

    @cached
    def _peak_hints(self) -> Floats:
        marks = self._density.landmarks
        return np.unique(
            np.append(marks[PLACE, marks[ORDER] == np.inf] + self._origin, self._middle)
        )


def _logistic(odds: Floats) -> Floats:
    small = np.exp(-np.abs(odds))
    return np.asarray(np.where(odds < 0, small, 1.0) / (1 + small))
