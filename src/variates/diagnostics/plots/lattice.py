"""Successive uniforms of a source as points in a square or a cube."""

import math
from typing import TYPE_CHECKING, cast

import numpy as np

from variates.basics.array_types import Floats
from variates.diagnostics.plots.layers import Layer, checked_style
from variates.diagnostics.rewinding import Rewindable
from variates.inputs.axes import get_axes
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import whole_number
from variates.inputs.sizes import require_memory
from variates.sources.core.source import UniformSource
from variates.sources.resolve import SourceLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from mpl_toolkits.mplot3d import Axes3D

_CELLS = 64  # Along each edge of the cube; this finds planes with coefficients up to about 30.
_ELEVATION = math.radians(20)
_BYTES_A_POINT = 200


@explains_keywords
def lattice_plot(
    source: SourceLike,
    dim: int | None = None,
    *,
    size: int | float = 5000,
    ax: "Axes | None" = None,
    label: str | None = None,
    **style: object,
) -> "Axes":
    """Plot overlapping pairs or triples of uniforms, which for an LCG lie on a lattice.

    If the triples fall on a few planes, as RANDU's do, the cube is turned to show them edge on.
    A quasi-random source shows the first coordinates of its points. It needs the `plot` extra.

    Args:
        source: Anything that `source=` takes. It is not moved, unless it cannot be copied.
        dim: 2 or 3. The default is 3, or 2 if `ax` is flat or the source's points have two
            coordinates.
        size: The number of points.
        ax: The Matplotlib axes to draw on, with `projection="3d"` for triples, or None for a new
            figure.
        label: The points' name in a legend.
        **style: Matplotlib's arguments for the points, such as `color` or `markersize`.

    Examples:
        >>> vt.lattice_plot(vt.LCG.randu(1)).get_title()
        'LCG.randu(1)'
    """
    size = whole_number("size", size, 1)
    require_memory(size * _BYTES_A_POINT, f"size {size}")
    style = checked_style(style)
    held = Rewindable(source)
    uniforms = held.same_uniforms()
    dim = None if dim is None else whole_number("dim", dim, 2, 3)
    if ax is not None:
        room = 3 if get_axes(ax).name == "3d" else 2
        if dim not in (None, room):
            raise ValueError(
                f"dim must be {room} for these axes, got {dim}; "
                "triples need projection='3d', and pairs need flat axes"
            )
        dim = room
    dim = dim or (2 if uniforms._dimension == 2 else 3)
    axes = get_axes(ax, projection="3d" if dim == 3 else None)
    points, names = _points(uniforms, dim, size)
    distinct = len(np.unique(points[:, 0]))  # A short cycle gets larger dots.
    layer, dot = Layer(axes, held.label, label, style), np.clip(180 / math.sqrt(distinct), 1, 8)
    layer.draw("points", *points.T, linestyle="none", marker=".", markersize=dot, markeredgewidth=0)
    axes.set(xlabel=names[0], ylabel=names[1], xlim=(0, 1), ylim=(0, 1))
    if dim == 2:
        axes.set_aspect("equal")
    else:
        axes.set(zlabel=names[2], zlim=(0, 1), proj_type="ortho")
        axes.set(xticks=[0, 0.5, 1], yticks=[0, 0.5, 1], zticks=[0, 0.5, 1])
        axes.grid(False)
        cube = cast("Axes3D", axes)
        cube.set_box_aspect((1, 1, 1), zoom=0.92)
        cube.view_init(*_viewpoint(points))
    named = layer.earlier or label is not None
    return layer.finish({"loc": "upper right", "markerscale": 8 / dot} if named else None)


def _points(source: UniformSource, dim: int, size: int) -> tuple[Floats, list[str]]:
    width = source._dimension or 0
    if width >= dim:
        points = np.array([source.random(width)[:dim] for _ in range(size)])
        return points, [f"coordinate {n + 1}" for n in range(dim)]
    windows = np.lib.stride_tricks.sliding_window_view(source.random(size + dim - 1), dim)
    return windows, ["$U_n$", "$U_{n+1}$", "$U_{n+2}$"]


def _viewpoint(points: Floats) -> tuple[float, float]:
    """The elevation and azimuth, in degrees, that look along the most marked planes, if any."""
    counts = np.histogramdd(points, _CELLS, [(0, 1)] * 3)[0]
    power = np.abs(np.fft.fftn(counts)) ** 2 / len(points)
    power[0, 0, 0] = 0
    if power.max() < 30:  # For random points each power is exponential with mean 1.
        return math.degrees(_ELEVATION), -60.0
    peak = np.array(np.unravel_index(power.argmax(), power.shape))
    a, b, c = ((peak + _CELLS // 2) % _CELLS - _CELLS // 2).tolist()
    flat = math.hypot(a, b)
    elevation = min(_ELEVATION, math.atan2(flat, abs(c)) / 2)
    turn = math.acos(-c * math.tan(elevation) / flat) if flat else 1.0
    return math.degrees(elevation), math.degrees(math.atan2(b, a) + turn)
