"""Calls to SciPy that raise no warning, and that can be given a limited time."""

import math
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.bridge.reading import is_discrete
from variates.distributions.bridge.recipes import Recipe

# How far a total may be from 1, and a discrete cdf from the sums of its masses.
TOLERANCE = 1e-9
SECONDS = 10.0

_BRIEF = 0.05
_FILTERS = threading.RLock()  # Threads that restore the filters out of turn leave them changed.


class TooSlowError(Exception):
    """The time is up. It is no `ValueError`, which the numerics would take for a bad point."""


@contextmanager
def quiet() -> Iterator[None]:
    """Silence SciPy and NumPy."""
    with _FILTERS, warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


class Caller:
    """The functions of the distribution that a recipe builds."""

    def __init__(self, recipe: Recipe) -> None:
        self._recipe, self._deadline = recipe, math.inf
        with quiet():
            self.built = recipe.build()
            low, high = recipe.function(self.built, "support")()
        self.support = float(low), float(high)
        self.is_discrete = is_discrete(self.built)

    def has_formula(self, name: str) -> bool:
        """Whether a function has a formula, and is not SciPy's sum, integral or difference."""
        return self._recipe.has_formula(self.built, name)

    @contextmanager
    def limited(self) -> Iterator[None]:
        """Allow so much processor time, which a busy machine does not use up by waiting."""
        self._deadline = time.thread_time() + SECONDS
        try:
            yield
        finally:
            self._deadline = math.inf

    def __call__(self, name: str, x: Floats) -> Floats:
        """A function at a 1-d array of points."""
        if self._deadline == math.inf:
            return self._values(name, x)
        values, start, step = np.empty(len(x)), 0, 4
        while start < len(x):
            before = time.thread_time()
            values[start : start + step] = self._values(name, x[start : start + step])
            now, start = time.thread_time(), start + step
            brief = now - before < _BRIEF
            # Points differ in cost, so only a forecast far past the deadline counts.
            forecast = 0 if brief else (now - before) * max(len(x) - start, 0) / step / 4
            if now + forecast > self._deadline:
                raise TooSlowError(f"its {name} is too slow to tabulate in {SECONDS:g} seconds")
            step *= 8 if now - before < _BRIEF / 8 else 2 if brief else 1
        return values

    def _values(self, name: str, x: Floats) -> Floats:
        """NaN stands where a formula raises, as some do on overflow."""
        if time.thread_time() > self._deadline:
            raise TooSlowError(f"its {name} is too slow to tabulate in {SECONDS:g} seconds")
        try:
            with quiet():
                return np.array(self._recipe.function(self.built, name)(x), np.float64)
        except ArithmeticError:
            if len(x) <= 1:
                return np.full(len(x), np.nan)
        return np.concatenate([self._values(name, half) for half in np.array_split(x, 2)])


def require_agreement(
    x: Floats, theirs: Floats, ours: Floats, what: str, limit: float = TOLERANCE
) -> None:
    """Raise unless SciPy's cdf is what its density or its masses give."""
    misses = np.nan_to_num(np.abs(theirs - ours), nan=np.inf)
    if misses.max(initial=0) > limit:
        at = misses.argmax()
        raise ValueError(
            f"its cdf disagrees with its {what} at x = {x[at]:.10g}: {theirs[at]:.12g} against "
            f"{ours[at]:.12g}, and the limit is {limit:g}"
        )


def probe_levels() -> Floats:
    """The probabilities at whose quantiles a distribution is checked."""
    tail = np.geomspace(1e-10, 1e-2, 17)
    return np.concatenate((tail, (np.arange(1, 128) + 0.382) / 129.5, 1 - tail[::-1]))
