r"""One tail's share of an expectation, added up stretch by stretch until the rest is negligible.

Depth $t$ stands for the quantile $x(t)$ that has a tail of $e^{-t}$, so the share is
$\int f(x(t))\,e^{-t}\,dt$. In that variable a density has no poles or narrow peaks to miss, and
a heavy tail or a pole of $f$ is a plain exponential, which shows whether the integral converges.
"""

import math

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import Integrand
from variates.numerics.quadrature.signed import UnsettledError, signed_integrals

_DEEPEST = 690.0
_SHORTEST_STEP = 2.0**-7
_DOUBT = 1e-6  # The most that a guess at the unreachable part of a tail may leave open.


class TailWalk:
    """For each entry of 1-d parameters, E[f(X); X > start], or the same for X ≤ start.

    With no `start` the tail begins at the median. Use it with NumPy's warnings off.
    """

    def __init__(self, part: Distribution, f: Integrand, start: Floats | None, upper: bool) -> None:
        self._part, self._f, self._upper = part, f, upper
        entries = np.arange(math.prod(part._batch))
        self._depth = np.full(len(entries), math.log(2))
        if start is not None:
            self._depth = -part._function("logsf" if upper else "logcdf", start)
        self._first_depth, self._step = self._depth.copy(), np.full(len(entries), 2.0)
        self._deepest = _DEEPEST if part._batch else min(_DEEPEST, -part._log_noise_floor - 3)
        self._tolerance = 1e-13 if part._broadcasts else 1e-11
        self._negligible = 1e-14 if part._broadcasts else 1e-10
        self._edge = self._quantile(self._depth, entries) if start is None else start.copy()
        self._end = np.broadcast_to(part._ends[upper], entries.shape)
        # Closer than this to an end, too few floats are left to follow a pole.
        margin = np.fmin(2.0**-26 * np.abs(self._end), 2.0**-24 * np.abs(self._edge - self._end))
        self._margin = np.where(np.isinf(self._end), 0, margin)
        self._rest = np.full(len(entries), np.inf)
        self.total, self.magnitude = np.zeros((2, len(entries)))
        self.active: Bools = self._depth < self._deepest

    def advance(self, sizes: Floats) -> None:
        """Take in one more stretch. `sizes` is the whole expectation of |f| so far."""
        which = np.flatnonzero(self.active)
        depth = np.minimum(self._depth[which] + self._step[which], self._deepest)
        edge = self._quantile(depth, which)
        value = self._probe(edge, which)
        reached = self._reachable(edge, value, which)
        self._step[which[~reached]] /= 4
        which, depth, edge, value = which[reached], depth[reached], edge[reached], value[reached]
        if len(which):
            area, magnitude = self._stretch(which, depth, edge, sizes[which])
            self.total[which] += area
            self.magnitude[which] += magnitude
            rest, negligible = np.abs(value) * np.exp(-depth), self._negligible
            done = (rest < negligible * (sizes[which] + magnitude)) & (rest <= self._rest[which])
            self.active[which[done & (self._first_depth[which] - depth < math.log(negligible))]] = 0
            self._depth[which], self._edge[which], self._rest[which] = depth, edge, rest
            strides = np.where(depth < 40, 4, depth / 2)
            self._step[which] = np.where(self._step[which] < 2, self._step[which], strides)
        stuck = self.active & ((self._step < _SHORTEST_STEP) | (self._depth >= self._deepest))
        if stuck.any():
            self.total[stuck] += self._beyond(np.flatnonzero(stuck), sizes[stuck])
            self.active[stuck] = False

    def _quantile(self, depth: Floats, which: Ints) -> Floats:
        entries = self._part._entries(which)
        return entries._function("isf" if self._upper else "ppf", np.exp(-depth))

    def _probe(self, x: Floats, which: Ints) -> Floats:
        """f at points further out than any so far, where it may overflow."""
        values, finite = np.full(len(x), np.inf), np.isfinite(x)
        try:
            values[finite] = self._f(x[finite], which[finite])
        except OverflowError:
            values[:] = np.inf
        return values

    def _reachable(self, edge: Floats, value: Floats, which: Ints) -> Bools:
        clear = np.abs(edge - self._end[which]) > np.maximum(self._margin[which], 1e-300)
        reachable: Bools = np.isfinite(value) & clear
        return reachable

    def _stretch(
        self, which: Ints, depth: Floats, edge: Floats, sizes: Floats
    ) -> tuple[Floats, Floats]:
        """The integrals of f and |f| from the present depth to the next."""

        def integrand(t: Floats, owners: Ints) -> Floats:
            values: Floats = self._f(self._quantile(t, which[owners]), which[owners]) * np.exp(-t)
            return values

        grain = np.spacing(np.abs(edge)) / np.abs(edge - self._edge[which])
        return signed_integrals(
            integrand,
            self._depth[which],
            depth,
            sizes,
            panels=2 if self._part._batch else 32 if depth[0] < 12 else 4,
            tolerance=self._tolerance,
            noise=np.fmin(32 * grain, 1e-4),
        )

    def _beyond(self, which: Ints, sizes: Floats) -> Floats:
        """The rest of the tail, with f(x(t)) taken as a + b·exp(βt) through its last values."""
        depth = self._depth[which]
        gap = np.minimum(1, (depth - self._first_depth[which]) / 16)
        f = self._f(self._quantile(depth - gap * np.arange(3, -1, -1)[:, None], which), which)
        rises = np.diff(f, axis=0)
        growth = np.log(rises[1:] / rises[:-1]) / gap  # β, from two triples of points.
        slope = rises[-1] / gap * np.where(growth == 0, 1, growth * gap / -np.expm1(-growth * gap))
        steady = np.abs(rises[-1]) * np.exp(-depth) <= self._tolerance * gap * sizes
        rests = (f[-1] + np.where(steady, 0, slope / (1 - growth))) * np.exp(-depth)
        endless = ~steady & (growth[1] > 1 - _DOUBT) & (growth[1] > growth[0] - _DOUBT)
        agreed = np.abs(rests[1] - rests[0]) <= _DOUBT * (sizes + np.abs(rests[1]))
        if not np.all(known := endless | steady | (agreed & (growth[1] < 1))):
            place = self._edge[which[known.argmin()]]
            raise UnsettledError(
                f"it is unsettled at {place:.6g}, where floats end, and may diverge"
            )
        beyond: Floats = np.where(endless, np.copysign(np.inf, f[-1]), rests[1])
        return beyond
