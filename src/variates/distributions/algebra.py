"""The operations that make a new law from an old one.

The composites are laws too, so their modules are imported where they are used.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from variates.distributions.signatures import adds, keeps_kind
from variates.distributions.structure import Structure
from variates.distributions.typevars import Number
from variates.numerics.arguments import describe, whole_number
from variates.samplers.base import Sampler

if TYPE_CHECKING:
    from variates.distributions.base import Distribution
    from variates.distributions.continuous.normal import Normal


class Algebra(Structure):
    """The part of `Distribution` that shifts, scales, adds and conditions.

    A family that is closed under an operation says so in a hook; None means that it is not.
    """

    __array_ufunc__ = None  # A NumPy number on the left then leaves the operator to the law.

    @keeps_kind
    def truncate(self, low: Number | None = None, high: Number | None = None) -> Any:
        r"""The law given that $\text{low} \le X \le \text{high}$. None leaves an end open.

        The interval may be narrow, or so far out that its probability underflows.

        | Method | How it works | Valid | Uniforms |
        |---|---|---|---|
        | `inversion` | Inverts the cdf between its values at the two ends | always | 1 |
        | `rejection` | Draws from the whole law until a value falls inside | under $10^6$ uniforms a variate | the law's own, over the interval's probability |

        Raises:
            ValueError: If the interval has no probability.

        Examples:
            >>> round(vt.Normal().truncate(0, 3).mean(), 5)
            0.79116
            >>> vt.Poisson(2).truncate(low=1).support()
            (1, inf)
        """  # noqa: E501
        from variates.distributions.composite.truncate import truncated

        return truncated(self, low, high)

    def given(self, predicate: Callable[[Any], Any]) -> Sampler[Any, Any]:
        """A sampler of the law given that `predicate(x)` is true, by drawing until it is.

        The predicate may take one value or an array. One that fails for 5 million uniforms running
        raises `ValueError`. A source that cannot look ahead is read exactly as far as is needed
        unless it fails 100,000 times running.

        Examples:
            >>> odd = vt.DiscreteUniform(1, 6).given(lambda x: x % 2 == 1)
            >>> odd.sample(source=vt.Replay([0.2, 0.7]))
            5
        """
        from variates.distributions.composite.truncate import conditional_sampler

        return conditional_sampler(self, predicate)

    @keeps_kind
    def iid_sum(self, n: Number) -> Any:
        """The law of the sum of `n` independent draws. `n * d` is one draw, times `n`.

        It is a named family where there is a closed form, and otherwise has the methods
        `convolution`, which adds draws, and `inversion`. If a term uses a varying number of
        uniforms, `convolution` draws part by part, so its values depend on how a sample is split.

        Examples:
            >>> vt.Exponential(3).iid_sum(10)
            Gamma(shape=10.0, rate=3.0)
            >>> round(vt.DiscreteUniform(1, 6).iid_sum(3).pmf(10), 12)
            0.125
        """
        from variates.distributions.composite.adding import repeated

        return repeated(self, whole_number("n", n, 0))

    def normal_approximation(self) -> "Normal":
        """The normal law with the same mean and variance.

        Examples:
            >>> vt.Binomial(100, 0.5).normal_approximation()
            Normal(mu=50.0, sigma=5.0)
        """
        from variates.distributions.continuous.normal import Normal

        mean, std = self.mean(), self.std()
        try:
            return Normal(mean, std)
        except ValueError:
            raise ValueError(
                "normal_approximation needs a finite mean and a finite standard deviation above 0, "
                f"got {describe(mean)} and {describe(std)}"
            ) from None

    @keeps_kind
    def __mul__(self, factor: Number, /) -> Any:
        from variates.distributions.composite.scaling import multiplied

        return multiplied(self, factor)

    @keeps_kind
    def __rmul__(self, factor: Number, /) -> Any:
        return self * factor

    @keeps_kind
    def __truediv__(self, divisor: Number, /) -> Any:
        from variates.distributions.composite.scaling import divided

        return divided(self, divisor)

    @keeps_kind
    def __neg__(self) -> Any:
        return self * -1

    @keeps_kind
    def __pos__(self) -> Any:
        return self * 1

    @adds
    def __add__(self, other: Any, /) -> Any:
        from variates.distributions.composite.adding import added

        return added(self, other, 1)

    @adds
    def __sub__(self, other: Any, /) -> Any:
        from variates.distributions.composite.adding import added

        return added(self, other, -1)

    @keeps_kind
    def __radd__(self, shift: Number, /) -> Any:
        return self + shift

    @keeps_kind
    def __rsub__(self, shift: Number, /) -> Any:
        return -self + shift

    def _affine(self, times: float, over: float, plus: float) -> "Distribution | None":
        """The law of X·times/over + plus. `times` is not 0, and `over` is positive."""
        return None

    def _plus(self, other: "Distribution") -> "Distribution | None":
        """The law of the sum with an independent `other`. Both orders are tried."""
        return None

    def _repeated(self, count: int) -> "Distribution | None":
        """The law of the sum of `count` independent draws, at least 2."""
        return None

    def _as_operand(self) -> str:
        """The repr, in brackets if it is an expression."""
        return repr(self)

    def _kin(self) -> object:
        """A key shared by the laws that `_plus` combines, to find them among many terms."""
        return self
