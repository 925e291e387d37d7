"""Sums of discrete distributions that are given as lists of values and masses.

Use them with NumPy's warnings off.
"""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.atoms import one_spelling
from variates.numerics.compiled.sorting import in_order
from variates.numerics.convolution.counts import Algebra, ListedCount
from variates.numerics.quadrature.log_integrals import InaccurateError

Masses: TypeAlias = tuple[Floats, Floats]  # Values in order, and their masses.

LONGEST_LATTICE = 2**23
MOST_PAIRS = 2**22

_FINEST_LATTICE = 10**6
_RUN = 2**11  # Two runs of masses this long stay in the fastest cache.
_LONG = 2**14  # A shorter list is not worth compiling a sort for.
_ROUNDING = 2.0**-49
_PADDING = 64  # Cells that must come out as 0, and so show a transform's noise.
_WRAPPED = 1e-11  # What damping leaves of the masses that a transform wraps round.


class TooLongError(InaccurateError):
    """A sum has more values than can be listed."""

    def __init__(self) -> None:
        super().__init__("it has too many values to list (round its terms to a coarser unit)")


def step_of(values: Floats) -> int:
    """The spacing of whole numbers; 0 for a single one."""
    return int(np.gcd.reduce(np.diff(values).astype(np.int64), initial=0))


def denominator(values: Floats) -> int:
    """The smallest modest m that makes every value a multiple of 1/m, or else 0."""
    m = 1
    while m <= _FINEST_LATTICE and np.abs(values).max() * m < 2**53:
        scaled = values * m
        off = np.abs(scaled - np.rint(scaled)) > np.minimum(_ROUNDING * np.abs(scaled), 1e-6)
        if not off.any():
            return m
        more = Fraction(scaled[off.argmax()]).limit_denominator(_FINEST_LATTICE).denominator
        if more == 1:
            break
        m *= more
    return 0


class ListAlgebra(Algebra[Masses]):
    """Adds lists of masses. Sums of positive terms keep the tails' digits, so they come first.

    Args:
        whole: Whether the values are whole numbers.
        least: Masses up to this are left out.
        budget: The multiplications after which long lists are added by Fourier transforms.
        limit: Values above this are moved down to it.

    Attributes:
        transformed: Whether a transform was used, which leaves the masses an absolute accuracy.
    """

    def __init__(
        self, whole: bool, least: float = 0.0, budget: float = math.inf, limit: float = math.inf
    ) -> None:
        super().__init__(self._mixed, (np.zeros(1), np.ones(1)))
        self._whole, self._least, self._budget, self._limit = whole, least, budget, limit
        self.transformed = False

    def _mixed(self, products: Sequence[tuple[float, Masses, Masses]]) -> Masses:
        sums = [a if b is self._zero else self._convolved(a, b) for _, a, b in products]
        values, masses = sums[0]
        if len(sums) > 1 or values[-1] > self._limit:
            logs = np.array([log for log, _, _ in products])
            weights = np.exp(logs - logs.max()).tolist()
            values, masses = self._merged(
                np.minimum(np.concatenate([v for v, _ in sums]), self._limit),
                np.concatenate([w * m for w, (_, m) in zip(weights, sums, strict=True)]),
            )
        masses = masses / masses.sum()
        return values[masses > self._least], masses[masses > self._least]

    def _merged(self, values: Floats, masses: Floats, scale: float = 0.0) -> Masses:
        if self._whole and np.ptp(values) < 4 * len(values):
            masses = np.asarray(np.bincount((values - values.min()).astype(np.int64), masses))
            return values.min() + np.arange(len(masses)), masses
        if len(values) > _LONG:
            return in_order(values, masses, 0.0 if self._whole else scale)
        spelt = values if self._whole else one_spelling(values, scale)
        values, places = np.unique(spelt, return_inverse=True)
        return values, np.asarray(np.bincount(places, masses), np.float64)

    def _convolved(self, first: Masses, second: Masses) -> Masses:
        (x, p), (y, q) = first, second
        step = (math.gcd(step_of(x), step_of(y)) or 1) if self._whole else 0
        rows, columns = ((v[-1] - v[0]) / step + 1 if step else math.inf for v in (x, y))
        pairs, dense = len(x) * len(y), rows + columns <= LONGEST_LATTICE
        if pairs <= MOST_PAIRS and (not dense or min(rows * columns / 500, rows + columns) > pairs):
            scale = min(max(x[-1], y[-1]), -min(x[0], y[0]))  # Of what may cancel.
            return self._merged(np.add.outer(x, y).ravel(), np.outer(p, q).ravel(), max(scale, 0))
        if not dense:
            raise TooLongError
        a, b = _on_lattice(first, step), _on_lattice(second, step)
        if rows * columns > max(self._budget, 2**21) and min(rows, columns) > 2**7:
            self.transformed, masses = True, _by_transform(a, a if first is second else b)
        else:
            self._budget -= rows * columns
            masses = np.zeros(len(a) + len(b) - 1)
            for i, j in itertools.product(range(0, len(a), _RUN), range(0, len(b), _RUN)):
                if a[i : i + _RUN].max() * b[j : j + _RUN].max() > self._least / _RUN:
                    piece = np.convolve(a[i : i + _RUN], b[j : j + _RUN])
                    masses[i + j : i + j + len(piece)] += piece
        return x[0] + y[0] + step * np.arange(len(masses)), masses


