"""Discrete sums with too many values to list, as those of unrounded amounts or of data have.

Use it with NumPy's warnings off.
"""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.atoms import tolerance
from variates.basics.cached import cached
from variates.distributions.core.part import MOST_ATOMS, TooManyAtomsError
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.numerics.compiled.sorting import in_order
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.lists import Masses, denominator, step_of
from variates.numerics.quadrature.weighted_points import WeightedPoints
from variates.numerics.roots.bisection import first_float
from variates.numerics.scattered.expectations import Expectations
from variates.numerics.scattered.factors import Term
from variates.numerics.scattered.heaps import are_multiples, hidden_periods
from variates.numerics.scattered.pairs import Split
from variates.numerics.scattered.total import total_of

_TOLERANCES = 9.5e-10, 5e-8  # For a fixed count, and a random one.
_SHARED_ERROR, _LEAST_WEIGHT = 1e-10, 1e-4  # For the faint atoms of a mixed sum.
_MOST_LISTED, _MOST_SEARCHED = 2**23, 2**16
_FAINT = 1e-13
_FINEST = 1e-11  # Of the largest value: the steps of a finer lattice are too small to matter.


class Scattered(DiscreteDistribution):
    """The sum of some draws from each list. Its functions are good up to `limit`.

    The heavy atoms are exact. Each of the others is lighter than the error of the cdf, and they are
    blurred together. Inside, a place is a value less the origin, in units if there are any.
    As a part of another distribution with a small `weight`, it needs less accuracy.
    """

    def __init__(
        self, terms: Sequence[Term], whole: bool, limit: float = math.inf, weight: float = 1.0
    ) -> None:
        unit = 1.0 if whole else _unit_of(np.concatenate([values for (values, _), _ in terms]))
        self._whole, self._unit, self._cancelling = whole, unit, 0.0
        placed, origins = list[Term](), []
        for (values, masses), count in terms:
            values = np.rint(values * unit) if unit and not whole else values
            draws = 0 if isinstance(count, ListedCount) else count
            origins.append(draws * float(values[0]))
            self._cancelling -= max(draws, 1) * min(float(values[0]), 0.0)
            placed.append(((values - bool(draws) * values[0], masses / masses.sum()), count))
        self._origin = math.fsum(origins)
        self._step = math.gcd(*(step_of(np.append(0, x)) for (x, _), _ in placed)) if unit else 0
        accuracy = _TOLERANCES[any(isinstance(count, ListedCount) for _, count in terms)]
        accuracy = max(accuracy, _SHARED_ERROR / max(weight, _LEAST_WEIGHT))
        reach = limit * (unit or 1) - self._origin
        self._total = total_of(placed, self._step, unit or 1, accuracy, reach)
        self._pairs, self._blur = self._total.pairs, self._total.blur
        self._split = functools.lru_cache(2**12)(self._split_at)
        self._beyond = functools.lru_cache(2**8)(self._beyond_place)

    @property
    def _on_integers(self) -> bool:
        return self._whole

    @property
    def _slow_tails(self) -> bool:
        return bool(self._pairs)

    def _support(self) -> tuple[Reals, Reals]:
        return -math.inf, math.inf

    def _values(self, places: Floats) -> Floats:
        return (places + self._origin) / (self._unit or 1)

    def _places(self, x: Floats) -> Floats:
        """On a lattice, that of the last value at or below each point."""
        if not self._unit:
            return x - self._origin
        places = self._step * np.rint((x * self._unit - self._origin) / self._step)
        return np.asarray(places - self._step * (self._values(places) > x))

    def _split_at(self, x: float) -> Split:
        """The pairs, at those that are within rounding of a point. The highest spells them all."""
        place = float(self._places(np.array(x)))
        reach = 0.0 if self._unit else float(tolerance(np.array(x), self._cancelling))
        rows = np.array([pair.split(place - reach, place + reach) for pair in self._pairs])
        below, inside, above, passed = rows[:, :4].sum(axis=0).tolist()
        return Split(below, inside, above, passed, float(self._values(rows[:, 4].max())))

    def _splits(self, x: Floats) -> Floats:
        if not self._pairs:
            return np.zeros((4, len(x)))
        return np.array([self._split(point) for point in x.tolist()]).reshape(-1, 5).T[[0, 1, 2, 4]]

    def _haze(self, places: Floats) -> Floats:
        return self._blur.cdf(places + self._step / 2) if self._blur else np.zeros(len(places))

    def _cdf(self, x: Floats) -> Floats:
        below, inside, _, atom = self._splits(x)
        return np.asarray(below + inside * (x >= atom) + self._haze(self._places(x))).clip(0, 1)

    def _sf(self, x: Floats) -> Floats:
        _, inside, above, atom = self._splits(x)
        haze = self._blur.total - self._haze(self._places(x)) if self._blur else 0.0
        return np.asarray(above + inside * (x < atom) + haze).clip(0, 1)

    def _pmf(self, x: Floats) -> Floats:
        (_, inside, _, atom), places = self._splits(x), self._places(x)
        haze = np.maximum(self._haze(places) - self._haze(places - self._step), 0)
        return np.asarray(inside * (x == atom) + haze * (self._values(places) == x))

    def _snap_to_atoms(self, x: Floats) -> Floats:
        if self._unit:
            with np.errstate(all="ignore"):
                nearest = np.rint(x * self._unit) / self._unit
                return np.where(np.abs(x - nearest) <= tolerance(nearest), nearest, x)
        snapped, finite = np.array(x, np.float64), np.isfinite(x)
        _, inside, _, atom = self._splits(snapped[finite])
        snapped[finite] = np.where(inside > 0, atom, snapped[finite])
        return snapped

    @property
    def _atom_scale(self) -> float:
        return 0.0 if self._unit else self._cancelling

    def _between(self, low: float, high: float, most: int) -> Masses | None:
        """The paired atoms above one place and up to another, unless they are too many."""
        found = [(np.empty(0), np.empty(0))]
        for pair in self._pairs:
            if (own := pair.between(low, high, most)) is None:
                return None
            found.append(own)
            most -= len(own[0])
        places, masses = (np.concatenate(column) for column in zip(*found, strict=True))
        places, masses = in_order(-places, masses)  # Negated, so that the highest spelling is kept.
        return -places[::-1], masses[::-1].copy()

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        ends = np.array([np.nextafter(low, -np.inf), high]).clip(*self._bracket)
        start, stop = self._places(ends).tolist()
        hazy = np.ptp(self._haze(np.array([start, stop]))) > _FAINT
        if hazy and not stop - start <= self._step * most:
            raise TooManyAtomsError(most)
        reach = 0.0 if self._unit else 2 * float(tolerance(ends, self._cancelling).max())
        pairs = min(max(2 * most, _MOST_LISTED // 4), _MOST_LISTED)  # Many may coincide.
        if (listed := self._between(start - reach, stop + reach, pairs)) is None:
            raise TooManyAtomsError(most)
        places, masses = listed
        if hazy:
            lattice = np.arange(start, stop + 1, self._step)
            more = np.diff(self._haze(lattice))
            places, masses = in_order(np.append(places, lattice[1:]), np.append(masses, more))
        values = self._values(places)
        if not self._unit and len(values):  # Adding the origin may have rounded some together.
            apart = np.diff(values, append=np.inf) > tolerance(values, self._cancelling)
            masses = np.bincount(apart.cumsum() - apart, masses).astype(np.float64)
            values = values[apart]
        kept = (masses > 0) & (values >= low - reach) & (values <= high)
        if np.count_nonzero(kept) > most:
            raise TooManyAtomsError(most)
        return values[kept].astype(self._dtype), masses[kept]

    @cached
    def _bracket(self) -> tuple[float, float]:
        """Values below and above all the probability."""
        ends = [pair.short[0][[0, -1]] + pair.long[0][[0, -1]] for pair in self._pairs]
        low, high = (
            float(np.min([self._total.span, *ends])),
            float(np.max([self._total.span, *ends])),
        )
        margin = self._step + 1e-9 * (high - low + abs(self._origin))
        places = np.array([low - margin, high + margin])
        places = self._step * np.rint(places / self._step) if self._step else places
        low, high = self._values(places).tolist()
        return low, high

    def _ppf(self, q: Floats) -> Floats:
        return self._quantiles(self._cdf, q)

    def _isf(self, q: Floats) -> Floats:
        return self._quantiles(lambda x: -self._sf(x), -q)

    def _quantiles(self, rising: Callable[[Floats], Floats], levels: Floats) -> Floats:
        if self._pairs:
            return np.array([self._narrowed(rising, level) for level in levels.tolist()])
        low, high = (np.full(len(levels), end) for end in self._bracket)
        return first_float(lambda x, which: rising(x) >= levels[which], low, high)

    def _narrowed(self, rising: Callable[[Floats], Floats], level: float) -> float:
        """Each trial is a pass over the lists, so the search stops once the atoms left are few."""
        x = np.array(self._bracket)
        y, pulls, side = rising(x), np.ones(2), 0
        if y[1] < level:
            return float(x[1])
        while True:
            start, stop = self._places(x).tolist()
            middle = x[0] / 2 + x[1] / 2
            if stop - start <= self._step or not x[0] < middle < x[1]:
                return float(self._values(np.array(stop)) if self._unit else x[1])
            if self._split(x[1]).passed - self._split(x[0]).passed <= _MOST_SEARCHED:
                break
            # False position, with the pull of an end halved each time that it stays.
            gaps = np.abs(self._straightened(y) - self._straightened(np.array(level))) * pulls
            share = np.nan_to_num(gaps[0] / gaps.sum(), nan=0.5).clip(2.0**-12, 1 - 2.0**-12)
            trial = x[0] + share * (x[1] - x[0])
            trial = trial if x[0] < trial < x[1] and pulls.min() > 2.0**-4 else middle
            value = float(rising(np.array([trial]))[0])
            stayed, side = side == int(value >= level), int(value >= level)
            x[side], y[side], pulls[side] = trial, value, 1.0
            pulls[1 - side] /= 1 + stayed
        return self._settled(rising, level, x, float(y[0]))

    @staticmethod
    def _straightened(levels: Floats) -> Floats:
        """Log odds, in which a tail is nearly a line."""
        tails = np.abs(levels).clip(1e-300, 1 - 2.0**-53)
        return np.asarray(np.log(tails) - np.log1p(-tails))

    def _settled(
        self, rising: Callable[[Floats], Floats], level: float, ends: Floats, first: float
    ) -> float:
        """The quantile between two values, from a list of the atoms there."""
        start, stop = self._places(ends).tolist()
        places, masses = self._between(start, stop, MOST_ATOMS) or (np.empty(0), np.empty(0))
        values, levels = self._values(places), np.append(0, masses.cumsum())
        levels += first - self._haze(np.array([start]))

        def reached(aim: float, x: Floats, _: object) -> Array:
            paired: Floats = levels[values.searchsorted(x, "right")]
            return paired + self._haze(self._places(x)) >= aim

        # The list adds the masses in another order, so the distribution itself has the last word.
        for slack in -_FAINT, _FAINT:
            aim = functools.partial(reached, level + slack * abs(level))
            x = self._snap_to_atoms(first_float(aim, ends[:1], ends[1:]))
            if rising(x)[0] >= level:
                return float(x[0])
        return float(ends[1])

    def _mean_excess(self, x: float) -> float:
        return self._excess(x * (self._unit or 1) - self._origin) / (self._unit or 1)

    def _excess(self, place: float) -> float:
        total = math.fsum(pair.mean_excess(place) for pair in self._pairs)
        return total + (self._blur.area_above(place) if self._blur else 0.0)

    def _beyond_place(self, place: float) -> tuple[float, float]:
        return float(self._sf(self._values(np.array([place])))[0]), self._excess(place)

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        """A bound in the haze is itself taken for a value."""
        before, (first, last) = float(np.nextafter(low, -np.inf)), self._bracket
        under, over = self._function("cdf", np.array([before, high])).tolist()
        if not over > under:
            return None
        start, stop = self._places(np.array([before, high]).clip(first, last)).tolist()
        reach = 0.0 if self._unit else 2.0**-50 * (abs(self._origin) + abs(stop))
        lowest = min([stop, *(pair.around(start - reach)[1] for pair in self._pairs)])
        highest = max([start, *(pair.around(stop + reach)[0] for pair in self._pairs)])
        hazy = np.diff(self._haze(np.array([start, lowest, highest, stop])))[::2] > 0
        inner = self._values(np.array([start + self._step, stop])) if self._unit else (low, high)
        atoms = self._snap_to_atoms(self._values(np.array([lowest, highest])))
        if low > first:
            low = inner[0] if hazy[0] else max(atoms[0], low)
        if high < last:
            high = inner[1] if hazy[1] else min(atoms[1], high)
        return float(low), float(high)

    @cached
    def _expectations(self) -> Expectations:
        return Expectations(self._total, self._step, self._values)

    @property
    def _weighted_points(self) -> WeightedPoints:
        return WeightedPoints(
            lambda f: self._expectations.mean(f, self._beyond),
            lambda: self._expectations.sketch(),
        )


def _unit_of(values: Floats) -> float:
    """What makes the values whole numbers, even if they were round in another currency; or 0."""
    if (unit := denominator(values)) or not values.any():
        return unit
    smallest = float(np.abs(values[values != 0]).min())
    if unit := denominator(values / smallest):
        return unit / smallest
    sizes = np.union1d(0, np.abs(values))
    for period in hidden_periods([(sizes, np.where(sizes, 0.0, 1.0))], _FINEST * sizes[-1])[
        ::-1
    ].tolist():
        if (steps := round(sizes[-1] / period)) and are_multiples(sizes, sizes[-1] / steps).all():
            return float(steps / sizes[-1])
    return 0.0
