"""A law given that it falls in an interval."""

from collections.abc import Iterable
from typing import Any, ClassVar

import attrs
import numpy as np

from variates.distributions.base import Distribution
from variates.distributions.composite.blend import Blend, MixedBlend, parts_from_logs
from variates.distributions.composite.far_intervals import far_masses, focused
from variates.distributions.composite.parts import FromLogs, FromTable, is_discrete, typed_ends
from variates.distributions.continuous.base import ContinuousDistribution
from variates.distributions.discrete.base import DiscreteDistribution
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.tables import TABLE_METHODS
from variates.distributions.mixed import MixedDistribution, Sides
from variates.distributions.sampling import MethodTable
from variates.distributions.structure import MOST_ATOMS, Grade, TooManyAtomsError, summary_of
from variates.numerics.arrays import Array, Floats, Reals
from variates.numerics.cached import cached
from variates.numerics.tail_moments import Summary
from variates.samplers.base import Envelope, Sampler
from variates.samplers.filtered import Filtered
from variates.samplers.limits import affordable, patience, stuck, too_large_to_count

_LONGEST_TABLE = 2**16
_LOG_LIKELY = -25.0  # Dividing by a probability above this loses no mass to underflow.


@attrs.frozen(slots=False, repr=False)
class Truncated(FromLogs, Distribution[Any, Any, Any]):
    """The result of `truncate`. `low` and `high` are the ends of what is left of the support.

    | Method | How it works | Valid | Uniforms |
    |---|---|---|---|
    | `inversion` | Inverts the cdf between its values at the two ends | always | 1 |
    | `rejection` | Draws from the whole law until a value falls inside | under $10^6$ uniforms a variate | the law's own, over the interval's probability |
    | `interpolation` | A polynomial table of the inverse cdf | a density, with up to 65,536 likely atoms | 1 |

    `"auto"` is `inversion`, or `interpolation` where that would have to search a continuous cdf.
    """  # noqa: E501

    _PLAIN_NAME: ClassVar[str] = "truncated law"

    law: Any
    low: float
    high: float

    def __repr__(self) -> str:
        ends = zip(("low", "high"), self.support(), self.law._ends, strict=True)
        given = ", ".join(f"{name}={end!r}" for name, end, own in ends if end != own)
        return f"{self.law._as_operand()}.truncate({given})"

    @property
    def _depth(self) -> int:
        return int(self.law._depth) + 1

    @property
    def _density_grade(self) -> Grade:
        return Grade(self.law._density_grade)

    def _support(self) -> tuple[Reals, Reals]:
        return typed_ends(self, self.low, self.high)

    @cached
    def _inner(self) -> Any:
        return focused(self.law, self.low, self.high)

    @cached
    def _log_total(self) -> float:
        return log_probability(self._inner, self.low, self.high)

    def _log_between(self, low: Floats, high: Floats, closed: Reals = False) -> Floats:
        closed, low = closed | (low < self.low), np.maximum(low, self.low)
        logs = self._inner._log_between(low, np.minimum(high, self.high), closed)
        shares: Floats = np.minimum(logs - self._log_total, 0)
        return shares

    def _log_lower(self, x: Floats) -> Floats:
        return self._log_between(np.full(len(x), self.low), x, True)

    def _log_upper(self, x: Floats) -> Floats:
        return self._log_between(x, np.full(len(x), self.high))

    def _log_mass(self, x: Floats) -> Floats:
        logs: Floats = np.minimum(self._inner._function("logpmf", x) - self._log_total, 0)
        return logs

    def _logpmf(self, x: Reals) -> Reals:
        return self._log_mass(x)

    def _logpdf(self, x: Reals) -> Reals:
        return self._inner._function("logpdf", x) - self._log_total

    def _trimmed(self, low: float, high: float) -> tuple[float, float] | None:
        span: tuple[float, float] | None = self.law._trimmed(
            max(low, self.low), min(high, self.high)
        )
        return span

    def _breakpoints(self) -> Floats:
        points: Floats = self.law._breakpoints()
        return points[(points > self.low) & (points < self.high)]

    @cached
    def _landmarks(self) -> Floats:
        return np.unique(np.append(self.law._landmarks.clip(self.low, self.high), self._middle))

    @cached
    def _blend(self) -> MixedBlend | None:
        """A truncated mixture, as a mixture of its truncated parts."""
        if not isinstance(self.law, Blend):
            return None
        parts = zip(self.law._parts.laws, self.law._parts.logs, strict=True)
        with np.errstate(all="ignore"):
            held = [(law, log) for law, log in parts if law._trimmed(self.low, self.high)]
            logs = [log + log_probability(law, self.low, self.high) for law, log in held]
            laws = [law.truncate(self.low, self.high) for law, _ in held]
            return MixedBlend(parts_from_logs(laws, logs))

    @cached
    def _summary(self) -> Summary:
        return super()._summary if self._blend is None else summary_of(self._blend)  # type: ignore[misc]

    def _affine(self, times: float, over: float, plus: float) -> Any:
        from variates.distributions.composite.scaling import mapped

        if self._on_integers or isinstance(self, ContinuousDistribution):
            return None
        low, high = sorted(end * times / over + plus for end in (self.low, self.high))
        # An atom at an end must stay inside, however its new value is rounded.
        low, high = (
            e + side * 2.0**-49 * (abs(e) + abs(plus)) for e, side in ((low, -1), (high, 1))
        )
        return mapped(self.law, times, over, plus).truncate(low, high)

    def _rejection(self) -> Sampler[Any, Any]:
        candidates = self.law.sampler()
        with np.errstate(all="ignore"):
            attempts = np.exp(-log_probability(self.law, self.low, self.high))
        cost = candidates._width or 2
        sampler = Filtered(
            candidates,
            lambda x: (x >= self.low) & (x <= self.high),
            patience(affordable(attempts * cost)),
            lambda source, failures: stuck("rejection", source, failures * cost),
        )
        if not isinstance(self, MixedDistribution):  # The whole law, scaled to meet this one.
            name, bound = "pmf" if is_discrete(self) else "pdf", float(attempts)
            sampler._envelope = Envelope(
                bound, lambda x: bound * self.law._function(name, x), candidates._take
            )
        return sampler


