"""The density of a tabulated term plus a discrete one: a weighted sum of shifted copies."""

import math

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import kernel
from variates.numerics.convolution.panels import (
    ANCHOR,
    HIGH,
    LOW,
    NOTHING,
    TOP,
    locate,
    rebased,
    value_in,
)
from variates.numerics.quadrature.rules import NODES

_NEGLIGIBLE = 38.0  # In logs, beside the largest term.


def log_shifted(
    values: Floats, logs: Floats, panels: Floats, anchors: Floats, offsets: Floats
) -> Floats:
    """Its log at a row of offsets from each anchor, for sorted atoms with these log masses."""
    out = np.empty(offsets.shape)
    # Atoms below these would leave the table far behind.
    x, top = anchors[:, None] + offsets, panels[-1, ANCHOR] + panels[-1, HIGH]
    firsts = values.searchsorted(x - top - 1e-9 * (np.abs(x) + abs(top)))
    _shift(values.copy(), logs.copy(), firsts, panels, anchors.copy(), offsets, out)
    return out


@kernel
def _shift(
    values: Floats,
    logs: Floats,
    firsts: Ints,
    panels: Floats,
    anchors: Floats,
    offsets: Floats,
    out: Floats,
) -> None:
    for row in range(len(anchors)):
        for n in range(NODES):
            top, total = NOTHING, 1.0
            for atom in range(firsts[row, n], len(values)):
                k = locate(panels, anchors[row], offsets[row, n], values[atom])
                offset = rebased(anchors[row], offsets[row, n], panels[k, ANCHOR], values[atom])
                if k == 0 and offset < panels[k, LOW]:
                    break
                beyond = k == len(panels) - 1 and offset > panels[k, HIGH]
                if beyond or logs[atom] + panels[k, TOP] < max(top - _NEGLIGIBLE, NOTHING / 4):
                    continue
                term = logs[atom] + value_in(panels, k, offset)
                if term > top:
                    top, total = term, total * math.exp(top - term)
                total += math.exp(term - top)
            out[row, n] = top + math.log(total)
