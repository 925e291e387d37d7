"""Composition: the first uniform picks a part, and the next ones draw from it."""

import itertools
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Array, DType, Floats, Ints
from variates.basics.cached import cached
from variates.numerics.compiled.decorators import kernel
from variates.numerics.compiled.intrinsics import unsigned
from variates.samplers.core.sampler import BLOCK, Sampler, Variate
from variates.samplers.tables.guide_table import table_inversion
from variates.sources.core.source import UniformSource

_FEW_PARTS = 6
_LARGEST_BLOCK = 2**17
_MOST_UNIFORMS = 2**18
_VARIATES_A_PART = 2**9


class Composition(Sampler):
    """Draws from `parts[i]` for the first i at which `cdf[i]` is above the first uniform.

    If every part takes a fixed number of uniforms, or is such a composition itself, the stream
    is cut up as drawing one variate after another would. Otherwise each block of variates picks
    its parts first, and then each part draws its own.
    """

    def __init__(self, cdf: Floats, parts: Sequence[Sampler], dtype: DType) -> None:
        self._cdf, self._parts, self._dtype = cdf, parts, dtype
        self._ranges = list(itertools.pairwise([0.0, *cdf.tolist()]))
        self._pick = table_inversion(cdf)
        self._in_order = all(p._width or _is_tree(p) for p in parts)
        widths = {part._width for part in parts}
        if len(widths) == 1 and (width := widths.pop()):
            self._width = width + 1
        slowest = min(part._block for part in parts)
        wanted = min(max(BLOCK, _VARIATES_A_PART * len(parts)), _LARGEST_BLOCK)
        self._block = wanted if slowest >= BLOCK // 8 else slowest

    def _draw(self, source: UniformSource) -> Variate:
        value = self._parts[self._pick._draw(source)]._draw(source)
        return float(value) if self._dtype == np.float64 else value

    def _fill(self, source: UniformSource, out: Array, tally: Ints | None = None) -> None:
        block = self._block
        if self._in_order:
            block = max(1, min(block, _MOST_UNIFORMS // (self._width or self._tree.longest)))
        for start in range(0, len(out), block):
            span = slice(start, start + block)
            piece, costs = out[span], None if tally is None else tally[span]
            if self._width:
                uniforms = np.empty(len(piece) * self._width)
                source._fill(uniforms)
                self._transform(uniforms, piece)
                if costs is not None:
                    costs[:, 0] = self._width
            elif self._in_order:
                self._tree.fill(source, piece, costs)
            else:
                self._fill_part_by_part(source, piece, costs)

    def _transform(self, uniforms: Floats, out: Array) -> None:
        width = self._width or 1
        if width == 2 and len(self._parts) <= _FEW_PARTS:
            self._transform_few(uniforms, out)
            return
        picks = np.empty(len(out), np.int64)
        self._pick._transform(uniforms[::width].copy(), picks)
        _draw_in_groups(self._parts, picks, uniforms, np.arange(1, len(uniforms), width), out)

    def _transform_few(self, pairs: Floats, out: Array) -> None:
        """With few parts, one pass for each is quicker than sorting."""
        own, places = np.empty(len(out) + 1), np.empty(len(out) + 1, np.uint32)
        for part, (low, high) in zip(self._parts, self._ranges, strict=True):
            if count := _sift(pairs, low, high, own, places):
                values = np.empty(count, part._dtype)
                part._transform(own[:count], values)
                _scatter(values, places, out)

    def _fill_part_by_part(self, source: UniformSource, out: Array, tally: Ints | None) -> None:
        order, ends = _grouped(self._pick._take(source, len(out)), len(self._parts))
        for index in np.flatnonzero(np.diff(ends)).tolist():
            part, places = self._parts[index], order[ends[index] : ends[index + 1]]
            values = np.empty(len(places), part._dtype)
            costs = None if tally is None else np.ones((len(places), 2), np.int64)
            part._fill(source, values, costs)
            out[places] = values
            if tally is not None and costs is not None:
                tally[places] = costs + np.array([1, 0])

    @cached
    def _tree(self) -> "_Tree":
        return _Tree(self)

    def _prepare(self) -> None:
        for sampler in (self._pick, *self._parts):
            sampler._prepare()


def _is_tree(sampler: Sampler) -> bool:
    return isinstance(sampler, Composition) and sampler._in_order


class _Tree:
    """Nested compositions as arrays, to find where each variate's uniforms start."""

    def __init__(self, root: Composition) -> None:
        self._nodes: list[Sampler] = [root]
        levels, children = [1.0], []  # A node's level is its entry in its parent's cdf.
        for node in self._nodes:
            first = len(self._nodes)
            if isinstance(node, Composition) and not node._width:
                self._nodes.extend(node._parts)
                levels.extend(node._cdf)
            children.append((first, len(self._nodes)))
        self._levels, self._children = np.array(levels), np.array(children, np.int64)
        self._least = np.array([node._width or 0 for node in self._nodes], np.int64)
        most = self._least.copy()
        for index, (first, stop) in reversed(list(enumerate(children))):
            if first < stop:
                self._least[index] = 1 + self._least[first:stop].min()
                most[index] = 1 + most[first:stop].max()
        self.longest = int(most[0])

    def fill(self, source: UniformSource, out: Array, tally: Ints | None) -> None:
        size, least = len(out), int(self._least[0])
        uniforms = np.empty(size * self.longest)
        leaves, starts = np.empty(size, np.int64), np.empty(size, np.int64)
        tables = (self._levels, self._children, self._least)
        done = at = held = 0
        needed = least
        with source._lock:
            while done < size:  # Only the uniforms that are sure to be used are asked for.
                certain = needed + (size - done - 1) * least
                source._fill(uniforms[held:certain])
                held = certain
                done, at, needed = _walk(uniforms[:held], tables, leaves, starts, done, at)
        _draw_in_groups(self._nodes, leaves, uniforms, starts, out)
        if tally is not None:
            tally[:, 0] = np.diff(starts + self._least[leaves], prepend=0)


@kernel
def _walk(
    uniforms: Floats,
    tables: tuple[Floats, Ints, Ints],
    leaves: Ints,
    starts: Ints,
    done: int,
    at: int,
) -> tuple[int, int, int]:
    """Goes on until the uniforms run out, and says how many the variate under way needs."""
    levels, children, least = tables
    while done < leaves.size:
        node, here = 0, at
        while here + least[node] <= uniforms.size and children[node, 0] < children[node, 1]:
            node, last = children[node, 0], children[node, 1] - 1
            while node < last:
                middle = (node + last) >> 1
                passed = levels[middle] <= uniforms[here]
                node, last = (middle + 1, last) if passed else (node, middle)
            here += 1
        if here + least[node] > uniforms.size:
            return done, at, here + least[node]
        leaves[done], starts[done] = node, here
        done, at = done + 1, here + least[node]
    return done, at, at


def _draw_in_groups(
    parts: Sequence[Sampler], picks: Ints, uniforms: Floats, starts: Ints, out: Array
) -> None:
    """Variate i comes from `parts[picks[i]]`, and its uniforms begin at `starts[i]`."""
    order, ends = _grouped(picks, len(parts))
    bounds = ends.tolist()
    for index in np.flatnonzero(np.diff(ends)).tolist():
        part, places = parts[index], order[bounds[index] : bounds[index + 1]]
        own, values = np.empty(len(places) * (part._width or 1)), np.empty(len(places), part._dtype)
        _gather(uniforms, starts, places, own)
        part._transform(own, values)
        out[places] = values


def _grouped(picks: Ints, count: int) -> tuple[Ints, Ints]:
    """The places sorted by their picks, and where each pick's run starts and ends."""
    order, ends = np.empty(len(picks), np.int64), np.zeros(count + 2, np.int64)
    _counting_sort(picks, order, ends)
    return order, ends[:-1]


@kernel
def _counting_sort(picks: Ints, order: Ints, ends: Ints) -> None:
    for pick in picks:
        ends[unsigned(pick + 2)] += 1
    for i in range(1, ends.size):
        ends[i] += ends[i - 1]
    for place in range(picks.size):
        slot = unsigned(picks[place] + 1)
        order[unsigned(ends[slot])] = place
        ends[slot] += 1


@kernel
def _gather(uniforms: Floats, starts: Ints, places: Ints, own: Floats) -> None:
    width = own.size // places.size
    for j in range(width):
        for i in range(places.size):
            own[unsigned(i * width + j)] = uniforms[unsigned(starts[unsigned(places[i])] + j)]


@kernel
def _sift(pairs: Floats, low: float, high: float, own: Floats, places: Array) -> int:
    """Collects the pairs whose first uniform is in [low, high), with no branch to mispredict."""
    count = 0
    for i in range(pairs.size >> 1):
        u = pairs[unsigned(2 * i)]
        own[unsigned(count)], places[unsigned(count)] = pairs[unsigned(2 * i + 1)], i
        count += (low <= u) & (u < high)
    return count


@kernel
def _scatter(values: Array, places: Array, out: Array) -> None:
    for i in range(values.size):
        out[places[i]] = values[i]
