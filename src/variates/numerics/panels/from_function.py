"""The integral of a density given as a function: infinite ends, poles and divergence included."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.float_limits import UNDERFLOWING
from variates.numerics.panels.power_ends import End, approach
from variates.numerics.panels.table import Panels, join
from variates.numerics.quadrature.adaptive import Quadrature, refine
from variates.numerics.quadrature.chebyshev import DEGREE, Function, points, running_integrals

# How finely the range is first scanned for peaks, and then if mass seems to be missing.
SCANS = (1, 32)

_EVEN_PANELS = 512
_WORST_ERROR = 1e-7
_MOST_POLES = 50
_NO_HINTS = np.empty(0)
_MATH_DOMAIN_ERRORS = ("math domain error", "expected a positive in", "expected a nonnegative in")


def forgiving(function: Callable[..., object]) -> Callable[..., object]:
    """A user's function, giving NaN as NumPy would where Python's own arithmetic raises."""

    @functools.wraps(function)
    def call(*arguments: object) -> object:
        try:
            return function(*arguments)
        except (OverflowError, ZeroDivisionError):
            return math.nan
        except ValueError as error:
            if str(error).startswith(_MATH_DOMAIN_ERRORS):
                return math.nan
            raise

    return call


def density_panels(
    density: Function,
    low: float,
    high: float,
    breakpoints: Iterable[float] = (),
    scan: float = 1,
    hints: Floats = _NO_HINTS,
) -> Panels:
    """Panels that cover the range, with the density's integral over any part of each.

    A pole may sit at one of the `breakpoints`. The `hints` are further edges, which cost far less.

    Raises:
        ValueError: If the density is negative or NaN, or its integral diverges or cannot be
            found. The message gives the place.
    """
    edges = {low, high, *(x for x in (0.0, *breakpoints) if low < x < high)}
    scan /= max(1, (len(edges) - 1) / 4)
    with np.errstate(all="ignore"):
        segment_on = functools.partial(_Segment, density, scan, hints)
        segments = [segment_on(*ends) for ends in itertools.pairwise(sorted(edges))]
        for _ in range(_MOST_POLES):
            worst = max(segments, key=lambda segment: segment.error)
            if worst.error <= 1e-13 * sum(segment.mass for segment in segments):
                break
            if (pole := worst.pole()) is None:
                break
            at = segments.index(worst)
            segments[at : at + 1] = segment_on(worst.low, pole), segment_on(pole, worst.high)
        total = sum(segment.mass for segment in segments)
        for segment in segments:
            segment.check(total)
        return join([part for segment in segments for part in segment.panels()])


class _Segment:
    """The density between two neighbouring breakpoints, which are on one side of 0."""

    def __init__(
        self, density: Function, scan: float, hints: Floats, low: float, high: float
    ) -> None:
        self.low, self.high, self._density = low, high, density
        self._lowest = self._highest = self._lowest_at = 0.0
        reach = max(1.0, min(abs(low), abs(high)))
        hints = hints[(low < hints) & (hints < high)]
        self._ends = (
            approach(self._watched, low, high if high < math.inf else low + reach, hints),
            approach(self._watched, high, low if low > -math.inf else high - reach, hints),
        )
        limits = []
        for place, end in zip((low, high), self._ends, strict=True):
            if end.mass == math.inf:
                raise _diverges(place)
            limits.append(end.edges[-1] if end.mass or math.isinf(place) else place)
        outer = (end.edges for end in self._ends)
        edges = np.concatenate((first_edges(low, high, scan), hints, *outer, limits))
        edges = np.unique(edges[(edges >= limits[0]) & (edges <= limits[1])])
        outside = self._ends[0].mass, self._ends[1].mass
        self._body: Quadrature = refine(self._watched, edges, outside=outside)
        self.mass = float(self._body.areas.sum()) + sum(outside)
        self.error = float(self._body.error.sum())

    def _watched(self, x: Floats) -> Floats:
        """The density, with negative values noted and made 0: they may be only rounding."""
        values = self._density(x)
        self._highest = max(self._highest, values.max(where=values < np.inf, initial=0))
        if (values < 0).any():
            at = np.nanargmin(np.where(values > -np.inf, values, 0))
            if values[at] < self._lowest:
                self._lowest, self._lowest_at = values[at], x[at]
            if self._lowest < -1e-6 * self._highest and len(x) > 2**10:
                raise self._negative()
            values = np.where(values > -np.inf, np.maximum(values, 0), np.nan)
        return values

    def _negative(self) -> ValueError:
        return ValueError(
            f"the density must not be negative, got {self._lowest:.6g} at x = {self._lowest_at:.6g}"
        )

    def pole(self) -> float | None:
        """Where the density peaks, if its worst panel is as narrow as floats allow."""
        worst = np.argmax(self._body.error)
        place, width = self._body.left[worst], self._body.right[worst] - self._body.left[worst]
        if width > 2**12 * math.ulp(place):
            return None
        x = place + math.ulp(place) / 2 * np.arange(-(2**14), 2**14)
        x = x[(x > self.low) & (x < self.high)]
        if not x.size:
            return None
        values = np.nan_to_num(self._density(x), nan=np.inf, posinf=np.inf)
        top = np.argmax(values)
        return float(x[top]) if values[top] > 1.1 * max(values[0], values[-1]) else None

    def check(self, total: float) -> None:
        """Raise unless the panels can be trusted, given the mass of the whole density."""
        body = self._body
        if self._lowest < -1e-12 * self._highest:
            raise self._negative()
        if not math.isfinite(self.mass):
            raise _diverges(body.left[np.argmax(np.nan_to_num(body.areas, nan=np.inf))])
        if body.undefined.any():
            self._check_undefined(total)
        errors = [*body.error, *(end.error for end in self._ends)]
        if not self.error + sum(errors[-2:]) <= _WORST_ERROR * total:
            if self._highest < UNDERFLOWING:
                raise ValueError(f"the density has underflowed: it is {self._highest:.3g} at most")
            place = [*body.left, self.low, self.high][np.argmax(errors)]
            raise ValueError(
                f"the density cannot be integrated near x = {place:.6g}: its integral diverges "
                f"there or converges too slowly, or it is too rough (the error would be "
                f"{sum(errors) / total:.1g} of the total, and the limit is {_WORST_ERROR:g})"
            )

    def _check_undefined(self, total: float) -> None:
        """Forgive NaN and overflow at lone points, and where the density has died away."""
        body = self._body
        x, width = points(body.left, body.right), body.right - body.left
        reach = np.maximum(np.abs(body.left), np.abs(body.right))
        heavy = body.values.max(axis=1) * reach > 1e-12 * total
        steps = np.flatnonzero(np.diff(body.undefined, prepend=False, append=False))
        for start, stop in steps.reshape(-1, 2):
            lone = width[start:stop].sum() <= 64 * math.ulp(reach[start])
            beside = heavy[max(start - 4, 0) : stop + 4].any() or stop - start == len(width)
            if beside and not lone:
                trial = x[start:stop].ravel()[:: max(1, (stop - start) // 64)]
                values = self._density(trial)
                bad = np.flatnonzero(~np.isfinite(values))
                at = bad[len(bad) // 2] if bad.size else 0
                if values[at] == np.inf or body.values.max() > 1e290:
                    raise _diverges(trial[at])
                raise ValueError(f"the density must be a number, got nan at x = {trial[at]:.6g}")

    def panels(self) -> list[Panels]:
        """The panels in order, the power laws at the ends included."""
        body, (lower, upper) = self._body, self._ends
        rising, falling = running_integrals(body.values)
        parts = [Panels(body.left, body.right, body.areas, rising, falling, 0 * body.left)]
        if lower.mass:
            parts.insert(0, _power_panel(self.low, body.left[0], lower, 1))
        if upper.mass:
            parts.append(_power_panel(body.right[-1], self.high, upper, -1))
        return parts


def _power_panel(left: float, right: float, end: End, sign: int) -> Panels:
    level = np.eye(1, DEGREE + 1)
    left_, right_, mass, power = np.array([[left], [right], [end.mass], [sign * end.power]])
    return Panels(left_, right_, mass, level, level, power)


def _diverges(place: float) -> ValueError:
    return ValueError(f"the integral of the density diverges at x = {place:.6g}")


def first_edges(low: float, high: float, scan: float) -> Floats:
    """Even steps across a finite range; for a long one also round numbers of every size."""
    parts = []
    if math.isfinite(high - low):
        floats = (high - low) / math.ulp(max(-low, high))  # A panel needs many for its nodes.
        count = min(max(4, _EVEN_PANELS * scan), floats / 2**22)
        parts.append(np.linspace(low, high, math.ceil(count) + 1))
    if high - low > 1e3:
        fine = np.arange(1, 10, 1 / max(1, int(10 * scan)))
        coarse = np.arange(1, 10, 1 / max(1, int(scan)))
        sizes = np.concatenate(
            (
                np.outer(10.0 ** np.arange(6), fine).ravel(),
                np.outer(10.0 ** np.r_[-2:0, 6:17], coarse).ravel(),
            )
        )
        near = low if low >= 0 else high
        sizes = sizes if low >= 0 else -sizes
        parts.append(sizes)
        if near:
            octaves = 2.0 ** np.arange(-4, 56) * math.copysign(1, near)
            parts += [near + octaves, near * (1 + np.abs(octaves))]
            if abs(near) > 10:
                parts.append(near + sizes[np.abs(sizes) < abs(near)])
    return np.concatenate(parts)
