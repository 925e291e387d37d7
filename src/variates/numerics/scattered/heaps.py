"""Values that heap on round numbers. Their sums coincide, and so are far heavier than others."""

import math
from collections.abc import Sequence

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.numerics.convolution.lists import Masses

_ROUND = np.outer(10.0 ** np.arange(-12, 16), [1, 2, 2.5, 5]).ravel()
_SAMPLE = 2**11
_SIEVED, _SIEVE_CELLS, _DEPTH = 2**7, 2**16, 4
_CANDIDATES = 2**9  # Times the values that each is tried on.
_MOST_FOUND = 4
_HARMONICS = 2.0 ** np.arange(12)


def heaped_periods(lists: Sequence[Masses], step: float, unit: float) -> Floats:
    """The spacings at which the values line up more than chance would have it, in order.

    Those tried are the round numbers, and the spacings of long lists.
    """
    offsets = np.concatenate([x - x[p.argmax()] for x, p in lists])
    if not offsets.any():
        return np.empty(0)
    masses = np.concatenate([p for _, p in lists])[offsets != 0]
    every = len(masses) // _SAMPLE + 1
    offsets, masses = offsets[offsets != 0][::every], masses[::every] / masses[::every].sum()
    gaps = [np.diff(x).min() for x, _ in lists if len(x) > 2**6]
    periods = np.union1d(_ROUND * unit, gaps[:: len(gaps) // 16 + 1])
    periods = periods[
        (periods > max(1.5 * step, 1e-11 * np.abs(offsets).max()))
        & (periods < np.abs(offsets).max())
    ]
    # The mode may itself be off the lattice, so the phases need only agree with each other.
    turns = np.outer(1 / periods, offsets)
    phases = np.where(np.abs(turns) > 0.9, np.exp(2j * np.pi * (turns % 1)), 0)
    chance = 3 * np.sqrt(masses @ masses)
    return np.asarray(periods[np.abs(phases @ masses) > np.clip(chance, 0.05, 0.3)])


def hidden_periods(lists: Sequence[Masses], least: float) -> Floats:
    """Spacings from `least` up, round or not, at which the values nearly line up.

    Prices that were converted to another currency have one. The gaps between such values line up
    too, as do the gaps between those, and they are small enough for every frequency to be tried.
    """
    offsets = np.unique(np.abs(np.concatenate([x - x[p.argmax()] for x, p in lists])))[1:]
    if not len(offsets):
        return offsets
    levels = [offsets[:: len(offsets) // _SIEVED + 1]]
    while len(levels) < _DEPTH and len(levels[-1]) > 4:
        levels.append(np.sort(np.diff(levels[-1])))
    pooled, found = np.concatenate(levels), list[float]()
    for level in levels:
        if (size := float(np.quantile(level, 0.75))) < least:
            break
        for peak in _peaks(level[level <= size] / size)[: _CANDIDATES // len(levels[0])].tolist():
            frequency = _sharpened(peak / size, size, pooled)
            aligned = np.cos(2 * np.pi * frequency * offsets).mean()
            if aligned > min(max(4 / math.sqrt(len(offsets)), 0.3), 0.8):
                found.append(frequency)
    lowest = list[float]()
    for frequency in sorted(found):
        if all(abs(math.remainder(frequency, known)) > 1e-3 * known for known in lowest):
            lowest.append(frequency)
    periods = np.sort(1 / np.outer(lowest[:_MOST_FOUND], _HARMONICS), axis=None)
    return periods[periods > least]


def _peaks(values: Floats) -> Floats:
    """The frequencies at which values up to 1 line up, the best first."""
    places = np.rint(values * (_SIEVE_CELLS / 4)).astype(np.int64)
    heights = np.fft.rfft(np.bincount(places, minlength=_SIEVE_CELLS)).real / len(values)
    # Rounding to the cells spoils the highest frequencies, and any values line up at the lowest.
    heights = (heights * (np.minimum.accumulate(heights) < 0.3))[: _SIEVE_CELLS // 4]
    middle = heights[1:-1]
    peaks = 1 + np.flatnonzero((middle > heights[2:]) & (middle >= heights[:-2]) & (middle > 0.3))
    return np.asarray(peaks[np.argsort(-heights[peaks], kind="stable")] / 4)


def _sharpened(frequency: float, size: float, values: Floats) -> float:
    """From a frequency at which the values up to a size line up, to one at which all do."""
    while size < 4 * values.max():
        trials, size = frequency + np.linspace(-0.25, 0.25, 33) / size, 4 * size
        turns = np.outer(trials, values[values <= size])
        frequency = float(trials[np.cos(2 * np.pi * turns).sum(axis=1).argmax()])
    return frequency


def are_multiples(values: Floats, period: float) -> Bools:
    """To within rounding."""
    turns = values / period
    return np.abs(turns - np.rint(turns)) <= 2.0**-48 * np.abs(turns)
