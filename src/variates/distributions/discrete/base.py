"""The base of the laws whose values can be listed."""

import math
from typing import Any, ClassVar

import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.functions import Hook
from variates.distributions.sampling import MethodTable
from variates.distributions.typevars import Name, Numbers, of_points
from variates.numerics.arguments import real_array
from variates.numerics.arrays import Reals
from variates.samplers.base import Value, Values


class DiscreteDistribution(Distribution[Name, Value, Values]):
    """A law with a probability mass at each of its values."""

    _METHODS: ClassVar[MethodTable] = {}

    @of_points
    def pmf(self, x: Numbers) -> Reals:
        """The probability mass $P(X = x)$."""
        return self._evaluate("pmf", self._pmf, x)

    @of_points
    def logpmf(self, x: Numbers) -> Reals:
        """The logarithm of `pmf`, finite where that underflows."""
        return self._evaluate("logpmf", self._logpmf, x)

    @property
    def _on_integers(self) -> bool:
        return True

    @property
    def _dtype(self) -> Any:
        return np.int64 if self._on_integers else np.float64

    def _pmf(self, x: Reals) -> Reals:
        raise NotImplementedError

    def _logpmf(self, x: Reals) -> Reals:
        return np.log(self._pmf(x))

    def _evaluate(self, name: str, hook: Hook, x: Any) -> Reals:
        """The hooks of a law on the integers see only whole numbers."""
        if not self._on_integers:
            return super()._evaluate(name, hook, x)
        if type(x) in (int, float) and abs(x) < 2**53:
            whole: Reals = float(math.floor(x))
            if whole != x and name.endswith("pmf"):
                whole = -math.inf
        else:
            x = real_array("x", x)
            whole = np.floor(x)
            if name.endswith("pmf") and np.any(between := whole < x):
                whole = np.where(between, -np.inf, whole)
        return super()._evaluate(name, hook, whole)
