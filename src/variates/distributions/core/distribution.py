"""`Distribution`: everything that users can call, built on the two interfaces."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, Literal, Never, cast, overload

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached, uncached_state
from variates.distributions.core.evaluation import (
    OUTSIDE,
    QUANTILES,
    Hook,
    at_levels,
    at_point,
    at_points,
    shaped,
)
from variates.distributions.core.gateway import operations
from variates.distributions.core.method import Method
from variates.distributions.core.part import Part
from variates.distributions.core.sampler_lookup import named_sampler, working_methods
from variates.distributions.core.signatures import (
    keeps_kind,
    of_clips,
    of_levels,
    of_points,
    of_probabilities,
    of_products,
    of_repeats,
    of_shifts,
    of_sums,
    of_truncations,
    typed_as,
)
from variates.distributions.core.subclassing import adopt, own_function
from variates.distributions.core.typevars import Name, Number, Numbers, Real, SomeValue
from variates.inputs.attribute_habits import explain_attribute
from variates.inputs.class_calls import (
    ABSENT,
    bad_call,
    checks_own_call,
    class_call,
    explains_class_calls,
)
from variates.inputs.habits import explains_keywords, unknown_keyword
from variates.inputs.numbers import describe, real_array, real_number
from variates.inputs.operator_habits import array_function, no_order, refusing
from variates.inputs.parameters import frozen
from variates.inputs.sizes import Size
from variates.numerics.moments.continuous import Summary
from variates.samplers.core.sampler import Draw, Sampler, Trace, Value, Values
from variates.sources.default import this_thread
from variates.sources.generators.philox import Philox
from variates.sources.generators.xoshiro import Xoshiro
from variates.sources.resolve import SourceLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@explains_class_calls("Normal(mu, sigma)")
class Distribution(Part, Generic[Name, Value, Values, Real]):
    """A probability distribution: an immutable value that can be compared, hashed and pickled.

    Its functions broadcast as NumPy's ufuncs do. A number gives a float, and NaN gives NaN.
    A moment that diverges is `inf`, and one that is undefined is `nan`. To add a distribution of
    your own, subclass `DiscreteDistribution` or `ContinuousDistribution`.
    """

    _quick_draw: Draw | None = None  # That of the default sampler, once it has one.

    def __init_subclass__(cls, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        if cls._broadcasts or cls.__module__.startswith("variates."):
            return
        for name in (*OUTSIDE, *QUANTILES):
            if function := own_function(cls, name):
                adopt(cls, name, function)

    def __getstate__(self) -> dict[str, object]:
        state = uncached_state(self)
        state.pop("_quick_draw", None)
        return state

    def __setstate__(self, state: dict[str, object]) -> None:
        own = type(self).__module__.startswith("variates.")
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if own and type(value) is np.ndarray else value

    # Functions

    def support(self) -> tuple[Real, Real]:
        """The lowest and the highest value, either of which may be infinite."""
        low, high = self._support()
        return cast("tuple[Real, Real]", (shaped(low, self._batch), shaped(high, self._batch)))

    @typed_as(of_points)
    @checks_own_call
    def cdf(self, x: Numbers) -> Reals:
        r"""The cumulative distribution function $F(x) = P(X \le x)$."""
        if x is ABSENT or not isinstance(self, Distribution):
            raise bad_call(Distribution, self, "cdf")
        return self._evaluate("cdf", self._cdf, x)

    @typed_as(of_points)
    @checks_own_call
    def sf(self, x: Numbers) -> Reals:
        """The survival function $P(X > x)$, accurate where $1 - F(x)$ would round to 0."""
        if x is ABSENT or not isinstance(self, Distribution):
            raise bad_call(Distribution, self, "sf")
        return self._evaluate("sf", self._sf, x)

    @typed_as(of_points)
    @checks_own_call
    def logcdf(self, x: Numbers) -> Reals:
        """The logarithm of `cdf`, finite where that underflows."""
        if x is ABSENT or not isinstance(self, Distribution):
            raise bad_call(Distribution, self, "logcdf")
        return self._evaluate("logcdf", self._logcdf, x)

    @typed_as(of_points)
    @checks_own_call
    def logsf(self, x: Numbers) -> Reals:
        """The logarithm of `sf`, finite where that underflows."""
        if x is ABSENT or not isinstance(self, Distribution):
            raise bad_call(Distribution, self, "logsf")
        return self._evaluate("logsf", self._logsf, x)

    @typed_as(of_probabilities)
    @checks_own_call
    def ppf(self, q: Numbers) -> Reals:
        r"""The quantile: the smallest $x$ with $F(x) \ge q$, as a float.

        `ppf(0)` and `ppf(1)` are the ends of the support. A `q` outside [0, 1] raises `ValueError`.
        """
        if q is ABSENT or not isinstance(self, Distribution):
            raise bad_call(Distribution, self, "ppf")
        return self._quantile("ppf", self._ppf, q)

    @typed_as(of_probabilities)
    @checks_own_call
    def isf(self, q: Numbers) -> Reals:
        r"""The upper quantile: the smallest $x$ with $P(X > x) \le q$, accurate for tiny `q`."""
        if q is ABSENT or not isinstance(self, Distribution):
            raise bad_call(Distribution, self, "isf")
        return self._quantile("isf", self._isf, q)

    # Moments

    def mean(self) -> Real:
        """The expected value."""
        return self._moment("_mean")

    def var(self) -> Real:
        """The variance."""
        return self._moment("_var")

    def std(self) -> Real:
        """The standard deviation."""
        return self._moment("_std")

    def median(self) -> Real:
        """`ppf(0.5)`."""
        return cast(Real, self.ppf(0.5))

    def skewness(self) -> Real:
        """The third standardised moment."""
        return self._moment("_skewness")

    def kurtosis(self) -> Real:
        """The excess kurtosis: the fourth standardised moment, less the normal's 3."""
        return self._moment("_kurtosis")

    # Summaries

    @explains_keywords
    def interval(self, level: float = 0.95) -> tuple[Real, Real]:
        """The central interval that holds a share `level`, with equal tails outside it.

        Examples:
            >>> vt.Poisson(10).interval(0.9)
            (5.0, 15.0)
        """
        if not 0 <= (share := real_number("level", level)) <= 1:
            raise ValueError(f"level must be a probability from 0 to 1, such as 0.95, got {share}")
        # As the user wrote it: 1 - 0.9 is a hair under 0.1, which would miss a step of the cdf.
        tail = (1 - Fraction(repr(share))) / 2
        return cast("tuple[Real, Real]", (self.ppf(float(tail)), self.isf(float(tail))))

    @explains_keywords
    def moment(self, order: float, *, central: bool = False) -> Real:
        r"""The raw moment $E\,X^k$ of order $k$, or the central one $E(X - \mu)^k$.

        Examples:
            >>> round(vt.Normal(1, 2).moment(6, central=True), 9)
            960.0
        """
        return cast(Real, operations.moment(cast(Distribution, self), order, central))

    def entropy(self) -> Real:
        """Shannon's entropy in nats: the mean of `-logpmf`, or of `-logpdf` between any atoms."""
        return cast(Real, operations.entropy(cast(Distribution, self)))

    @explains_keywords
    def expectation(self, f: Callable[..., object], *, vectorized: bool | None = None) -> Real:
        r"""The expected value $E\,f(X)$, by quadrature or summation and not by simulation.

        It is good to about 10 digits, and `inf` if it diverges. `f` may have kinks and jumps, but a
        spike over less than a thousandth of the probability can be missed: `truncate` to it.

        Args:
            f: A function of single numbers or of arrays.
            vectorized: Whether `f` takes arrays. By default that is found by trying.

        Examples:
            >>> round(vt.Exponential(0.1).expectation(lambda x: min(x, 10)), 9)
            6.321205588
        """
        return cast(Real, operations.expectation(cast(Distribution, self), f, vectorized))

    @typed_as(of_levels)
    def expected_shortfall(self, level: Numbers) -> Reals:
        """The mean of `ppf` over (`level`, 1): the tail value at risk (TVaR, CVaR) of a loss.

        If the value at risk `ppf(level)` is an atom, only its share above `level` counts.

        Examples:
            >>> round(vt.Normal().expected_shortfall(0.99), 6)
            2.665214
        """
        return operations.expected_shortfall(cast(Distribution, self), level)

    def describe(self) -> "operations.Description[Real]":
        """The moments and percentiles, as a table that prints and shows in a notebook.

        Examples:
            >>> vt.Poisson(4).describe()["95%"]
            8.0
        """
        table = operations.description(cast(Distribution, self))
        return cast("operations.Description[Real]", table)

    # Sampling

    @property
    def methods(self) -> tuple[Name, ...]:
        """The names of the sampling methods that work for these parameters."""
        return cast("tuple[Name, ...]", working_methods(self, self._samplers))

    @overload
    def sample(
        self,
        size: None = None,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
        workers: int = 1,
    ) -> Value: ...
    @overload
    def sample(
        self,
        size: Size,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
        workers: int = 1,
    ) -> Values: ...
    @checks_own_call
    def sample(
        self,
        size: Size | None = None,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
        workers: int = 1,
        **unknown: Never,  # Taken only to be explained: a wrapper would slow every call.
    ) -> object:
        """Draw variates.

        Args:
            size: A count or a shape. None gives one Python number, or one variate for each entry
                of array parameters.
            method: A name from `methods`, a `Method` object, or `"auto"`, which depends on the
                parameters alone.
            source: Where the uniforms come from: a `UniformSource`, a seed, a NumPy generator,
                a `random.Random`, a function, or None for a stream seeded by the system.
            workers: Threads to use, when the method takes a fixed number of uniforms and the
                source can skip. It never changes the values.

        Returns:
            A Python number, or an int64 or float64 array.
        """
        if unknown:
            raise unknown_keyword("sample", min(unknown), ("size", "method", "source", "workers"))
        try:
            draw = self._quick_draw
        except AttributeError:
            raise class_call(Distribution.sample, "Normal(mu, sigma)") from None
        # For one variate, the general way would add half to the time.
        if size is None and draw and method == "auto" and workers == 1:
            if source is None:
                return draw(this_thread.source)
            if type(source) is Xoshiro or type(source) is Philox:
                return draw(source)
        if type(method) is not str:
            return self.sampler(method)._sample(size, source, workers)
        known = self._samplers
        sampler = known.get(method) or named_sampler(self, known, method)
        if not draw and sampler._quick_draw and method == "auto":
            self.__dict__["_quick_draw"] = sampler._quick_draw
        return sampler._sample(size, source, workers)

    @explains_keywords
    def stream(
        self, *, method: Name | Literal["auto"] | Method = "auto", source: SourceLike = None
    ) -> Iterator[Value]:
        """An endless iterator of what `sample()` gives, at a fraction of the cost.

        It reads ahead of its source in blocks, so give each stream a source of its own. It can be
        copied and pickled, and passed into a `numba.njit` function, where `next(stream)` goes on
        with the same values.
        """
        return self.sampler(method).stream(source=source)

    @explains_keywords
    def trace(
        self,
        size: Size | None,
        *,
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
    ) -> Trace[Values]:
        """Draw variates, and count the uniforms and attempts that each one takes."""
        return self.sampler(method).trace(size, source=source)

    def sampler(self, method: Name | Literal["auto"] | Method = "auto") -> Sampler[Value, Values]:
        """The `Sampler` for a method. It is set up once and kept."""
        if isinstance(method, str):
            named = named_sampler(self, self._samplers, method)
            return named._made_by(self.sampler, method)
        if not isinstance(method, Method):
            raise TypeError(
                f"method must be a name from {self.methods} or an instance of a Method, "
                f"got {describe(method)}"
            )
        # Only the latest object is kept, since a loop may make a new one for each call.
        latest = self._latest_strategy
        for known, sampler in latest[:]:
            if known == method:
                return sampler
        sampler = method._sampler(cast(Distribution, self))
        sampler.method = type(method).__name__
        latest[:] = [(method, sampler)]
        return sampler._made_by(self.sampler, method)

    # Operations

    @typed_as(of_truncations)
    @explains_keywords
    def truncate(self: "Distribution", low: object = None, high: object = None) -> object:
        r"""The distribution given that $\text{low} \le X \le \text{high}$. None leaves an end open.

        The interval may be narrow, or so far out that its probability underflows. For a named
        family, the parameters and the bounds may be arrays, and the method is then `inversion`.
        To put the probability outside the interval on its ends, as a cap does, use `clip`.

        | Method | How it works | Valid | Uniforms |
        |---|---|---|---|
        | `inversion` | Inverts the cdf between its values at the two ends | always | 1 |
        | `rejection` | Draws from the whole distribution until a value falls inside | under $10^6$ uniforms a variate | the distribution's own, over the interval's probability |

        Raises:
            ValueError: If the interval has no probability.

        Examples:
            >>> round(vt.Normal().truncate(0, 3).mean(), 5)
            0.79116
            >>> vt.Poisson(2).truncate(low=1).support()
            (1, inf)
        """  # noqa: E501
        return operations.truncated(self, low, high)

    @typed_as(of_clips)
    @explains_keywords
    def clip(
        self: "Distribution", low: object = None, high: object = None, *, out: None = None
    ) -> object:
        r"""The distribution of $\min(\max(X, \text{low}), \text{high})$: a floor and a cap.

        The probability beyond a bound becomes an atom on it, as under an insurer's deductible and
        limit, or censoring. `truncate` leaves that probability out instead. None leaves an end
        open. The methods are those of this distribution. For a named family, the parameters and
        the bounds may be arrays. `out` must be None; it lets `np.clip` call this.

        Examples:
            >>> layer = (vt.Exponential(0.1) - 10).clip(0, 40)
            >>> round(layer.pmf(0), 4), round(layer.mean(), 4)
            (0.6321, 3.6114)
        """
        if out is not None:
            raise TypeError(f"out must be None, as a distribution is frozen, got {describe(out)}")
        return operations.clipped(self, low, high)

    @keeps_kind
    def transform(
        self: "Distribution",
        f: Callable[..., object],
        inverse: Callable[..., object] | None = None,
        *,
        vectorized: bool | None = None,
    ) -> object:
        """The distribution of `f(X)`, with the methods of this one.

        Args:
            f: A function of one number or of an array. Where there is a density it must be
                monotone; a flat stretch gives an atom. On atoms it may be anything.
            inverse: The inverse of `f`, which saves a search.
            vectorized: True to call them on arrays alone, or False on single numbers alone.

        Raises:
            ValueError: If `f` is seen to turn round or to have no value, at any of about 1,000
                points, or `inverse` does not undo it.

        Examples:
            >>> share = vt.Gamma(3).transform(lambda x: x / (1 + x))
            >>> round(share.median(), 4), share.support()
            (0.7278, (0.0, 1.0))
        """
        return operations.transform(self, f, inverse, vectorized)

    def given(
        self, predicate: Callable[..., object], *, vectorized: bool | None = None
    ) -> Sampler[Value, Values]:
        """A sampler of the distribution given that `predicate(x)` is true, by drawing until it is.

        The predicate may take one value or an array. An array call is used where it agrees with
        calls on single values; `vectorized=True` or `False` settles which. One that fails for 5
        million uniforms running raises `ValueError`. A source that cannot look ahead is read
        exactly as far as is needed unless it fails 100,000 times running.

        Examples:
            >>> odd = vt.DiscreteUniform(1, 6).given(lambda x: x % 2 == 1)
            >>> odd.sample(source=vt.Replay([0.2, 0.7]))
            5
        """
        sampler = operations.conditional_sampler(cast(Distribution, self), predicate, vectorized)
        return sampler._made_by(self.given, predicate, vectorized=vectorized)

    @typed_as(of_repeats)
    def iid_sum(self: "Distribution", n: "Number | Distribution") -> object:
        """The distribution of the sum of `n` independent draws. `n * d` is one draw, times `n`.

        If `n` is a distribution on 0, 1, 2, ..., this is the compound sum: a year's total claims,
        for `n` claims of this size. Its moments and atoms are exact, and its cdf is good to 1e-7.

        It is a named family where there is a closed form, and otherwise has the methods
        `convolution`, which adds draws, and `inversion`. If the number of uniforms varies,
        `convolution` draws part by part, so its values depend on how a sample is split.

        Raises:
            ValueError: If `n` is, or can be, negative or fractional.

        Examples:
            >>> vt.Exponential(3).iid_sum(10)
            Gamma(shape=10.0, rate=3.0)
            >>> round(vt.DiscreteUniform(1, 6).iid_sum(3).pmf(10), 12)
            0.125
            >>> vt.Bernoulli(0.25).iid_sum(vt.Poisson(8))
            Poisson(rate=2.0)
        """
        return operations.repeated(self, n)

    @keeps_kind
    def order_statistic(self: "Distribution", k: Number, n: Number) -> object:
        """The distribution of the `k`th smallest of `n` independent draws, with `k` from 1.

        | Method | How it works | Valid | Uniforms |
        |---|---|---|---|
        | `direct` | Makes the $n$ draws, and picks | under $10^6$ uniforms a variate | $n$ times a draw's |
        | `beta` | The quantile at a Beta($k$, $n - k + 1$) variate | always | the beta's |
        | `inversion` | Solves $F(x) = U$ | always | 1 |

        Examples:
            >>> round(vt.DiscreteUniform(1, 20).order_statistic(2, 2).mean(), 9)
            13.825
        """  # noqa: E501
        return operations.order_statistic(self, k, n)

    def normal_approximation(self) -> "operations.Normal[Real]":
        """The normal distribution with the same mean and variance.

        Examples:
            >>> vt.Binomial(100, 0.5).normal_approximation()
            Normal(mu=50.0, sigma=5.0)
        """
        mean, std = self.mean(), self.std()
        try:
            return cast("operations.Normal[Real]", operations.Normal(mean, std))
        except ValueError:
            raise ValueError(
                "normal_approximation needs a finite mean and a finite standard deviation above 0, "
                f"got {describe(mean)} and {describe(std)}"
            ) from None

    @typed_as(of_products)
    def __mul__(self: "Distribution", other: object, /) -> object:
        return operations.product(self, other)

    @keeps_kind
    def __rmul__(self: "Distribution", factor: Number, /) -> object:
        return operations.product(self, factor)

    @typed_as(of_products)
    def __truediv__(self: "Distribution", other: object, /) -> object:
        return operations.ratio(self, other)

    @keeps_kind
    def __rtruediv__(self: "Distribution", numerator: Number, /) -> object:
        return operations.reciprocal(self, numerator)

    @keeps_kind
    def __pow__(self: "Distribution", exponent: Number, /) -> object:
        return operations.power(self, exponent)

    @keeps_kind
    def __rpow__(self: "Distribution", base: Number, /) -> object:
        return operations.exponential(self, base)

    @keeps_kind
    def __abs__(self: "Distribution") -> object:
        return operations.elementary(self, "absolute")

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, **options: object
    ) -> SomeValue:
        return operations.apply_ufunc(ufunc, method, *inputs, **options)

    @keeps_kind
    def __neg__(self) -> object:
        return self * -1

    @keeps_kind
    def __pos__(self) -> object:
        return self * 1

    @typed_as(of_sums)
    def __add__(self: "Distribution", other: object, /) -> object:
        return operations.added(self, other, 1)

    @typed_as(of_sums)
    def __sub__(self: "Distribution", other: object, /) -> object:
        return operations.added(self, other, -1)

    @typed_as(of_shifts)
    def __radd__(self: "Distribution", shift: Number, /) -> object:
        return operations.added(self, shift, 1)

    @keeps_kind
    def __rsub__(self: "Distribution", shift: Number, /) -> object:
        return -self + shift

    def plot(
        self,
        values: Numbers | None = None,
        *,
        kind: Literal["density", "cdf"] = "density",
        ax: "Axes | None" = None,
        label: str | None = None,
        **style: object,
    ) -> "Axes":
        """Draw the pmf or pdf over a histogram of `values`, or the cdf over their own.

        It needs the `plot` extra, and gives the Matplotlib axes. Pass them as `ax` to overlay
        another distribution. `label` names the curve in the legend, and `style` is Matplotlib's
        arguments for it, such as `color` or `linestyle`.
        """
        d = cast(Distribution, self)
        return operations.plot_distribution(d, values, kind=kind, ax=ax, label=label, **style)

    @explains_keywords
    def sample_dask(
        self,
        size: Size,
        *,
        chunks: object = "auto",
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
    ) -> Any:
        """Variates as a lazy Dask array. It needs the `dask` extra.

        For a method that takes a fixed number of uniforms, from a source that can skip, the
        values are those of `sample` whatever the chunks.
        """
        return operations.sample_dask(
            cast(Distribution, self), size, chunks=chunks, method=method, source=source
        )

    # Habits. Type checkers must not see these, or they would let the mistakes pass.

    if not TYPE_CHECKING:
        __getattr__ = explain_attribute
        __array_function__ = array_function

        def __lt__(self, other: object) -> object:
            return no_order(other, isinstance(other, Distribution))

        __le__ = __gt__ = __ge__ = __lt__
        __float__ = __int__ = refusing(
            "a distribution is not one number; use d.mean() or d.sample() for a number, and "
            "np.exp(d) or d.transform(f) for a function of it"
        )
        __round__ = refusing("a distribution is not one number; np.rint(d) rounds its values")
        __floordiv__ = refusing("a distribution has no //; write np.floor(d / n)")
        __mod__ = refusing("a distribution has no %; write d.transform(lambda x: x % n)")
        __xor__ = refusing("a distribution has no ^; a power is d ** p")

    # The machinery behind the methods above

    def _evaluate(self, name: str, hook: Hook, x: object) -> Reals:
        """A function of points, at whatever the user gave."""
        if type(x) is not float:
            x = real_array("x", x)
            if x.ndim or self._batch:
                return at_points(name, hook, x, self._ends, self._batch)
            x = float(x)
        elif self._batch:
            return at_points(name, hook, np.array(x), self._ends, self._batch)
        (below, above), (low, high) = OUTSIDE[name], self._ends
        if low <= x and (x < high or (below == above and x == high)) and math.isfinite(x):
            return at_point(hook, x, self._broadcasts)
        return x if math.isnan(x) else above if x >= high else below

    def _quantile(self, name: str, hook: Hook, q: object) -> Reals:
        """A function of probabilities, at whatever the user gave."""
        low, high = self._ends
        if not self._batch and type(q) is float and 0 < q < 1:
            return min(max(at_point(hook, q, self._broadcasts), low), high)
        x = at_levels(name, hook, real_array("q", q), self._ends, self._batch)
        return x if x.ndim else float(x)

    def _moment(self, name: str) -> Real:
        """The hook comes from the class, since a user's subclass may keep a number as `_mean`."""
        hook = getattr(type(self), name)
        with np.errstate(all="ignore"):
            return cast(Real, shaped(np.asarray(hook(self), np.float64), self._batch))

    def _ppf(self, q: Floats) -> Floats:
        return self._search(lambda x, which: self._function("cdf", x) >= q[which], len(q))

    def _isf(self, q: Floats) -> Floats:
        return self._search(lambda x, which: self._function("sf", x) <= q[which], len(q))

    @cached
    def _ends(self) -> tuple[float, float]:
        low, high = self.support()
        if self._batch:
            return cast("tuple[float, float]", tuple(np.array((low, high), np.float64)))
        if not float(low) <= float(high):
            raise ValueError(f"support() must give (low, high) in order, got {(low, high)}")
        return float(low), float(high)

    @cached
    def _samplers(self) -> dict[str, Sampler]:
        return {}

    @cached
    def _latest_strategy(self) -> list[tuple[Method, Sampler]]:
        return []


def summary_of(distribution: Distribution) -> Summary:
    """Any distribution's moments."""
    d = distribution
    return Summary(d.mean(), d.std(), d.var(), d.skewness(), d.kurtosis())
