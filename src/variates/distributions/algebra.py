"""The operations that make a new law from an old one."""

from typing import TYPE_CHECKING

from variates.distributions.moments import Moments

if TYPE_CHECKING:
    from variates.distributions.base import Distribution


class Algebra(Moments):
    """The part of `Distribution` that shifts, scales, adds and conditions.

    A family that is closed under an operation says so in a hook; None means that it is not.
    """

    def _affine(self, times: float, over: float, plus: float) -> "Distribution | None":
        """The law of X·times/over + plus. `times` is not 0, and `over` is positive."""
        return None

    def _plus(self, other: "Distribution") -> "Distribution | None":
        """The law of the sum with an independent `other`. Both orders are tried."""
        return None

    def _repeated(self, count: int) -> "Distribution | None":
        """The law of the sum of `count` independent draws, at least 2."""
        return None
