"""The compiled functions of a `PanelTable`. Those named `to_*` overwrite their points."""

import math
from typing import TypeAlias

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.compiled.intrinsics import unsigned

_MOST_STEPS = 200

# The columns of `Panels`, then the mass below each panel and from it up, and a guide to the first.
Columns: TypeAlias = tuple[Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Ints]


@inline
def _panel_of(x: float, left: Floats) -> int:
    """The last panel that starts at or before x, or else the first."""
    panel, span = 0, left.size
    while span > 1:
        half = span >> 1
        panel += half * (left[unsigned(panel + half)] <= x)
        span -= half
    return panel


@inline
def _share(terms: Floats, panel: int, s: float) -> tuple[float, float]:
    """The share of a panel's mass within s of an end, and its derivative."""
    mean = slope = 0.0
    for k in range(terms.shape[1] - 1, -1, -1):
        slope = slope * s + mean
        mean = mean * s + terms[unsigned(panel), unsigned(k)]
    return s * mean, mean + s * slope


@inline
def _shares(x: float, panel: int, columns: Columns) -> tuple[float, float]:
    """The shares of a panel's mass below and above x, each worked out from the nearer end."""
    left, right, power = columns[0][panel], columns[1][panel], columns[5][panel]
    width = right - left
    if power > 0:
        share = (right / x if math.isinf(left) else (x - left) / width) ** power
        return share, 1 - share
    if power < 0:
        share = (left / x if math.isinf(right) else (right - x) / width) ** -power
        return 1 - share, share
    from_left = x - left <= right - x
    for _ in range(2):
        terms, distance = (columns[3], x - left) if from_left else (columns[4], right - x)
        share = min(max(_share(terms, panel, distance / width)[0], 0.0), 1.0)
        lower, upper = (share, 1 - share) if from_left else (1 - share, share)
        if share <= 0.9:  # Otherwise the rest would lose digits, so the other end is tried.
            break
        from_left = not from_left
    return lower, upper


@inline
def density_at(x: float, columns: Columns) -> float:
    """The density of the table."""
    panel = _panel_of(x, columns[0])
    left, right, power = columns[0][panel], columns[1][panel], columns[5][panel]
    width = right - left
    if not left <= x <= right:
        return 0.0
    if math.isinf(width):
        slope, width = abs(power) * ((right if power > 0 else left) / x) ** abs(power), abs(x)
    elif power != 0:
        slope = abs(power) * ((x - left if power > 0 else right - x) / width) ** (abs(power) - 1)
    elif x - left <= right - x:
        slope = _share(columns[3], panel, (x - left) / width)[1]
    else:
        slope = _share(columns[4], panel, (right - x) / width)[1]
    density: float = max(slope, 0.0) * columns[2][panel] / width
    return density


@kernel
def to_densities(points: Floats, _: bool, columns: Columns) -> None:
    for i in range(points.size):
        points[i] = density_at(points[i], columns)


@kernel
def to_tails(points: Floats, upper: bool, columns: Columns) -> None:
    left, right, mass, _, _, _, below, above, _ = columns
    for i in range(points.size):
        x = points[i]
        panel = _panel_of(x, left)
        if x <= left[panel] or x >= right[panel]:
            edge = panel + (x >= right[panel])
            points[i] = above[edge] if upper else below[edge]
            continue
        lower_share, upper_share = _shares(x, panel, columns)
        if upper:
            points[i] = min(above[panel + 1] + mass[panel] * upper_share, above[panel])
        else:
            points[i] = min(below[panel] + mass[panel] * lower_share, below[panel + 1])


@kernel
def _solve(terms: Floats, panel: int, share: float) -> float:
    """The s that holds this share: Newton's method, in a bracket, from a quadratic's root."""
    first: float = terms[panel, 0]
    if terms.shape[1] == 1 or share == 0:
        return share
    s = 2 * share / (first + math.sqrt(max(first * first + 4 * (1 - first) * share, 0.0)))
    if terms.shape[1] == 2:
        return s
    low, high = 0.0, 1.0
    for _ in range(_MOST_STEPS):
        held, slope = _share(terms, panel, s)
        low, high = (s, high) if held < share else (low, s)
        step = (held - share) / slope
        if abs(held - share) <= 1e-9 * s * slope and abs(step) <= 1e-9 * s:
            return s - step
        if held > 2 * share or 0 < 2 * held < share:  # Near a zero the share is like a power.
            step = s - s * (share / held) ** (held / (s * slope))
        s = s - step if low < s - step < high else (low + high) / 2
        if not low < s < high:
            break
    return s


@inline
def place(panel: int, lower_share: float, upper_share: float, columns: Columns) -> float:
    """The point of a panel that has these shares of its mass below and above it."""
    left, right, power = columns[0][panel], columns[1][panel], columns[5][panel]
    width = right - left
    if power > 0:
        s = lower_share ** (1 / power)
        x = right / s if math.isinf(left) else left + width * s
    elif power < 0:
        s = upper_share ** (-1 / power)
        x = left / s if math.isinf(right) else right - width * s
    elif columns[3].shape[1] == 1:
        x = left + width * lower_share if lower_share <= 0.5 else right - width * upper_share
    elif lower_share <= upper_share:
        x = left + width * _solve(columns[3], panel, lower_share)
    else:
        x = right - width * _solve(columns[4], panel, upper_share)
    result: float = min(max(x, left), right)
    return result


@inline
def panel_at(q: float, columns: Columns) -> int:
    """The first panel at whose right end the cdf is q or more."""
    below, guide = columns[6], columns[8]
    cell = unsigned(int(q * (guide.size - 2)))
    low, high = guide[cell], guide[cell + unsigned(1)]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if below[unsigned(middle + 1)] < q else (low, middle)
    result: int = low
    return result


@inline
def quantile(q: float, columns: Columns) -> float:
    """The smallest x with cdf ≥ q."""
    mass, below, above = columns[2], columns[6], columns[7]
    panel = panel_at(q, columns)
    lower, upper = q - below[panel], below[panel + 1] - q
    if q > 0.75 and upper > 0:  # 1 − q is exact, and the sums from the top are the finer ones.
        upper = max((1 - q) - above[panel + 1], 0.0)
        lower = max(above[panel] - (1 - q), 0.0)
    return place(panel, lower / mass[panel], upper / mass[panel], columns)


@kernel
def to_quantiles(points: Floats, upper: bool, columns: Columns) -> None:
    mass, below, above = columns[2], columns[6], columns[7]
    for i in range(points.size):
        q = points[i]
        if not upper:
            points[i] = quantile(q, columns)
            continue
        panel, last = 0, mass.size - 1
        while panel < last:
            middle = (panel + last) >> 1
            panel, last = (middle + 1, last) if above[middle + 1] > q else (panel, middle)
        lower, higher = above[panel] - q, q - above[panel + 1]
        if q > 0.75 and higher > 0:
            lower, higher = max((1 - q) - below[panel], 0.0), max(below[panel + 1] - (1 - q), 0.0)
        points[i] = place(panel, lower / mass[panel], higher / mass[panel], columns)
