"""A distribution given that it falls in an interval."""

import math
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Bools, Floats, Reals
from variates.basics.cached import cached
from variates.distributions.composite import log_depth
from variates.distributions.composite.mixture.weighted_parts import (
    MixedParts,
    WeightedParts,
    parts_from_logs,
    parts_of,
)
from variates.distributions.composite.operands import (
    FromLogs,
    FromTable,
    Unary,
    is_discrete,
    log_probability,
    typed_ends,
)
from variates.distributions.composite.transform.scaling import mapped
from variates.distributions.composite.truncation.far_tails import far_masses, for_interval
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution, summary_of
from variates.distributions.core.part import (
    MOST_ATOMS,
    Decomposition,
    TooManyAtomsError,
)
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.moments.continuous import Summary
from variates.numerics.quadrature.weighted_points import WeightedPoints
from variates.samplers.core.limits import affordable, patience, stuck, too_large_to_count
from variates.samplers.core.sampler import Envelope, Sampler
from variates.samplers.drivers.filtered import Filtered

_LONGEST_TABLE = 2**16
_LOG_LIKELY = -25.0  # Dividing by a probability above this loses no mass to underflow.


@attrs.frozen(slots=False, repr=False)
class Truncated(FromLogs, Unary):
    """The result of `truncate`. `low` and `high` are the ends of what is left of the support.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | Inverts the cdf between its values at the two ends | always | 1 |
    | `rejection` | Draws from the whole distribution until a value falls inside | under $10^6$ uniforms a variate | its own, over the interval's probability |
    | `interpolation` | A polynomial table of the inverse cdf | a density, with up to 65,536 likely atoms | 1 |

    `"auto"` is `inversion`, or `interpolation` where that would have to search a continuous cdf.
    """  # noqa: E501

    _PLAIN_NAME: ClassVar[str] = "truncated distribution"

    base: Distribution
    low: float
    high: float

    def __repr__(self) -> str:
        ends = zip(("low", "high"), self.support(), self.base._ends, strict=True)
        given = ", ".join(f"{name}={end!r}" for name, end, own in ends if end != own)
        return f"{self.base._as_operand()}.truncate({given})"

    def _support(self) -> tuple[Reals, Reals]:
        return typed_ends(self, self.low, self.high)

    @cached
    def _inner(self) -> Distribution:
        return for_interval(self.base, self.low, self.high)

    @cached
    def _log_total(self) -> float:
        return log_probability(self._inner, self.low, self.high)

    def _deeper(self) -> AbstractContextManager[None]:
        return log_depth.down_to(log_depth.needed() + self._log_total)

    def _log_between(self, low: Floats, high: Floats, closed: bool | Bools = False) -> Floats:
        closed, low = closed | (low < self.low), np.maximum(low, self.low)
        with self._deeper():
            logs = self._inner._log_between(low, np.minimum(high, self.high), closed)
        return np.minimum(logs - self._log_total, 0)

    def _log_lower(self, x: Floats) -> Floats:
        return self._log_between(np.full(len(x), self.low), x, True)

    def _log_upper(self, x: Floats) -> Floats:
        return self._log_between(x, np.full(len(x), self.high))

    def _log_mass(self, x: Floats) -> Floats:
        return np.minimum(self._inner._function("logpmf", x) - self._log_total, 0)

    def _logpmf(self, x: Floats) -> Floats:
        return self._log_mass(x)

    def _logpdf(self, x: Floats) -> Floats:
        with self._deeper():
            return self._inner._function("logpdf", x) - self._log_total

    def _support_within(self, low: float, high: float) -> tuple[float, float] | None:
        return self.base._support_within(max(low, self.low), min(high, self.high))

    def _snap_to_atoms(self, x: Floats) -> Floats:
        return self.base._snap_to_atoms(x)

    @property
    def _has_inexact_atoms(self) -> bool:
        return self.base._has_inexact_atoms

    @property
    def _atom_scale(self) -> float:
        return self.base._atom_scale

    def _breakpoints(self) -> Floats:
        points = self.base._breakpoints()
        return points[(points > self.low) & (points < self.high)]

    @cached
    def _peak_hints(self) -> Floats:
        return np.unique(np.append(self.base._peak_hints.clip(self.low, self.high), self._middle))

    @cached
    def _truncated_parts(self) -> MixedParts | None:
        """A truncated mixture, as a mixture of its truncated parts."""
        if not isinstance(self.base, WeightedParts | MixedDistribution):
            return None
        low, high, (parts, _, logs) = self.low, self.high, parts_of(self.base)
        with np.errstate(all="ignore"):
            held = [i for i, part in enumerate(parts) if part._support_within(low, high)]
            shares = [logs[i] + log_probability(parts[i], low, high) for i in held]
            return MixedParts(parts_from_logs([parts[i].truncate(low, high) for i in held], shares))

    @cached
    def _summary(self) -> Summary:
        if (parts := self._truncated_parts) is not None:
            return summary_of(parts)
        return self.base._summary_within(self.low, self.high) or super()._summary

    @property
    def _weighted_points(self) -> WeightedPoints | None:
        points = self.base._weighted_points
        return points and points.within(self.low, self.high, math.exp(self._log_total))

    def _affine(self, times: float, over: float, plus: float) -> Distribution | None:
        if self._on_integers or isinstance(self, ContinuousDistribution):
            return None
        ends = sorted(end * times / over + plus for end in (self.low, self.high))
        return mapped(self.base, times, over, plus).truncate(*ends)

    def _rejection(self) -> Sampler:
        candidates = self.base.sampler()
        with np.errstate(all="ignore"):
            attempts = np.exp(-log_probability(self.base, self.low, self.high))
        cost = candidates._width or 2
        sampler = Filtered(
            candidates,
            lambda x: (x >= self.low) & (x <= self.high),
            patience(affordable(attempts * cost)),
            lambda source, failures: stuck("rejection", source, failures * cost),
        )
        if not isinstance(self, MixedDistribution):  # The base, scaled to meet this one.
            name, bound = "pmf" if is_discrete(self) else "pdf", float(attempts)
            sampler._envelope = Envelope(
                bound, lambda x: bound * self.base._function(name, x), candidates._take
            )
        return sampler


