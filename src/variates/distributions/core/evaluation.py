"""From users' arguments to the hooks: NaN, points outside the support, blocks and broadcasting."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals, Shape
from variates.basics.float_limits import LARGEST
from variates.inputs.parameters import refuse_unless

Hook: TypeAlias = Callable[[Floats], Floats]

# What each function is below the support, and above it.
OUTSIDE = {
    "cdf": (0.0, 1.0),
    "sf": (1.0, 0.0),
    "logcdf": (-math.inf, 0.0),
    "logsf": (0.0, -math.inf),
    "pdf": (0.0, 0.0),
    "pmf": (0.0, 0.0),
    "logpdf": (-math.inf, -math.inf),
    "logpmf": (-math.inf, -math.inf),
}
QUANTILES = ("ppf", "isf")

_BLOCK = 2**15  # Points a hook gets at once, so that its temporaries stay in cache.


def at_point(hook: Hook, x: float, broadcasts: bool) -> float:
    """A hook at one point that it can take."""
    with np.errstate(all="ignore"):
        # A bare float64 acts as an array, at a fraction of the cost.
        value = hook(np.float64(x)) if broadcasts else hook(np.array([x]))[0]  # type: ignore[arg-type]
        return float(value) + 0.0


def at_points(name: str, hook: Hook, x: Floats, ends: tuple[Reals, Reals], batch: Shape) -> Floats:
    """One of the functions in `OUTSIDE`, at any points."""
    (below, above), (low, high) = OUTSIDE[name], ends
    closed = below == above  # A density has its own value at the upper end; a tail does not.

    first, last = np.maximum(low, -LARGEST), np.minimum(high, LARGEST)

    def evaluate(x: Floats) -> Floats:
        reached = x >= first
        inside = reached & (x <= last if closed else x < high)
        if inside.all():
            return _on_all(hook, x, batch)
        if reached.all():  # As when some counts are at the top of their support.
            rest = np.full(x.shape, above)
        else:  # `take` has no branch to mispredict, as `where` and boolean indices do.
            rest = np.where(np.isnan(x), np.nan, np.take((below, above), x >= high))
        return _on_some(hook, x, inside, rest, np.clip(0.0, low, high), batch)

    return _in_blocks("x", evaluate, x, batch)


def at_levels(name: str, hook: Hook, q: Floats, ends: tuple[Reals, Reals], batch: Shape) -> Floats:
    """One of the `QUANTILES`, at any probabilities."""
    at_zero, at_one = ends if name == "ppf" else ends[::-1]
    all_inside = q.size == 0 or (q.min() > 0 and q.max() < 1)
    if not all_inside:
        refuse_unless(~((q < 0) | (q > 1)), "q must be a probability from 0 to 1", q)

    def evaluate(q: Floats) -> Floats:
        if all_inside:
            return np.clip(_on_all(hook, q, batch), *ends)
        rest = np.where(q == 0, at_zero, np.where(q == 1, at_one, np.nan))
        return np.clip(_on_some(hook, q, (q > 0) & (q < 1), rest, 0.5, batch), *ends)

    return _in_blocks("q", evaluate, q, batch)


def shaped(value: Reals, batch: Shape) -> Reals:
    """A Python number, or an array of the parameters' shape."""
    if batch:
        return np.array(np.broadcast_to(value, batch))
    return value.item() if isinstance(value, np.ndarray | np.generic) else value


def _in_blocks(name: str, evaluate: Hook, x: Floats, batch: Shape) -> Floats:
    with np.errstate(all="ignore"):
        if batch:
            try:
                shape = np.broadcast_shapes(np.shape(x), batch)
            except ValueError:
                raise ValueError(
                    f"{name} must broadcast with the parameters' shape {batch}, "
                    f"got shape {np.shape(x)}"
                ) from None
            return evaluate(np.broadcast_to(x, shape))
        flat, out = x.reshape(-1), np.empty(x.size)
        for start in range(0, x.size, _BLOCK):
            out[start : start + _BLOCK] = evaluate(flat[start : start + _BLOCK])
        return out.reshape(x.shape)


def _on_all(hook: Hook, x: Floats, batch: Shape) -> Floats:
    return np.array(np.broadcast_to(hook(x), x.shape)) if batch else hook(x)


def _on_some(
    hook: Hook, x: Floats, inside: Bools, rest: Floats, filler: Reals, batch: Shape
) -> Floats:
    if batch:
        return np.where(inside, hook(np.where(inside, x, filler)), rest)
    if (which := np.flatnonzero(inside)).size:
        rest[which] = hook(x.take(which))
    return rest
