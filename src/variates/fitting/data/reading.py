"""The arguments of `fit`, checked and turned into observations."""

import math
from collections.abc import Iterable, Mapping
from typing import TypeAlias

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats
from variates.fitting.data.observations import Observations
from variates.inputs.columns import boolean_column, exact_column, number_column
from variates.inputs.numbers import describe, real_number
from variates.inputs.parameters import refuse_unless

Column: TypeAlias = Iterable[object]
Window: TypeAlias = tuple[float | None, float | None]

_CHANCE_DIVISOR = 10  # With fewer distinct values, a common divisor may be chance.


@attrs.frozen(eq=False)
class Records:
    """Each value's closed interval, in the user's order. Exact data have `lower is upper`."""

    lower: Floats
    upper: Floats
    weights: Floats | None
    window: tuple[float, float]
    integer_type: bool

    def observations(self, discrete: bool) -> Observations:
        """The data as counts, or as measurements."""
        lower, upper, (low, high) = self.lower, self.upper, self.window
        if discrete:
            holds = np.ceil(lower) <= np.floor(upper)
            refuse_unless(holds, "data must be whole numbers for a discrete family", lower)
            if lower is not upper:
                lower, upper = np.ceil(lower), np.floor(upper)
            low, high = float(np.ceil(low)) - 1, float(np.floor(high))
        return Observations.between(lower, upper, self.weights, (low, high), discrete)

    def look_like_counts(self) -> bool:
        """Whether the values are whole, and are not bins, signed floats, or rounded to a step."""
        ends = np.concatenate([self.lower, self.upper])
        ends = ends[np.isfinite(ends)]
        if not np.all((ends == np.floor(ends)) & (np.abs(ends) < 2**53)):
            return False
        exact = np.unique(self.lower[self.lower == self.upper]).astype(np.int64)
        if not len(exact) or (exact[0] < 0 and not self.integer_type):
            return False
        return len(exact) < _CHANCE_DIVISOR or bool(np.gcd.reduce(exact) == 1)


def read_records(
    data: Column,
    weights: Column | None,
    censored: Column | None,
    upper: Column | None,
    truncated: Window | None,
) -> Records:
    """Check the columns against each other, and drop the values that have no weight."""
    typed = exact_column("data", data)
    lower = highs = typed.astype(np.float64, copy=False)
    if upper is None:
        refuse_unless(np.isfinite(lower), "data must be finite, unless upper is given", lower)
    else:
        highs = _beside(lower, "upper", number_column("upper", upper))
        refuse_unless(lower <= highs, "data must be at most upper", lower, highs)
        finite = (lower < math.inf) & (highs > -math.inf)
        refuse_unless(finite, "data must be below inf, and upper above -inf", lower, highs)
    if censored is not None:
        marked = _beside(lower, "censored", boolean_column("censored", censored))
        highs = np.where(marked & (lower == highs), math.inf, highs)
    counts, unused = None, np.zeros(len(lower), bool)
    if weights is not None:
        counts = _beside(lower, "weights", number_column("weights", weights))
        valid = (counts >= 0) & (counts < math.inf)
        refuse_unless(valid, "weights must be finite frequencies, 0 or more", counts)
        unused = counts == 0
    if unused.all():
        weighted = " with a weight above 0" * (len(lower) > 0)
        raise ValueError(f"data must hold at least one value{weighted}, got none")
    low, high = window = _window(truncated)
    inside = (highs >= low) & (lower <= high)
    refuse_unless(inside | unused, f"data must be inside truncated=({low:g}, {high:g})", lower)
    if counts is not None and unused.any():
        lower, highs, counts = lower[~unused], highs[~unused], counts[~unused]
    highs = lower if np.array_equal(lower, highs) else highs
    return Records(lower, highs, counts, window, typed.dtype.kind == "i")


def _beside(data: Floats, name: str, column: Array) -> Array:
    if len(column) != len(data):
        raise ValueError(
            f"{name} must have one entry for each of the {len(data):,} values of data, "
            f"got {len(column):,}"
        )
    return column


def _window(truncated: object) -> tuple[float, float]:
    if truncated is None:
        return -math.inf, math.inf
    ends = []
    if isinstance(truncated, Iterable) and not isinstance(truncated, str | Mapping):
        ends = list(truncated)
    if len(ends) != 2:
        raise TypeError(
            "truncated must be a pair (low, high), with None for an open end, "
            f"got {describe(truncated)}"
        )
    low, high = (
        default if end is None else real_number("each end of truncated", end, finite=False)
        for end, default in zip(ends, (-math.inf, math.inf), strict=True)
    )
    if not low < high:
        raise ValueError(f"truncated must have low below high, got ({low:g}, {high:g})")
    return low, high