class DiscreteTruncated(FromTable, Truncated, DiscreteDistribution):
    """A `Truncated` discrete distribution."""

    _METHODS: ClassVar[MethodTable] = {
        "inversion": TABLE_METHODS["inversion"],
        "rejection": Truncated._rejection,
    }

    _log_mass = Truncated._log_mass

    @property
    def _on_integers(self) -> bool:
        return self.base._on_integers

    @cached
    def _table(self) -> Categorical | None:
        if self._log_total < _LOG_LIKELY:
            return far_masses(self._inner, self.low, self.high, _LONGEST_TABLE)
        try:
            values, masses = self._inner._atoms(self.low, self.high, _LONGEST_TABLE)
        except TooManyAtomsError:
            return None
        return Categorical(masses / masses.max(), values)

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        if self._table is not None:
            return self._table._atoms(low, high, most)
        if self._truncated_parts is not None:
            return self._truncated_parts._atoms(low, high, most)
        if self._on_integers and not isinstance(self.base, Categorical):
            return super()._atoms(low, high, most)
        values = self.base._atoms(max(low, self.low), min(high, self.high), most)[0]
        return values, self._function("pmf", values)

    def _require_samplable(self) -> None:
        if not self._fits_counts:
            raise too_large_to_count(self)


class MixedTruncated(Truncated, MixedDistribution):
    """A `Truncated` distribution that had both atoms and a density."""

    _METHODS: ClassVar[MethodTable] = {
        **MixedDistribution._METHODS,
        "rejection": Truncated._rejection,
        "interpolation": MixedDistribution._interpolation,
    }

    def _preferred_methods(self) -> Iterable[str]:
        atoms, _, density, _ = self._decomposition
        quick = density is None or (atoms is not None and density._inverts_quickly)
        return ("inversion",) if quick else ("interpolation", "inversion")

    @cached
    def _decomposition(self) -> Decomposition:
        assert self._truncated_parts is not None
        return self._truncated_parts._decomposition

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        assert self._truncated_parts is not None
        return self._truncated_parts._atoms(low, high, most)
