"""The result of `fit`, and its tables."""

import html
import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import attrs

from variates.basics.tables import Cells, figure, html_table, text_table
from variates.distributions.core.gateway import operations
from variates.distributions.core.typevars import SomeValue
from variates.fitting.data.observations import Observations
from variates.fitting.estimators.lookup import estimator_of
from variates.inputs.frames import data_frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PAGE_WIDTH = 100


class FitRow(NamedTuple):
    """One family's fit. If it has none, `distribution` is None and the figures are NaN.

    Attributes:
        family: The family's name.
        distribution: Its maximum-likelihood member.
        stderr: The standard error of each parameter that has a valid one, by name.
        loglik: The log-likelihood.
        aic: Akaike's information criterion; lower is better.
        bic: The Bayesian information criterion.
        ks: The Kolmogorov–Smirnov distance between the fitted cdf and the data's.
        p_value: The share of resamples with a distance as large, or None without resamples.
        note: Why there is no fit, or why a standard error is left out; else empty.
    """

    family: str
    distribution: SomeValue  # Which family, and so which parameters, depends on the data.
    stderr: dict[str, float]
    loglik: float = math.nan
    aic: float = math.nan
    bic: float = math.nan
    ks: float = math.nan
    p_value: float | None = None
    note: str = ""


@attrs.frozen(repr=False, eq=False)
class Ranking:
    """What `fit` found. It prints as a table, and shows as one in a notebook.

    Attributes:
        rows: A named tuple for each family, lowest AIC first, and then those that have no fit.
    """

    rows: tuple[FitRow, ...]
    _data: Observations

    @property
    def best(self) -> SomeValue:
        """The distribution with the lowest AIC. If no family has a fit, it raises `ValueError`."""
        if self.rows[0].distribution is None:
            raise ValueError("\n".join(["no family could be fitted:", *self._notes()]))
        return self.rows[0].distribution

    def to_pandas(self) -> SomeValue:
        """The rows as a pandas DataFrame, the same as `pandas.DataFrame(ranking.rows)`."""
        return data_frame(self.rows)

    def plot(
        self,
        top: int = 3,
        *,
        axes: "Sequence[Axes] | None" = None,
        label: str | None = None,
        **style: object,
    ) -> "Figure":
        """Draw the best few fits over a histogram, in a Q-Q plot, and over the empirical cdf.

        Censored data are shown by the Kaplan–Meier estimate, or Turnbull's for intervals. For
        truncated data the fits are truncated too. It needs the `plot` extra.

        Args:
            top: How many fits to draw.
            axes: Three Matplotlib axes to draw on, or None for a new figure.
            label: A name for the data in the legend.
            **style: Matplotlib's arguments for the fitted curves, such as `linewidth`.
        """
        _ = self.best
        fits = [row.distribution for row in self.rows if row.distribution is not None]
        return operations.plot_fits(fits, self._data, top, axes, label, style)

    def __repr__(self) -> str:
        notes = [textwrap.fill(note, _PAGE_WIDTH, subsequent_indent="  ") for note in self._notes()]
        return "\n".join([text_table(self._title(), self._cells(), 2), *[""][: len(notes)], *notes])

    def _repr_html_(self) -> str:
        notes = "".join(f"\n<li>{html.escape(note)}</li>" for note in self._notes())
        return html_table(self._title(), self._cells(), 2) + f"\n<ul>{notes}\n</ul>" * bool(notes)

    def _title(self) -> str:
        data = self._data
        kind = "discrete" if data.discrete else "continuous"
        parts = [f"Fits of {kind} families to {figure(data.size)} values"]
        if data.censored:
            parts.append(f"{figure(data.size - data.exact.total)} of them censored")
        if data.truncated:
            low, high = data.window
            parts.append(f"recorded from {figure(low + data.discrete)} to {figure(high)}")
        return ", ".join(parts)

    def _cells(self) -> Cells:
        tested = any(row.p_value is not None for row in self.rows)
        heading = ["family", "parameters ± standard errors", "loglik", "AIC", "BIC", "KS"]
        cells = [heading + ["p-value"] * tested]
        for row in self.rows:
            if row.distribution is None:
                cells.append([row.family, "no fit: see below", *[""] * (4 + tested)])
                continue
            scores = [f"{score:,.1f}" if abs(score) < 1e12 else figure(score) for score in row[3:6]]
            p_value = ["" if row.p_value is None else f"{row.p_value:.3g}"] * tested
            cells.append([row.family, _parameters(row), *scores, f"{row.ks:.3f}", *p_value])
        return cells

    def _notes(self) -> list[str]:
        families: dict[str, list[str]] = {}
        for row in self.rows:
            if row.note:
                families.setdefault(row.note, []).append(row.family)
        return [f"{', '.join(names)}: {note}" for note, names in families.items()]


def _parameters(row: FitRow) -> str:
    """Each parameter to the digits that its error, or else the spread, makes worth reading."""
    texts = []
    for name in estimator_of(type(row.distribution)).names:
        value, error = getattr(row.distribution, name), row.stderr.get(name)
        if value is not None:
            unit = error or (row.distribution.ppf(0.75) - row.distribution.ppf(0.25)) / 10
            ratio = abs(value / unit) if value and 0 < unit < math.inf else 1
            digits = min(max(math.ceil(math.log10(ratio)) + 1, 3 if error else 4), 15)
            texts.append(f"{name}={value:.{digits}g}" + (f" ± {error:.2g}" if error else ""))
    return ", ".join(texts)
