"""The base of the distributions that have both atoms and a density."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar, cast

import numpy as np

from variates.basics.array_types import Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution, summary_of
from variates.distributions.core.gateway import operations
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.core.signatures import of_points, typed_as
from variates.distributions.core.tails import log_difference
from variates.distributions.core.typevars import Name, Numbers, Real
from variates.distributions.kinds.with_atoms import WithAtoms
from variates.inputs.class_calls import ABSENT, bad_call, checks_own_call
from variates.numerics.moments.continuous import Summary
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import UnavailableError, require
from variates.samplers.core.sampler import Sampler
from variates.samplers.drivers.transform import QuantileInversion
from variates.sources.core.source import BELOW_ONE

_TAIL_LEFT_OUT = 2.0**-20
_LONGEST_TABLE = 2**16


class _BetweenAtoms(QuantileInversion):
    """Inversion whose |F(x) − u| is at most `error`, except on the atoms, which are exact."""

    def __init__(self, invert: Callable[[Floats], Floats], error: float) -> None:
        super().__init__(invert)
        self.error = error


class MixedDistribution(WithAtoms[Name, Real, Floats, Real]):
    """A distribution whose probability is shared between atoms and a density."""

    _METHODS: ClassVar[MethodTable] = {
        "inversion": lambda distribution: QuantileInversion(distribution._invert)
    }

    @typed_as(of_points)
    @checks_own_call
    def pdf(self, x: Numbers) -> Reals:
        """The density of the rest. Its integral and the atoms' masses add up to 1."""
        if x is ABSENT or not isinstance(self, MixedDistribution):
            raise bad_call(MixedDistribution, self, "pdf")
        return self._evaluate("pdf", self._pdf, x)

    @typed_as(of_points)
    @checks_own_call
    def logpdf(self, x: Numbers) -> Reals:
        """The logarithm of `pdf`, finite where that underflows."""
        if x is ABSENT or not isinstance(self, MixedDistribution):
            raise bad_call(MixedDistribution, self, "logpdf")
        return self._evaluate("logpdf", self._logpdf, x)

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        def total(low: Floats, high: Floats) -> Floats:
            atoms, log_weight, _, _ = self._decomposition
            masses = atoms._log_between(low, high) + log_weight if atoms else -np.inf
            return np.logaddexp(self._log_integral(low, high), masses)

        low = np.where(closed, np.nextafter(low, -np.inf), low)
        return log_difference(self._function, self._middle, low, high, total)

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        return operations.as_mixture(cast(Distribution, self))._support_within(low, high)

    @cached
    def _summary(self) -> Summary:
        return summary_of(operations.as_mixture(cast(Distribution, self)))

    def _interpolation(self) -> Sampler:
        """The atoms are picked exactly, and the density's own table serves between them."""
        atoms, _, density, log_share = self._decomposition
        if density is None:
            raise UnavailableError("it needs some probability outside the atoms")
        if atoms is None:
            return density.sampler("interpolation")
        with np.errstate(all="ignore"):
            require(self._steps is not None, f"it needs at most {_LONGEST_TABLE:,} likely atoms")
        error = (density.sampler("interpolation").error or 0) * np.exp(log_share)
        return _BetweenAtoms(partial(self._invert, method="interpolation"), float(error))

    def _invert(self, u: Floats, method: str = "inversion") -> Floats:
        """The first x at which the cdf is above U, finite at 0 too."""
        if self._ends[0] == -np.inf:
            u = np.where(u == 0, SMALLEST_UNIFORM, u)
        x, bulk = np.empty(len(u)), np.abs(u - 0.5) < 0.5 - _TAIL_LEFT_OUT
        with np.errstate(all="ignore"):
            bulk &= self._steps is not None
            if bulk.any():
                x[bulk] = self._invert_bulk(u[bulk], method)
            rest = u[~bulk]
            x[~bulk] = self._search(lambda x, i: self._function("cdf", x) > rest[i], len(rest))
        return x

    @cached
    def _steps(self) -> tuple[Floats, Floats, Floats, Floats] | None:
        """The bulk's atoms, the cdf before and at each, and the atoms' share of it before each."""
        atoms, log_weight, density, _ = self._decomposition
        if atoms is None or density is None:
            return None
        try:
            low, high = self.ppf(_TAIL_LEFT_OUT), self.isf(_TAIL_LEFT_OUT)
            values, masses = self._atoms(low, high, _LONGEST_TABLE)
        except TooManyAtomsError:
            return None
        after = np.maximum.accumulate(self._function("cdf", values))
        points = np.append(np.nextafter(low, -np.inf), values)
        share = np.exp(log_weight) * atoms._function("cdf", points)
        padded = np.concatenate(([-np.inf], values, [np.inf]))
        return padded, np.append(after - masses, 2), after, share

    def _invert_bulk(self, u: Floats, method: str) -> Floats:
        """Between two atoms, only the continuous side rises, and its own inverse finds x."""
        _, _, density, log_share = self._decomposition
        assert self._steps is not None and density is not None
        values, before, after, share = self._steps
        place = after.searchsorted(u, "right")
        x, between = values[place + 1], np.flatnonzero(u < before[place])
        place = place[between]
        levels = (u[between] - share[place]) / np.exp(log_share)
        inner = np.empty(len(place))
        density.sampler(method)._transform(np.clip(levels, 0, BELOW_ONE), inner)
        x[between] = np.clip(inner, values[place], values[place + 1])
        return x


MIXED_METHODS: MethodTable = {
    **MixedDistribution._METHODS,
    "interpolation": MixedDistribution._interpolation,
}
