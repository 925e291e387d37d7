"""The search for the largest ratio of a target's density or mass to a proposal's."""

import contextlib
import math

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.composite.operands import has_numbers, is_discrete
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import DensityAccuracy, TooManyAtomsError
from variates.distributions.core.tails import ROUNDED_TAIL
from variates.distributions.discrete.categorical import Categorical
from variates.inputs.numbers import describe

_LEVELS = np.concatenate((10.0 ** -np.r_[300:20:-20, 20:3:-0.25], np.arange(1, 513) / 1024))
_MOST_LISTED = 2**18
_PEAKS, _ZOOMS, _POINTS_A_ZOOM = 16, 12, 17
_ROUNDING = 2.0**-49
_UNSEEN = -690.0  # Where a log density is below this, a user's proposal may have underflowed.
_ENDLESS = 1e12


class Ratio:
    """The ratio of a target to a proposal of the same kind."""

    def __init__(self, target: Distribution, proposal: Distribution) -> None:
        self._target, self._proposal = self._both = target, proposal
        self._name = "logpmf" if is_discrete(target) else "logpdf"

    def __call__(self, x: Array) -> tuple[Floats, Floats]:
        """The ratio at points, and what it surely is at least, given the rounding of the logs."""
        top, bottom = (d._function(self._name, x) for d in self._both)
        with np.errstate(all="ignore"):
            logs = np.where(np.isfinite(top) & np.isfinite(bottom), top - bottom, -np.inf)
            doubt = _ROUNDING * (np.abs(top) + np.abs(bottom))
            # At a pole that both share, the ratio is that of a neighbouring point.
            if np.any(shared := (top == np.inf) & (bottom == np.inf)):
                logs[shared] = self._beside(x[shared])
            return np.exp(logs), np.exp(logs - doubt)

    def _beside(self, x: Floats) -> Floats:
        gap = np.maximum(np.spacing(np.abs(x)), 1e-300)
        top, bottom = (d._function("logpdf", np.stack((x - gap, x + gap))) for d in self._both)
        logs: Floats = np.fmax.reduce(top - bottom, initial=-np.inf)
        return logs

    def highest(self) -> tuple[object, float]:
        """Where the ratio is largest, and its value. It raises `ValueError` if there is none."""
        target, proposal = self._both
        with np.errstate(all="ignore"):
            if not all(map(has_numbers, self._both)):
                return self._highest_label()
            (low, high), (lowest, highest) = target._ends, proposal._ends
            if low < lowest or high > highest:
                raise self._missed(f"support {proposal.support()} for {target.support()}")
            x = self._points()
            self._require_cover(x)
            approaches = self._approaches()
            for points in approaches:
                self._require_settling(points)
            x = np.unique(np.concatenate((x, *approaches)))
            place, sure = self._zoomed(x)
            if sure > _ENDLESS:
                raise self._unbounded(place)
            return place, float(self(np.array([place]))[0][0]) if sure else 0.0

    def _highest_label(self) -> tuple[object, float]:
        target = self._target
        numbers = any(map(has_numbers, self._both))
        if numbers or not isinstance(target, Categorical):
            raise self._missed("labels in one distribution and numbers in the other")
        labels = target.values
        self._require_cover(labels)
        ratios = self(labels)[0]
        return labels[ratios.argmax()], float(ratios.max())

    def _points(self) -> Floats:
        """Points all through both distributions, and on both sides of whatever is not smooth."""
        target = self._target
        x = np.concatenate([d._function(f, _LEVELS) for d in self._both for f in ("ppf", "isf")])
        knots = np.union1d(*(d._knots for d in self._both))
        between = knots[:-1] / 2 + knots[1:] / 2
        if is_discrete(target):
            x = np.concatenate((x, knots, knots - 1, knots + 1, np.floor(between)))
            with contextlib.suppress(TooManyAtomsError):
                x = np.append(x, target._atoms(*target._ends, _MOST_LISTED)[0])
        else:
            gap = np.maximum(4 * np.spacing(np.abs(knots)), 1e-300)
            x = np.concatenate((x[~np.isin(x, knots)], knots - gap, knots + gap, between))
        return np.unique(self._within(x))

    def _within(self, x: Floats) -> Floats:
        """A pmf with a factorial in it cannot be asked about values far past its underflow."""
        target = self._target
        low, high = target._extent if is_discrete(target) else target._ends
        inside: Floats = x[np.isfinite(x) & (x >= low) & (x <= high)]
        return inside

    def _require_cover(self, x: Array) -> None:
        top, bottom = (d._function(self._name, x) for d in self._both)
        missed = (top > _UNSEEN) & (bottom == -np.inf)
        if missed.any() and self._proposal._density_accuracy is DensityAccuracy.DIFFERENCES:
            # A cdf alone shows no density where it has rounded to 0 or 1.
            k = x[missed]
            before = np.nextafter(k, -np.inf)
            tails = [
                np.minimum(d._function("cdf", k), d._function("sf", before)) for d in self._both
            ]
            missed[missed] = np.maximum(*tails) > ROUNDED_TAIL
        if missed.any():
            raise self._missed(f"no probability at {describe(x[missed.argmax()])}")

    def _approaches(self) -> list[Floats]:
        """Points that close in on each infinite end, and on each point where a density is rough."""
        target = self._target
        (low, high), scale = target._ends, max(target._bulk_width, 1e-280)
        outward = scale * 2.0 ** np.r_[0:64, 64:1000:8]
        if target._on_integers:
            outward = np.ceil(outward)
        paths = [
            target._middle + side * outward
            for side, end in ((-1, low), (1, high))
            if math.isinf(end)
        ]
        if not is_discrete(target):
            rough = np.unique(
                np.concatenate([np.append(p._breakpoints(), p._ends) for p in self._both])
            )
            for point in rough[np.isfinite(rough)][:256]:
                gaps = scale * 2.0 ** -np.r_[2:64:2, 64:960:8]
                gaps = gaps[gaps > max(2**8 * math.ulp(point), 1e-290)]
                paths += point - gaps, point + gaps
        return [self._within(p[(p > low) & (p < high) & (np.abs(p) < 1e300)]) for p in paths]

    def _require_settling(self, path: Floats) -> None:
        """Refuse a ratio that is still climbing, as fast as before, where the floats run out."""
        ratios, sure = self(path)
        clear = np.flatnonzero((sure > 0) & (sure > ratios * (1 - 1e-9)) & (sure < np.inf))
        if len(clear) >= 3 and not np.any(ratios[clear[-1] + 1 :] < sure[clear[-1]] / 2):
            before, last = np.diff(np.log(ratios[clear[-3:]]))
            if last > 1e-6 and last > 0.9 * before > 0:
                raise self._unbounded(path[clear[-1]])

    def _zoomed(self, x: Floats) -> tuple[float, float]:
        """The best of the points, after closing in on the highest peaks among them."""
        sure = self(x)[1]
        padded = np.pad(sure, 1)
        peaks = np.flatnonzero((sure >= padded[:-2]) & (sure >= padded[2:]))
        peaks = peaks[np.argsort(-sure[peaks])[:_PEAKS]]
        best = float(x[peaks[0]]), float(sure[peaks[0]])
        left, right = x[np.maximum(peaks - 1, 0)], x[np.minimum(peaks + 1, len(x) - 1)]
        rows = np.arange(len(peaks))
        for _ in range(_ZOOMS):
            grid = np.linspace(left, right, _POINTS_A_ZOOM, axis=1)
            grid = np.rint(grid) if self._target._on_integers else grid
            sure = self(grid.ravel())[1].reshape(grid.shape)
            if sure.max() > best[1]:
                best = float(grid.flat[sure.argmax()]), float(sure.max())
            top = sure.argmax(axis=1)
            left, right = (grid[rows, (top + step).clip(0, _POINTS_A_ZOOM - 1)] for step in (-1, 1))
        return best

    def _missed(self, got: str) -> ValueError:
        return ValueError(f"proposal must cover the whole support of the target, got {got}")

    def _unbounded(self, place: float) -> ValueError:
        return ValueError(
            f"the ratio of target to proposal is unbounded towards {place:.6g}, so no bound "
            "exists; the proposal needs tails and poles at least as heavy as the target's"
        )