def mixed_sums(products: Sequence[tuple[float, Masses, Masses]]) -> Masses:
    """The sums of two draws, each with a weight, as one list."""
    size, start = sum(len(a[0]) * len(b[0]) for _, a, b in products), 0
    values, masses = np.empty(size), np.empty(size)
    for weight, *lists in products:
        (x, p), (y, q) = sorted(lists, key=lambda listed: len(listed[0]))
        cells, shape = slice(start, start := start + len(x) * len(y)), (len(x), len(y))
        np.add.outer(x, y, out=values[cells].reshape(shape))
        np.multiply.outer(weight * p, q, out=masses[cells].reshape(shape))
    return in_order(values, masses)


def _on_lattice(listed: Masses, step: int) -> Floats:
    values, masses = listed
    return np.asarray(np.bincount(((values - values[0]) / step).astype(np.int64), masses), float)


def _by_transform(a: Floats, b: Floats) -> Floats:
    from scipy import fft

    length = len(a) + len(b) - 1
    size = fft.next_fast_len(length + _PADDING, real=True)
    spectrum = fft.rfft(a, size)
    return _denoised(fft.irfft(spectrum * (spectrum if a is b else fft.rfft(b, size)), size))[
        :length
    ]


def _denoised(masses: Floats) -> Floats:
    """A transform's masses, with 0 for those within its noise, which shows in the negative ones."""
    negative = masses[masses < 0]
    noise = -8 * np.quantile(negative[:: len(negative) // 4096 + 1], 0.1) if len(negative) else 0
    return np.where(masses > noise, masses, 0)


def compound_by_transform(
    term: Masses, count: ListedCount, low: int, high: int, *, damped: bool
) -> Masses:
    """A compound sum's masses from `low` to `high`, for whole values.

    Unless it is `damped`, there must be no mass outside that range; if it is, none below 0.
    """
    from scipy import fft

    size = fft.next_fast_len((high - low + 1) * (3 if damped else 1) + _PADDING, real=True)
    rate = math.log(_WRAPPED) / size if damped else 0.0
    cells = np.bincount((term[0] % size).astype(np.int64), term[1] * np.exp(rate * term[0]), size)
    masses = _denoised(fft.irfft(count.generating_function(fft.rfft(cells)), size))
    values = np.arange(low, high + 1)
    return values.astype(np.float64), masses[values % size] * np.exp(-rate * values)
