"""Inversion for any discrete distribution, from a list of its values."""

from collections.abc import Callable

import numpy as np

from variates.basics.array_types import Array, DType, Floats
from variates.basics.cached import cached
from variates.samplers.drivers.transform import FixedSampler
from variates.samplers.tables.finite import sequential_search
from variates.samplers.tables.guide_table import GuideTable


class ListedInversion(FixedSampler):
    """Inversion over the bulk of a distribution; uniforms beyond it go to `settle`, which is exact.

    `tabulate()` gives the values, the cdf just below the first, and the cdf at each. It is called
    on first use. The search is by a guide table, or up from the lowest value if `sequential`.
    """

    def __init__(
        self,
        tabulate: Callable[[], tuple[Array, float, Floats]],
        settle: Callable[[Floats], Floats],
        dtype: DType,
        *,
        sequential: bool = False,
    ) -> None:
        self._tabulate, self._settle, self._dtype = tabulate, settle, dtype
        self._sequential = sequential
        if sequential:
            self._block = self._tables[0]._block

    @cached
    def _tables(self) -> tuple[FixedSampler, Array]:
        """A search that gives 0 or the last index outside the bulk, and the values by index."""
        values, below, cdf = self._tabulate()
        steps = np.concatenate(([below], cdf, [1.0]))
        search = sequential_search(steps) if self._sequential else GuideTable(steps)
        return search, np.pad(values.astype(self._dtype), 1)

    def _transform(self, uniforms: Floats, out: Array) -> None:
        search, values = self._tables
        places = np.empty(len(out), np.int64)
        search._transform(uniforms, places)
        values.take(places, out=out, mode="clip")
        if len(out) and (places.min() == 0 or places.max() == len(values) - 1):
            beyond = (places == 0) | (places == len(values) - 1)
            out[beyond] = self._settle(uniforms[beyond])

    def _prepare(self) -> None:
        _ = self._tables
