"""Newton's method with differences, along axes that follow the function's own curvature.

The coordinates should be such that 1 is a large but sensible move, as for the log of a scale.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.fitting.search.height import SIGNIFICANT, Height, Peak, Surface

MARGIN = 1e-7  # A rival that is ahead by less may have been measured on other points.

_MOST_ITERATIONS = 60
_FIRST_STEP, _LONGEST_STEP = 2e-5, 0.02
_SIGNAL = 1e5  # Second differences are this many times the noise.
_HOPE = 100  # Times the gain that the model promises: more is not to be had.
_SETTLED = 1e-3  # A longer move is not convergence, however little it gains.


class Stencil(NamedTuple):
    """A quadratic model. A move of `axes @ c` gains `slopes @ c - bends @ c**2 / 2`."""

    axes: Floats
    slopes: Floats
    bends: Floats
    sound: bool  # Whether the steps were short enough, and long enough, to trust.


class Newton:
    """A climb, which carries its steps from one call to the next.

    The steps are orthogonal columns, the longest first. `least_bend` is the smallest second
    difference that the coordinates are fine enough to give.
    """

    def __init__(self, surface: Surface, steps: Floats, least_bend: float) -> None:
        self.surface, self.steps, self.least_bend = surface, steps, least_bend

    @staticmethod
    def first_steps(count: int) -> Floats:
        """Steps for a function about which nothing is known."""
        return _FIRST_STEP * np.eye(count)

    def climb(
        self, place: Floats, rival: float = -math.inf, lost: Callable[[Floats], bool] | None = None
    ) -> Peak[Floats]:
        """Go up to a maximum. Give up if the gains end, a `rival` is too high, or it is `lost`."""
        place, height = self._feasible(place)
        if not (len(place) and math.isfinite(height.value)):
            return Peak(place, height, math.isfinite(height.value))
        radius, idle = 1.0, 0
        for _ in range(_MOST_ITERATIONS):
            if (stencil := self.stencil(place, height)) is None:
                break
            counts = _newton_counts(stencil, height.noise, radius)
            move = stencil.axes @ counts
            concave = stencil.sound and stencil.bends.min() > SIGNIFICANT * height.noise
            if concave and np.abs(counts).max() <= 1 and np.abs(move).max() < _SETTLED:
                last = self.surface(place + move)
                if math.isfinite(last.value) and not height.above(last):
                    return Peak(place + move, last, True)
            expected = float(stencil.slopes @ counts - stencil.bends @ counts**2 / 2)
            if concave and height.value + _HOPE * expected < rival - MARGIN:
                return Peak(place, height, False)
            move, higher = self._along(place, height, move, expected, radius)
            idle = 0 if higher.above(height) else idle + 1
            place, height = place + move, higher
            radius = max(1.0, 2 * float(np.abs(move).max()))
            if idle == 3 or (lost and lost(place)):
                break
        return Peak(place, height, False)

    def target_bend(self, height: Height) -> float:
        """The second difference that steps are sized to give."""
        return max(_SIGNAL * height.noise, self.least_bend)

    def stencil(self, place: Floats, height: Height, tolerance: float = 50) -> Stencil | None:
        """The model at a place, or None if the function is not finite around it.

        It is measured again while the steps are off by a factor of more than `tolerance`.
        """
        target, stencil = self.target_bend(height), None
        for _ in range(12):
            slopes, curvature = self._differences(place, height.value)
            if not np.isfinite(curvature).all():
                self.steps = self.steps / 30
                continue
            bends, turn = np.linalg.eigh(curvature)
            axes = self.steps @ turn
            stretch = np.clip(np.sqrt(target / np.abs(bends)), 1e-5, 100)
            directions, lengths, _ = np.linalg.svd(axes * stretch)
            lengths = np.minimum(lengths, _LONGEST_STEP)
            growth = float((lengths / np.linalg.norm(self.steps, axis=0)).max())
            misfit = max(growth, math.sqrt(np.abs(bends).max() / target))
            self.steps = directions * lengths
            stencil = Stencil(axes, slopes @ turn, bends, misfit < 5)
            if misfit < tolerance:
                break
        return stencil

    def _differences(self, place: Floats, value: float) -> tuple[Floats, Floats]:
        """The gradient and the negative Hessian, in units of the steps."""

        def both_ways(step: Floats) -> tuple[float, float]:
            return self.surface(place + step).value - value, self.surface(
                place - step
            ).value - value

        steps = self.steps.T
        up, down = np.array([both_ways(step) for step in steps]).T
        curvature = np.diag(-(up + down))
        for i in range(len(steps)):
            for j in range(i):
                diagonal = -sum(both_ways(steps[i] + steps[j]))
                curvature[i, j] = curvature[j, i] = (
                    diagonal - curvature[i, i] - curvature[j, j]
                ) / 2
        return (up - down) / 2, curvature

    def _along(
        self, place: Floats, height: Height, move: Floats, expected: float, radius: float
    ) -> tuple[Floats, Height]:
        """The move, shortened until it gains, or lengthened if it gains more than expected."""
        reached = self.surface(place + move)
        if reached.value - height.value > 1.15 * expected:
            while 0 < np.abs(move).max() <= radius:
                if not (further := self.surface(place + 2 * move)).above(reached):
                    break
                move, reached = 2 * move, further
        for _ in range(20):
            if height.value - 4 * height.noise <= reached.value < math.inf:
                return move, reached
            move = move / 3
            reached = self.surface(place + move)
        return 0 * move, height

    def _feasible(self, place: Floats) -> tuple[Floats, Height]:
        """The place, or if the function is not finite there, a near one where it is."""
        height = self.surface(place)
        for distance in () if math.isfinite(height.value) else 2.0 ** np.arange(-2, 7):
            for move in distance * np.vstack([np.eye(len(place)), -np.eye(len(place))]):
                if math.isfinite((moved := self.surface(place + move)).value):
                    return place + move, moved
        return place, height


def _newton_counts(stencil: Stencil, noise: float, radius: float) -> Floats:
    """How many of each axis to move: to the model's top, or uphill where it has none."""
    slopes, bends = stencil.slopes, stencil.bends
    counts = np.abs(slopes) / np.maximum(np.abs(bends), noise)
    counts[(np.abs(slopes) < SIGNIFICANT * noise) & (np.abs(bends) < SIGNIFICANT * noise)] = 0
    convex = bends < -SIGNIFICANT * noise
    counts[convex] = np.maximum(counts[convex], 1e3)  # This also leaves a saddle point.
    counts = np.minimum(counts, radius / np.abs(stencil.axes).max(axis=0))
    signed: Floats = np.copysign(counts, slopes)
    return signed
