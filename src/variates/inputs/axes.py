"""The one place where Matplotlib is imported."""

from typing import TYPE_CHECKING

from variates.inputs.numbers import describe

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def get_axes(ax: "Axes | None" = None, *, projection: str | None = None) -> "Axes":
    """`ax` itself, or the axes of a new figure."""
    try:
        from matplotlib.axes import Axes
    except ImportError as error:
        raise ImportError(
            "plots need Matplotlib, which is in the 'plot' extra: pip install 'variates[plot]'"
        ) from error
    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(layout="constrained").add_subplot(projection=projection)
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be Matplotlib axes or None, got {describe(ax)}")
    return ax
