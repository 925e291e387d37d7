"""The cdf of a sum straight from its Fourier transforms, for one too rough to be tabulated.

Use it with NumPy's warnings off.
"""

import math
from typing import NamedTuple

import numpy as np

from variates.basics.array_types import Floats
from variates.numerics.convolution import gridding
from variates.numerics.convolution.fourier import FourierSum, Window

_MOST_AHEAD = 0.7  # Of a window's reach: how far past its edge the next one is aimed.


class _Stretch(NamedTuple):
    """A window's density and its integral. Their grids leave out a constant `level`."""

    window: Window
    density: Floats
    integral: Floats
    level: float

    def pdf(self, x: Floats) -> Floats:
        window = self.window
        values = gridding.read(self.density, x / window.step) + self.level
        return np.maximum(values, 0) * np.exp(window.log_scale - window.theta * x)

    def area(self, x: Floats) -> Floats:
        """From the window's low end."""
        low, theta, x = self.window.low, self.window.theta, np.append(x, self.window.low)
        scales = np.exp(self.window.log_scale - theta * x)
        ripples = gridding.read(self.integral, x / self.window.step) * scales
        lengths = -np.expm1(-theta * (x - low)) / theta if theta else x - low
        return np.asarray(ripples - ripples[-1] + self.level * scales[-1] * lengths)[:-1]


def _stretch(window: Window) -> _Stretch:
    assert window.spectrum is not None
    cells = 4 * len(window.spectrum)
    spectrum = np.append(0, window.spectrum[1:])
    slopes = 2j * np.pi / (cells * window.step) * np.arange(len(spectrum)) - window.theta
    slopes[0] = 1
    grids = (gridding.coefficients(each, cells) for each in (spectrum, spectrum / slopes))
    density, integral = grids
    level = window.spectrum[0].real / cells
    return _Stretch(window._replace(spectrum=None), density, integral, level)


class FourierCdf:
    """Windows side by side, from the bulk outwards until the tails are faint or pass `ends`.

    Attributes:
        edges: Where the windows meet.
        total: The probability in them all. The functions are shares of it.
    """

    def __init__(self, source: FourierSum, ends: tuple[float, float], reach: float) -> None:
        start = min(max(source.bulk(reach)[0], ends[0]), ends[1])
        first = source.window(start)
        lower, upper = (_outwards(source, first, start, ends[k], 2 * k - 1) for k in (0, 1))
        windows = [*lower[::-1], first, *upper]
        self._stretches = [_stretch(window) for window in windows]
        self.edges = np.array([windows[0].low, *(window.high for window in windows)])
        pairs = zip(self._stretches, self.edges[1:, None], strict=True)
        self._areas = np.maximum([stretch.area(high)[0] for stretch, high in pairs], 0)
        self.total = float(self._areas.sum())

    def __call__(self, name: str, x: Floats) -> Floats:
        """The `pdf`, `cdf` or `sf`."""
        inside = x.clip(self.edges[0], self.edges[-1])
        owners, values = self.edges[1:-1].searchsorted(inside), np.empty(len(x))
        for k in np.unique(owners).tolist():
            stretch, own = self._stretches[k], owners == k
            if name == "pdf":
                values[own] = stretch.pdf(inside[own]) * (inside == x)[own]
                continue
            area = stretch.area(inside[own]).clip(0, self._areas[k])
            below, above = self._areas[:k].sum(), self._areas[k + 1 :].sum()
            values[own] = below + area if name == "cdf" else above + (self._areas[k] - area)
        return values / self.total


def _outwards(source: FourierSum, last: Window, aim: float, end: float, sign: int) -> list[Window]:
    """The windows on one side of `last`, each cut to start where the one before stops."""
    windows: list[Window] = []
    while sign * (end - (edge := last.high if sign > 0 else last.low)) > 0:
        shrinking = edge / aim if source.positive and sign < 0 else 1.0
        aim = edge + _MOST_AHEAD * (edge - aim) * shrinking
        last = source.window(aim)
        if last.spectrum is None or not last.low <= edge <= last.high:
            last = source.window(aim := edge)
        last = last._replace(low=edge) if sign > 0 else last._replace(high=edge)
        if last.spectrum is None or not last.high - last.low > math.ulp(edge):
            break
        windows.append(last)
    return windows
