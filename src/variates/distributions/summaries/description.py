"""The result of `describe`."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from variates.basics.array_types import Reals
from variates.basics.tables import Cells, figure, html_table, text_table
from variates.basics.titles import title_of
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.typevars import Real

_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_MOST_COLUMNS = 6


class Description(Mapping[str, Real]):
    """A distribution's moments and percentiles. It prints as a table, and shows in a notebook.

    It is also a mapping from `"mean"`, `"std"`, `"skewness"`, `"kurtosis"`, `"min"`, `"1%"` and so
    on to `"99%"`, and `"max"`, so `pandas.Series(d.describe())` works.
    """

    def __init__(self, title: str, figures: dict[str, Real]) -> None:
        self._title, self._figures = title, figures

    def __getitem__(self, name: str) -> Real:
        return self._figures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        return text_table(self._title, self._cells())

    def _repr_html_(self) -> str:
        return html_table(self._title, self._cells())

    def _cells(self) -> Cells:
        shape = np.shape(self["mean"])
        shown = min(math.prod(shape), _MOST_COLUMNS)
        more = ["..."] * (math.prod(shape) > shown)
        places = [str([int(i) for i in np.unravel_index(n, shape)]) for n in range(shown)]
        rows = [[name, *map(figure, np.ravel(self[name])[:shown]), *more] for name in self]
        return [["statistic", *(places if shape else ["value"]), *more], *rows]


def description(d: Distribution) -> Description[Reals]:
    """`d.describe()`."""
    levels = np.reshape(_PERCENTILES, (-1, *[1] * len(d._batch))) / 100
    quantiles, (low, high) = d._function("ppf", levels), d.support()
    figures: dict[str, Reals] = {
        "mean": d.mean(),
        "std": d.std(),
        "skewness": d.skewness(),
        "kurtosis": d.kurtosis(),
        "min": low,
        **{
            f"{p}%": x if d._batch else float(x)
            for p, x in zip(_PERCENTILES, quantiles, strict=True)
        },
        "max": high,
    }
    return Description(title_of(d, 100), figures)
