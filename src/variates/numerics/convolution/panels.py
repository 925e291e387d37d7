"""A function as a row of polynomials, one for each panel, and how to read it.

A panel is a range of offsets from an anchor, all of one sign. The anchors are the points where the
function is not smooth, and its peaks, so offsets far finer than the floats there keep their digits.
Over orders of magnitude the variable is the log of the offset, in which a power law is straight.
"""

import functools
import math

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.quadrature.rules import NODES, lobatto

# The columns of a table. SPAN is log(HIGH / LOW) for a panel in logs, and otherwise 0. TOP is the
# largest value, and TERMS is how many of the Chebyshev coefficients from SERIES on are in use.
ANCHOR, LOW, HIGH, SPAN, TOP, TERMS, SERIES = range(7)

NOTHING = -1e300  # The log of 0, kept finite for the sake of the polynomials.
BESIDE = 1e-305  # An offset that stands for one side of the anchor.
ROUNDING = 2.0**-50  # Anchors that add up to within this share of another's place meet it.


@functools.cache
def to_values() -> Floats:
    """The matrix that takes rows of Chebyshev coefficients to values at the nodes."""
    return np.asarray(np.polynomial.chebyshev.chebvander(2 * lobatto()[0] - 1, NODES - 1).T)


@functools.cache
def to_series() -> Floats:
    """The matrix that takes rows of values at the nodes to Chebyshev coefficients."""
    return np.ascontiguousarray(np.linalg.inv(to_values()), np.float64)


def nodes_of(panels: Floats) -> Floats:
    """A row of offsets for each panel, both ends included."""
    low, high, span = panels[:, LOW, None], panels[:, HIGH, None], panels[:, SPAN, None]
    shares = lobatto()[0]
    offsets: Floats = np.where(span, low * np.exp(span * shares), low + (high - low) * shares)
    offsets[:, 0] = np.where(low[:, 0], low[:, 0], BESIDE)
    offsets[:, -1] = np.where(high[:, 0], high[:, 0], -BESIDE)
    return offsets


def values_at(panels: Floats, x: Floats) -> Floats:
    """The function at points. Beyond the table it is `NOTHING`."""
    out = np.empty(len(x))
    _evaluate(panels, np.array(x, np.float64), out)
    return out


@inline
def rebased(anchor: float, offset: float, first: float, second: float) -> float:
    """The offset of anchor + offset from first + second."""
    if abs(first) < abs(second):
        first, second = second, first
    gap = (anchor - first) - second
    return offset if abs(gap) <= ROUNDING * abs(first) else gap + offset


@kernel
def locate(panels: Floats, anchor: float, offset: float, shift: float) -> int:
    """The last panel that, moved by `shift`, starts at or below anchor + offset; or the first."""
    first, last = 0, len(panels) - 1
    while first < last:
        middle = (first + last + 1) >> 1
        if rebased(anchor, offset, panels[middle, ANCHOR], shift) >= panels[middle, LOW]:
            first = middle
        else:
            last = middle - 1
    return first


@kernel
def value_in(panels: Floats, k: int, offset: float) -> float:
    """Panel k's polynomial at an offset, or at the panel's nearer end."""
    low, high, span = panels[k, LOW], panels[k, HIGH], panels[k, SPAN]
    offset = min(max(offset, low), high)
    share = math.log(offset / low) / span if span else (offset - low) / (high - low)
    twice, last, second = 4 * share - 2, 0.0, 0.0
    for j in range(SERIES + int(panels[k, TERMS]) - 1, SERIES, -1):
        last, second = twice * last + (panels[k, j] - second), last
    return float(0.5 * twice * last - second + panels[k, SERIES])


@kernel
def _evaluate(panels: Floats, x: Floats, out: Floats) -> None:
    for i in range(len(x)):
        k = locate(panels, 0.0, x[i], 0.0)
        offset = x[i] - panels[k, ANCHOR]
        outside = (k == 0 and offset < panels[k, LOW]) or (
            k == len(panels) - 1 and offset > panels[k, HIGH]
        )
        out[i] = NOTHING if outside else value_in(panels, k, offset)