def log_probability(law: Any, low: float, high: float) -> float:
    """log P(low ≤ X ≤ high)."""
    with np.errstate(all="ignore"):
        return float(law._log_between(np.array([low]), np.array([high]), True)[0])


class DiscreteTruncated(FromTable, Truncated, DiscreteDistribution[Any, Any, Any]):
    """A `Truncated` discrete law."""

    _METHODS: ClassVar[MethodTable] = {
        "inversion": TABLE_METHODS["inversion"],
        "rejection": Truncated._rejection,
    }

    _log_mass = Truncated._log_mass

    @property
    def _on_integers(self) -> bool:
        return bool(self.law._on_integers)

    def _respelled(self, x: Any) -> Any:
        return self.law._respelled(x)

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
        if self._blend is not None:
            return self._blend._atoms(low, high, most)
        if self._on_integers and not isinstance(self.law, Categorical):
            return super()._atoms(low, high, most)
        values = self.law._atoms(max(low, self.low), min(high, self.high), most)[0]
        return values, self.pmf(values)

    def _require_samplable(self) -> None:
        if not self._fits_counts:
            raise too_large_to_count(self)


class MixedTruncated(Truncated, MixedDistribution[Any]):
    """A `Truncated` law that had both atoms and a density."""

    _METHODS: ClassVar[MethodTable] = {
        **MixedDistribution._METHODS,
        "rejection": Truncated._rejection,
        "interpolation": MixedDistribution._interpolation,
    }

    def _preferred_methods(self) -> Iterable[str]:
        atoms, _, density, _ = self._sides
        quick = density is None or (atoms is not None and density._inverts_quickly)
        return ("inversion",) if quick else ("interpolation", "inversion")

    @cached
    def _sides(self) -> Sides:
        assert self._blend is not None
        return self._blend._sides

    def _atoms(self, low: float, high: float, most: int = MOST_ATOMS) -> tuple[Array, Floats]:
        assert self._blend is not None
        return self._blend._atoms(low, high, most)
