"""How the integral for a sum of two continuous distributions is cut up."""

import numpy as np

from variates.basics.array_types import Bools, Floats, Ints
from variates.distributions.core.distribution import Distribution

_STEPS = np.array([0, 2, 16, 2.0**10, np.inf])  # In units of a term's breadth.
_POLE_SHARE = 2.0**-50  # Over this share of its scale, the other part is constant to rounding.
_BLURRED = 2.0 ** np.array([-12, -24, -36])  # Distances from a pole, as shares of its place.


class Segments:
    """The line x + y = z, cut at both terms' knots, with each piece measured from its nearer knot.

    A knot is exact in its own term's coordinate, so both terms are seen at full
    resolution. Each attribute has an entry for each stretch; those with two rows hold x and y.

    Attributes:
        owners: Which z the stretch belongs to.
        origin: The knot that it is measured from.
        sign: Whether x rises or falls from there.
        near: The distance at which it starts.
        far: The distance at which it ends.
        half: The distance halfway to the next knot.
        middle: The point there.
        low: The lowest point that is inside each term's own pair of knots.
        high: The highest.
    """

    def __init__(
        self,
        first: Distribution,
        second: Distribution,
        name: str,
        z: Floats,
        poles: tuple[Floats, Floats],
    ) -> None:
        points, is_x, halves = _merged_knots(first._knots, second._knots, z)
        # Each knot has a half on its right and one on its left.
        row, knot = np.tile(np.indices(is_x.shape).reshape(2, -1), 2)
        sign = np.repeat([1, -1], is_x.size)
        piece = knot + (sign > 0)
        passed = np.pad(is_x.cumsum(axis=1), ((0, 0), (1, 0)))[row, piece]
        xs = np.concatenate(([-np.inf], first._knots, [np.inf]))
        ys = np.concatenate(([np.inf], second._knots[::-1], [-np.inf]))
        low = np.stack((xs[passed], ys[piece - passed + 1]))
        high = np.stack((xs[passed + 1], ys[piece - passed]))
        live = (low[0] >= first._ends[0]) & (high[0] <= first._ends[1]) & (halves[row, piece] > 0)
        live &= (low[1] >= second._ends[0]) | (name == "logsf")
        live &= (high[1] <= second._ends[1]) | (name == "logcdf")
        row, knot, sign, piece, low, high = (
            a[..., live] for a in (row, knot, sign, piece, low, high)
        )
        half, origin = halves[row, piece], points[:, row, knot]
        opposite = points[:, row, (knot + sign).clip(0, is_x.shape[1] - 1)]
        toward = np.stack((sign, -sign))
        own = (np.abs(origin) < np.abs(opposite)) | (half == np.inf)
        middle = np.where(own, origin + toward * half, opposite - toward * half)

        breadths = np.maximum([first._bulk_width, second._bulk_width], 1e-280)
        steps = np.where(is_x[row, knot], breadths[0], breadths[1])[:, None] * _STEPS
        behind = halves[row, piece - sign]
        at_pole = np.isin(origin[0], poles[0]) | np.isin(origin[1], poles[1])
        close = _close_cuts(np.where(behind > 0, behind, np.inf), half, breadths, at_pole, poles)
        cuts = np.sort(np.minimum(np.hstack((steps, close)), half[:, None]))
        i, j = np.nonzero(cuts[:, :-1] < cuts[:, 1:])
        self.near, self.far, self.half = cuts[i, j], cuts[i, j + 1], half[i]
        self.owners, self.sign = row[i], sign[i]
        self.origin, self.middle = origin[:, i], middle[:, i]
        self.low, self.high = np.nextafter(low, high)[:, i], np.nextafter(high, low)[:, i]
        self._poles = [
            np.where(np.isin(cell := np.stack((low[k, i], high[k, i])), own), cell, np.inf)
            for k, own in enumerate(poles)
        ]

    def blurred(self, k: int, i: Ints, t: Floats, both: bool) -> Bools:
        """Which panels touch a pole of term k, or come too close to one for floats to follow.

        If `both` distributions are densities, a panel belongs to the nearer pole only.
        """
        distances, places = self._to_pole(k, i, t)
        close: Bools = distances <= 1.5 * _BLURRED[0] * np.nan_to_num(places, posinf=0)
        return close & ~(self._to_pole(1 - k, i, t)[0] < distances) if both else close

    def _to_pole(self, k: int, i: Ints, t: Floats) -> tuple[Floats, Floats]:
        """How far each panel is from term k's nearest pole, and how far that is from 0."""
        poles = self._poles[k][:, i]
        offsets = (self.origin[k, i] - poles)[..., None]
        steps = (1 - 2 * k) * self.sign[i, None] * t[:, [0, -1]]
        distances = np.abs(offsets + steps).min(axis=2)
        return distances.min(axis=0), np.abs(np.where(distances[0] < distances[1], *poles))


def _merged_knots(kx: Floats, ky: Floats, z: Floats) -> tuple[Floats, Bools, Floats]:
    """For each z, the knots in the order of x, which are the first term's, and half of each gap."""
    own, z = np.append(kx, ky[::-1]), z[:, None]
    other = z - own
    lost = (z - (other - (other - z))) - (own + (other - z))  # other + lost is z − own exactly.
    is_x = np.arange(len(own)) < len(kx)
    x, y, rest = np.where(is_x, own, other), np.where(is_x, other, own), np.where(is_x, 0, lost)
    order = np.lexsort((-y, rest, x))
    x, y, rest = (np.take_along_axis(a, order, 1) for a in (x, y, rest))
    is_x = is_x[order]
    gaps = np.where(~is_x[:, 1:] & ~is_x[:, :-1], -np.diff(y), np.diff(x) + np.diff(rest))
    return np.stack((x, y)), is_x, np.pad(gaps / 2, ((0, 0), (1, 1)), constant_values=np.inf)


def _close_cuts(
    behind: Floats, half: Floats, breadths: Floats, at_pole: Bools, poles: tuple[Floats, Floats]
) -> Floats:
    """Extra cuts where a knot is a pole, or has another knot close behind it."""
    finest = np.minimum(np.minimum(behind, half), breadths.min())
    crowded = behind < np.minimum(half, breadths.max()) / 64
    place = np.abs(np.concatenate(poles)).max(initial=0)
    return np.column_stack(
        (
            np.where(crowded, behind, 0),
            np.where(at_pole, np.maximum(finest * _POLE_SHARE, 1e-307), 0),
            (at_pole | crowded)[:, None] * place * _BLURRED,
        )
    )
