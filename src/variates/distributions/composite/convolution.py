r"""The functions of a sum of two laws, as an integral or a sum over the first.

$$P(X + Y \le z) = \int P(Y \le z - x)\,dP(X \le x)$$

and likewise for the upper tail, the density and the mass. Everything is in logarithms.
"""

from typing import Any

import numpy as np

from variates.distributions.composite.parts import UNDERFLOWING, is_discrete
from variates.distributions.structure import TooManyAtomsError
from variates.numerics.arrays import Bools, Floats, Ints
from variates.numerics.cached import cached
from variates.numerics.log_integrals import FARTHEST, log_integrals

MOST_SCATTERED = 2**20

_FEW_ATOMS = 2**9
_VALUES_AT_ONCE = 2**17
_KNOTS_AT_ONCE = 2**11
_STEPS = np.array([0, 2, 16, 2.0**10, np.inf])
_POLE_SHARE = 2.0**-50
_BLURRED = 2.0**-12  # This close to a pole, relative to its place, rounding blurs the density.
_SLACK = 1e-10


class Convolution:
    """`second` is continuous, or else both laws are on the integers. Use it with warnings off."""

    def __init__(self, first: Any, second: Any) -> None:
        self._first, self._second, self._whole = first, second, is_discrete(first)

    def __call__(self, name: str, z: Floats) -> Floats:
        """The sum's `logpdf`, `logpmf`, `logcdf` or `logsf`."""
        if self._listed is None:
            return self._in_chunks(name, z)
        values, logs = self._listed
        result, step = np.empty(len(z)), max(1, _VALUES_AT_ONCE // len(values))
        for start in range(0, len(z), step):
            terms = self._second._function(name, z[start : start + step, None] - values) + logs
            top = np.nan_to_num(terms.max(axis=1), posinf=0, neginf=0)
            result[start : start + step] = top + np.log(np.exp(terms - top[:, None]).sum(axis=1))
        far = result < np.log(UNDERFLOWING)
        if far.any() and (values[0], values[-1]) != self._first._ends and self._first._on_integers:
            result[far] = np.maximum(result[far], self._in_chunks(name, z[far]))
        return result

    @cached
    def _listed(self) -> tuple[Floats, Floats] | None:
        """The first law's values and log masses, unless they are a long unbroken run."""
        law = self._first
        if not self._whole:
            return None
        try:
            values = law._atoms(*law._ends, MOST_SCATTERED)[0]
        except TooManyAtomsError:
            if law._on_integers:
                return None
            raise
        if law._on_integers and _FEW_ATOMS < len(values) == values[-1] - values[0] + 1:
            return None
        return values.astype(np.float64), law.logpmf(values)

    @cached
    def _poles(self) -> tuple[Floats, Floats]:
        return tuple(np.empty(0) if self._whole else poles_of(law)[0] for law in self._laws)  # type: ignore[return-value]

    @property
    def _laws(self) -> tuple[Any, Any]:
        return self._first, self._second

    def _in_chunks(self, name: str, z: Floats) -> Floats:
        step = max(1, _KNOTS_AT_ONCE // (len(self._first._knots) + len(self._second._knots)))
        total = self._summed if self._whole else self._integrated
        return np.concatenate([[], *(total(name, z[i : i + step]) for i in range(0, len(z), step))])

    def _summed(self, name: str, z: Floats) -> Floats:
        """The stretches between both laws' knots are each summed from both ends inwards."""
        first, second = self._laws
        low, high = np.clip(first._ends, -FARTHEST, FARTHEST)
        own = np.broadcast_to(
            np.append(first._knots, (low, high + 1)), (len(z), len(first._knots) + 2)
        )
        cuts = np.floor(np.hstack((own, z[:, None] - second._knots)))
        cuts = np.sort(cuts.clip(low, high + 1))
        left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        inward = np.where(right >= FARTHEST, right - left, np.floor((right - left) / 2))
        inward[left <= -FARTHEST] = 0
        origin, reach = np.append(left, right - 1), np.append(inward, right - left - inward)
        sign = np.repeat([1.0, -1.0], len(left))
        owners = np.tile(np.repeat(np.arange(len(z)), cuts.shape[1] - 1), 2)

        def term(t: Floats, i: Ints, _: Floats) -> Floats:
            step = sign[i, None] * t
            rest = (z[owners[i]] - origin[i])[:, None] - step
            logs: Floats = first.logpmf(origin[i, None] + step) + second._function(name, rest)
            return np.where(np.isnan(logs), -np.inf, logs)

        near = np.zeros(len(reach))
        return log_integrals(
            term, near, reach, owners=owners, count=len(z), whole=True, slack=_SLACK
        )

    def _integrated(self, name: str, z: Floats) -> Floats:
        s = _Stretches(self._first, self._second, name, z, self._poles)

        def integrand(t: Floats, i: Ints, weights: Floats) -> Floats:
            step, factors = s.sign[i, None] * t, []
            for k, (law, function) in enumerate(zip(self._laws, ("logpdf", name), strict=True)):
                points = s.origin[k, i, None] + (step if k == 0 else -step)
                logs = law._function(function, points.clip(s.low[k, i, None], s.high[k, i, None]))
                if function == "logpdf" and len(self._poles[k]):
                    rows = np.flatnonzero(s.blurred(k, i, points) & np.isfinite(logs).all(axis=1))
                    ends = np.where(
                        t[rows, -1] < s.half[i[rows]], points[rows, -1], s.middle[k, i[rows]]
                    )
                    logs[rows] = _with_true_mass(
                        law, logs[rows], weights[rows], points[rows, 0], ends, t[rows, 0] == 0
                    )
                factors.append(logs)
            total: Floats = factors[0] + factors[1]
            return total

        magnitudes = np.abs(s.origin).max(axis=0) * (s.origin != 0).all(axis=0)
        return log_integrals(
            integrand,
            s.near,
            s.far,
            owners=s.owners,
            count=len(z),
            magnitudes=magnitudes,
            slack=_SLACK,
        )


def poles_of(law: Any) -> tuple[Floats, Floats]:
    """Where a density is unbounded, and the power of the distance that the mass there goes as."""
    points = np.append(law._breakpoints(), [end for end in law._ends if np.isfinite(end)])
    gap = np.maximum(64 * np.spacing(np.abs(points)), 1e-280)
    logs = law.logpdf(points + gap * np.array([1, 2**10, -1, -(2**10)])[:, None])
    rise = np.nan_to_num(logs[::2] - logs[1::2], posinf=0, neginf=0).max(axis=0) / np.log(2**10)
    return points[rise > 1e-4], 1 - rise[rise > 1e-4]


def _with_true_mass(
    law: Any, logs: Floats, weights: Floats, start: Floats, stop: Floats, touching: Bools
) -> Floats:
    """A density's values beside a pole, rescaled to integrate to what the cdf says they should."""
    ends = np.sort([start, stop], axis=0)
    lower, upper = law.cdf(ends), law.sf(ends)
    mass = np.maximum(np.where(lower[1] < upper[0], lower[1] - lower[0], upper[0] - upper[1]), 0)
    shape = np.where(touching[:, None], 0, logs - logs.max(axis=1, keepdims=True))
    scaled: Floats = shape + (np.log(mass) - np.log((np.exp(shape) * weights).sum(axis=1)))[:, None]
    return scaled


class _Stretches:
    """The line x + y = z, cut at both laws' knots, with each piece measured from its nearer knot.

    A knot is exact in its own law's coordinate, so both laws are seen at full resolution. Arrays
    with two rows hold x and y.
    """

    def __init__(
        self, first: Any, second: Any, name: str, z: Floats, poles: tuple[Floats, Floats]
    ) -> None:
        self._poles = poles
        kx, ky = first._knots, second._knots[::-1]
        own, z = np.append(kx, ky), z[:, None]
        other = z - own
        lost = (z - (other - (other - z))) - (own + (other - z))  # other + lost is z − own exactly.
        is_x = np.arange(len(own)) < len(kx)
        x, y, rest = np.where(is_x, own, other), np.where(is_x, other, own), np.where(is_x, 0, lost)
        order = np.lexsort((-y, rest, x))
        x, y, rest = (np.take_along_axis(a, order, 1) for a in (x, y, rest))
        is_x = is_x[order]
        widths = np.where(~is_x[:, 1:] & ~is_x[:, :-1], -np.diff(y), np.diff(x) + np.diff(rest))
        halves = np.pad(widths / 2, ((0, 0), (1, 1)), constant_values=np.inf)
        # Each knot has a half on its right and one on its left.
        row, knot = np.tile(np.indices(x.shape).reshape(2, -1), 2)
        sign = np.repeat([1, -1], x.size)
        piece = knot + (sign > 0)
        passed = np.pad(is_x.cumsum(axis=1), ((0, 0), (1, 0)))[row, piece]
        cells_x = np.concatenate(([-np.inf], kx, [np.inf]))
        cells_y = np.concatenate(([np.inf], ky, [-np.inf]))
        low = np.stack((cells_x[passed], cells_y[piece - passed + 1]))
        high = np.stack((cells_x[passed + 1], cells_y[piece - passed]))
        live = (low[0] >= first._ends[0]) & (high[0] <= first._ends[1]) & (halves[row, piece] > 0)
        live &= (low[1] >= second._ends[0]) | (name == "logsf")
        live &= (high[1] <= second._ends[1]) | (name == "logcdf")
        row, knot, sign, piece, low, high = (
            a[..., live] for a in (row, knot, sign, piece, low, high)
        )
        half, origin = halves[row, piece], np.stack((x[row, knot], y[row, knot]))
        beyond = (knot + sign).clip(0, len(own) - 1)
        opposite, toward = np.stack((x[row, beyond], y[row, beyond])), np.stack((sign, -sign))
        nearer = np.abs(origin) * 2 + (toward > 0) * 5e-324 <= np.abs(opposite) * 2
        middle = np.where(
            nearer | (half == np.inf), origin + toward * half, opposite - toward * half
        )
        scale = np.where(is_x[row, knot], first._breadth, second._breadth)
        cuts = np.minimum(np.maximum(scale, 1e-280)[:, None] * _STEPS, half[:, None])
        at_pole = np.isin(origin[0], poles[0]) | np.isin(origin[1], poles[1])
        finest = np.minimum(cuts[:, 1], min(first._breadth, second._breadth)) * _POLE_SHARE
        cuts = np.insert(
            cuts, 1, np.where(at_pole, np.maximum(finest, 1e-307), 0).clip(max=cuts[:, 1]), 1
        )
        i, j = np.nonzero(cuts[:, :-1] < cuts[:, 1:])
        self.near, self.far, self.half = cuts[i, j], cuts[i, j + 1], half[i]
        self.owners, self.sign = row[i], sign[i]
        self.origin, self.middle = origin[:, i], middle[:, i]
        self.low, self.high = np.nextafter(low, high)[:, i], np.nextafter(high, low)[:, i]
        self._pole_low = [
            np.where(np.isin(low[k], p), low[k], np.inf)[i] for k, p in enumerate(poles)
        ]
        self._pole_high = [
            np.where(np.isin(high[k], p), high[k], np.inf)[i] for k, p in enumerate(poles)
        ]

    def blurred(self, k: int, i: Ints, points: Floats) -> Bools:
        """Which panels touch a pole of law k, or come too close to one for floats to follow."""
        close = np.zeros(len(i), bool)
        for pole in self._pole_low[k][i], self._pole_high[k][i]:
            distance = np.minimum(np.abs(points[:, 0] - pole), np.abs(points[:, -1] - pole))
            close |= (distance <= _BLURRED * np.abs(pole)) & (pole < np.inf)
        return close
