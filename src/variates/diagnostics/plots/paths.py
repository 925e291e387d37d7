"""The running counts of a process's paths."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from variates.basics.array_types import Floats
from variates.basics.titles import title_of
from variates.diagnostics.plots.layers import TITLE_WIDTH, Layer, Style
from variates.simulation.processes.paths import Paths

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PATHS = 50
_MOST_STEPS = 5000
_MOST_TICKS = 500


def plot_paths(paths: Paths, ax: "Axes | None", label: str | None, style: Style) -> "Axes":
    """The body of `Paths.plot`."""
    layer = Layer(ax, "Paths", label, style)
    _draw_paths(layer, paths)
    return layer.finish({"loc": "upper left"}) if len(paths) else layer.ax


def plot_process(
    process: object,
    sample: Callable[[], Paths],
    mean: tuple[Floats, Floats],
    ax: "Axes | None",
    label: str | None,
    style: Style,
) -> "Axes":
    """The body of `PoissonProcess.plot`. It draws its paths once the arguments are accepted."""
    layer = Layer(ax, title_of(process, TITLE_WIDTH), label, style)
    _draw_paths(layer, sample())
    layer.add(layer.ax.plot(*mean, "--", color="black")[0], "mean")
    return layer.finish({"loc": "upper left"})


def _draw_paths(layer: Layer, paths: Paths) -> None:
    ax, shown = layer.ax, min(len(paths), _MOST_PATHS)
    role = (
        "path"
        if len(paths) == 1
        else f"{shown} of " * (shown < len(paths)) + f"{len(paths):,} paths"
    )
    for index in range(shown):
        times = paths[index]
        steps = np.arange(0, len(times), len(times) // _MOST_STEPS + 1)
        x, y = np.r_[0, times[steps], paths.horizon], np.r_[0, steps + 1, len(times)]
        defaults = {"drawstyle": "steps-post", "alpha": max(shown**-0.5, 0.25)}
        if not index:
            colour = layer.draw(role, x, y, **defaults).get_color()
        else:
            ax.plot(x, y, color=colour)[0].update(defaults | layer.style)
        if len(paths) == 1 and len(times) <= _MOST_TICKS:
            layer.add(ax.plot(times, 0 * times, "|", color=colour, markersize=14)[0], "events")
    ax.set(xlabel="time", ylabel="events so far")
    layer.show("x", 0, paths.horizon or 1)
    ax.locator_params(axis="y", integer=True)
