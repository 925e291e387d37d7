"""The largest or the smallest of independent draws from different distributions."""

import functools
from collections.abc import Sequence
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Floats, Reals
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.composite.operands import typed_ends
from variates.distributions.composite.order.selection import (
    ContinuousSelection,
    DiscreteSelection,
    MixedSelection,
    Selection,
)
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.special.logs import log1mexp
from variates.samplers.combinators.direct import DirectSampler
from variates.samplers.core.sampler import Sampler


@attrs.frozen(slots=False, repr=False)
class Extreme(Selection):
    """The result of `maximum`, if `largest`, or of `minimum`.

    The "inner" tail is the cdf of a maximum or the sf of a minimum, and is the operands' product.
    """

    _PLAIN_NAME: ClassVar[str] = "maximum or minimum"

    operands: tuple[Distribution, ...]
    largest: bool

    def __repr__(self) -> str:
        return f"{'maximum' if self.largest else 'minimum'}({', '.join(map(repr, self.operands))})"

    @property
    def _operands(self) -> Sequence[Distribution]:
        return self.operands

    def _support(self) -> tuple[Reals, Reals]:
        sides = zip(*(operand._ends for operand in self.operands), strict=True)
        return typed_ends(self, *map(max if self.largest else min, sides))

    def _each(self, name: str, x: Floats) -> Floats:
        return np.array([operand._function(name, x) for operand in self.operands])

    def _inner_tails(self, x: Floats) -> Floats:
        return self._each("logcdf" if self.largest else "logsf", x)

    def _log_tail(self, x: Floats, inner: bool) -> Floats:
        logs: Floats = self._inner_tails(x).sum(axis=0)
        if inner:
            return logs
        far, logs = logs > -UNDERFLOWING, log1mexp(logs)
        if far.any():  # Two operands are then never out there together.
            logs[far] = np.logaddexp.reduce(
                self._each("logsf" if self.largest else "logcdf", x[far])
            )
        return logs

    def _log_lower(self, x: Floats) -> Floats:
        return self._log_tail(x, inner=self.largest)

    def _log_upper(self, x: Floats) -> Floats:
        return self._log_tail(x, inner=not self.largest)

    def _logpdf(self, x: Floats) -> Floats:
        tails = self._inner_tails(x)
        return _log_one_decides(self._each("logpdf", x), tails, tails)

    def _logpmf(self, x: Floats) -> Floats:
        tails_before = self._inner_tails(np.nextafter(x, -np.inf))
        return _log_one_decides(self._each("logpmf", x), tails_before, self._inner_tails(x))

    def _direct(self) -> Sampler:
        pick = np.maximum if self.largest else np.minimum

        def combine(*draws: Array) -> Array:
            return functools.reduce(pick, draws)[:, 0]

        return DirectSampler([(o.sampler(), 1) for o in self.operands], combine, self._dtype)


def _log_one_decides(own: Floats, earlier: Floats, later: Floats) -> Floats:
    """log Σᵢ ownᵢ · Π earlierⱼ (j < i) · Π laterⱼ (j > i), from logs.

    With the tails on the two sides of an atom this is the step of their product, free of any
    subtraction. With equal tails it is the product's slope.
    """
    terms = own.copy()
    terms[1:] += earlier[:-1].cumsum(axis=0)
    terms[:-1] += later[:0:-1].cumsum(axis=0)[::-1]
    total: Floats = np.logaddexp.reduce(np.where(np.isnan(terms), -np.inf, terms))
    return total


class DiscreteExtreme(Extreme, DiscreteSelection):
    _METHODS: ClassVar[MethodTable] = {
        "direct": Extreme._direct,
        "inversion": TABLE_METHODS["inversion"],
    }


class ContinuousExtreme(Extreme, ContinuousSelection):
    _METHODS: ClassVar[MethodTable] = {"direct": Extreme._direct, **ContinuousSelection._METHODS}


class MixedExtreme(Extreme, MixedSelection):
    _METHODS: ClassVar[MethodTable] = {"direct": Extreme._direct, **MixedSelection._METHODS}
