"""The product or the ratio of two independent draws, where that has no closed form."""

import math
from collections.abc import Iterator
from typing import ClassVar

import attrs
import numpy as np

from variates.basics.array_types import Array, Reals
from variates.basics.cached import cached
from variates.distributions.composite.mixture.weighted_parts import (
    Parts,
    WeightedParts,
    parts_from_logs,
)
from variates.distributions.composite.operands import is_continuous, typed_ends
from variates.distributions.composite.product import pieces
from variates.distributions.composite.product.moments import product_summary
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution, summary_of
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.distributions.kinds.discrete import DiscreteDistribution
from variates.distributions.kinds.mixed import MixedDistribution
from variates.distributions.kinds.table_methods import TABLE_METHODS
from variates.numerics.moments.continuous import Summary
from variates.samplers.combinators.direct import DirectSampler
from variates.samplers.core.limits import LARGEST_COUNT
from variates.samplers.core.sampler import Sampler


@attrs.frozen(slots=False, repr=False)
class Product(WeightedParts, Distribution):
    """`left * right`, or `left / right` if it `divides`.

    The support, the moments and the method `direct` come from the operands alone. The functions
    are set up on first use.
    """

    _PLAIN_NAME: ClassVar[str] = "product or ratio"

    left: Distribution
    right: Distribution
    divides: bool

    def __repr__(self) -> str:
        sign = "/" if self.divides else "*"
        return f"{self.left._as_operand()} {sign} {self.right._as_operand()}"

    def _as_operand(self) -> str:
        return f"({self!r})"

    @cached
    def _depth(self) -> int:
        return 1 + max(self.left._depth, self.right._depth)

    @cached
    def _on_integers(self) -> bool:
        return self.left._on_integers and self.right._on_integers and not self.divides

    @cached
    def _factor(self) -> Distribution:
        """What `left` is multiplied by."""
        return 1 / self.right if self.divides else self.right

    def _support(self) -> tuple[Reals, Reals]:
        corners = [x * y if x and y else 0.0 for x in self.left._ends for y in self._factor._ends]
        return typed_ends(self, min(corners), max(corners))

    @cached
    def _summary(self) -> Summary:
        moments = product_summary(summary_of(self.left), summary_of(self._factor))
        if math.isinf(moments.mean) and self._ends == (-math.inf, math.inf):
            pairs = (self.left, self._factor), (self._factor, self.left)
            if any(math.isinf(a.mean()) and b._ends[0] < 0 < b._ends[1] for a, b in pairs):
                return Summary(*[math.nan] * 5)  # The infinite mean comes with both signs.
        return moments

    @cached
    def _parts(self) -> Parts:
        with np.errstate(all="ignore"):
            held = [(piece, chance) for piece, chance in self._pieces() if chance > 0]
        return parts_from_logs([piece for piece, _ in held], [math.log(c) for _, c in held])

    def _pieces(self) -> pieces.Pieces:
        for left, left_share in _sides(self.left):
            for right, right_share in _sides(self.right):
                for piece, chance in self._times(left, right):
                    yield piece, chance * left_share * right_share

    def _times(self, left: Distribution, right: Distribution) -> pieces.Pieces:
        if is_continuous(left) and is_continuous(right):
            logs = pieces.multiplied_logs(_signed_logs(left), _signed_logs(right), self.divides)
            return pieces.from_logs(logs)
        if is_continuous(left):
            return pieces.atoms_by_density(1 / right if self.divides else right, left)
        if is_continuous(right):
            return pieces.atoms_by_density(left, 1 / right if self.divides else right)
        return pieces.atoms_by_atoms(left, right, self.divides)

    def _direct(self) -> Sampler:
        operation = np.divide if self.divides else np.multiply

        def combine(left: Array, right: Array) -> Array:
            result: Array = operation(left[:, 0], right[:, 0], dtype=np.float64) + 0.0
            if self._on_integers and (largest := np.abs(result).max(initial=0)) > LARGEST_COUNT:
                raise OverflowError(
                    f"this product gave {largest:.3g}, and counts past 2**53 are not exact"
                )
            return result

        operands = [(self.left.sampler(), 1), (self.right.sampler(), 1)]
        return DirectSampler(operands, combine, self._dtype)


def _sides(operand: Distribution) -> Iterator[tuple[Distribution, float]]:
    if is_continuous(operand):
        yield operand, 1.0
        return
    atoms, log_atoms, density, log_density = operand._decomposition
    for side, log in (atoms, log_atoms), (density, log_density):
        if side is not None:
            yield side, math.exp(log)


def _signed_logs(operand: Distribution) -> pieces.SignedLogs:
    """A chain of continuous factors is one sum of their logs."""
    if (
        isinstance(operand, Product)
        and is_continuous(operand.left)
        and is_continuous(operand.right)
    ):
        logs = _signed_logs(operand.left), _signed_logs(operand.right)
        return pieces.multiplied_logs(*logs, operand.divides)
    if isinstance(operand, Affine) and not operand.plus and isinstance(operand.base, Product):
        sign, shift = int(np.sign(operand.times)), math.log(abs(operand.times) / operand.over)
        sides = _signed_logs(operand.base).items()
        return {sign * own: side._replace(log=side.log + shift) for own, side in sides}
    return pieces.signed_logs(operand)


class DiscreteProduct(Product, DiscreteDistribution):
    _METHODS: ClassVar[MethodTable] = {
        "direct": Product._direct,
        "inversion": TABLE_METHODS["inversion"],
    }

    @property
    def _slow_tails(self) -> bool:
        return any(part._slow_tails for part in self._parts.distributions)


class ContinuousProduct(Product, ContinuousDistribution):
    _METHODS: ClassVar[MethodTable] = {"direct": Product._direct, **ContinuousDistribution._METHODS}


class MixedProduct(Product, MixedDistribution):
    _METHODS: ClassVar[MethodTable] = {"direct": Product._direct, **MixedDistribution._METHODS}
