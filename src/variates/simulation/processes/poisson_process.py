"""Events that come independently in time."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple, Self, SupportsFloat, TypeAlias

import attrs
import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.basics.cached import cached, uncached_state
from variates.distributions.core.gateway import operations
from variates.distributions.discrete.poisson import Poisson
from variates.inputs.attribute_habits import explain_attribute
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, is_number, true_or_false, unknown_name, whole_number
from variates.inputs.sizes import allocate, require_memory
from variates.samplers.core.buffer import BlockStream
from variates.simulation.processes.arrivals import Thinner, Unending, by_gaps, by_sorting
from variates.simulation.processes.clocks import Clocks
from variates.simulation.processes.paths import Paths, interval, non_negative
from variates.simulation.processes.rate_table import RateTable
from variates.sources.core.source import UniformSource
from variates.sources.resolve import SourceLike, as_source

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Rate: TypeAlias = Callable[..., object]
_Method: TypeAlias = Literal["auto", "interarrival", "order_statistics", "thinning", "inversion"]


class _Traits(NamedTuple):
    takes_functions: bool
    thins: bool = False
    sorts: bool = False


_METHODS = {
    "interarrival": _Traits(takes_functions=False),
    "order_statistics": _Traits(takes_functions=False, sorts=True),
    "thinning": _Traits(takes_functions=True, thins=True),
    "inversion": _Traits(takes_functions=True),
}


@attrs.frozen(init=False, slots=False, repr=False)
class PoissonProcess:
    r"""Events that come independently, from time 0 on, at a rate $\lambda(t)$.

    The count between two times is Poisson, with mean $\Lambda(b) - \Lambda(a)$ where
    $\Lambda(t) = \int_0^t \lambda$.

    | Method | How it works | Rate | Uniforms for $N$ events |
    |---|---|---|---|
    | `interarrival` | Adds gaps $-\log(1 - U)/\lambda$ until the horizon is passed | a number or a table | $N + 1$ |
    | `order_statistics` | A Poisson count by inversion, then sorted uniform times | a number or a table | $N + 1$ |
    | `thinning` | Candidates at the rate `bound`, each kept if $U < \lambda(t)/\text{bound}$ | any | 2 a candidate, and 1 |
    | `inversion` | $\Lambda^{-1}$ of the events of a process of rate 1 | any | $N + 1$ |

    `"auto"` is `interarrival` for a number. For a function it is `thinning` if there is a bound,
    and otherwise `inversion`. A function is scanned for bursts as narrow as $10^{-5}$ of the
    horizon. For a rate that changes in steps, `from_table` is exact and needs no scan.

    Args:
        rate: Events per unit of time: a number, or a function of time that takes an array or one
            number. Its integral is tabulated and kept, so the function must not change.
        bound: A number that the rate never exceeds; thinning raises if it sees otherwise. Without
            one, thinning uses steps a little above the tabulated rate.
        vectorized: True if the function takes arrays, or False to call it on single numbers.
            By default an array call is used where it agrees with calls on single numbers.

    Examples:
        >>> calls = vt.PoissonProcess(2)
        >>> calls.sample(1, source=vt.Replay([0.3, 0.6, 0.9])).round(3)
        array([0.178, 0.636])
        >>> calls.count(4, 5)
        Poisson(rate=2.0)
        >>> round(vt.PoissonProcess(lambda t: 2 * t).count(0, 3).mean(), 9)
        9.0
    """  # noqa: E501

    rate: float | Rate
    bound: float | None

    _vectorized: ClassVar[bool | None] = None  # An instance stores it only if it was given.

    if not TYPE_CHECKING:
        __getattr__ = explain_attribute

    @explains_keywords
    def __init__(
        self,
        rate: SupportsFloat | Rate,
        *,
        bound: SupportsFloat | None = None,
        vectorized: bool | None = None,
    ) -> None:
        if not (callable(rate) or is_number(rate) or getattr(rate, "ndim", None) == 0):
            raise TypeError(
                f"rate must be a number or a function of time, got {describe(rate)}; for a table "
                "of rates, use PoissonProcess.from_table(edges, rates)"
            )
        speed = rate if callable(rate) else non_negative("rate", rate)
        ceiling = None if bound is None else non_negative("bound", bound)
        if ceiling is not None and not callable(speed) and speed > ceiling:
            raise ValueError(f"rate must not exceed the bound {ceiling:g}, got {speed:g}")
        self.__dict__.update(rate=speed, bound=ceiling)
        if vectorized is not None:
            self.__dict__["_vectorized"] = true_or_false("vectorized", vectorized)

    @classmethod
    def from_table(
        cls,
        edges: Iterable[SupportsFloat],
        rates: Iterable[SupportsFloat],
        *,
        periodic: bool = False,
    ) -> Self:
        """The process whose rate is `rates[i]` from `edges[i]` until `edges[i + 1]`.

        It is exact, however narrow the steps. All four methods work: gaps and sorted times are
        drawn for a rate of 1 and stretched to the table, and thinning is bounded by its top rate.

        Args:
            edges: Increasing times. The last may be `inf`, unless the table repeats.
            rates: Events per unit of time, one for each interval.
            periodic: Whether the table repeats, before and after. If not, the rate is 0 outside it.

        Examples:
            >>> shop = vt.PoissonProcess.from_table([0, 12, 13, 24], [2, 20, 2], periodic=True)
            >>> shop.count(0, 365 * 24)
            Poisson(rate=24090.0)
        """
        return cls(RateTable.read(edges, rates, periodic))

    @property
    def methods(self) -> tuple[str, ...]:
        """The names of the methods that work for this rate."""
        stepwise = not self._clocks.is_function
        return tuple(name for name, kind in _METHODS.items() if stepwise or kind.takes_functions)

    @explains_keywords
    def sample(
        self, horizon: SupportsFloat, *, method: _Method = "auto", source: SourceLike = None
    ) -> Floats:
        """The times of the events from 0 to `horizon`, in order."""
        return self._draw(1, non_negative("horizon", horizon), method, source)[0]

    @explains_keywords
    def paths(
        self, n: int, horizon: SupportsFloat, *, method: _Method = "auto", source: SourceLike = None
    ) -> Paths:
        """`n` independent paths at once.

        They are those of `n` calls of `sample`, except that `order_statistics` draws all the
        counts first.
        """
        end = non_negative("horizon", horizon)
        return Paths(*self._draw(whole_number("n", n, 0), end, method, source), end)

    @explains_keywords
    def first(self, n: int, *, method: _Method = "auto", source: SourceLike = None) -> Floats:
        """The times of the first `n` events. It raises `ValueError` if the rate dies away first."""
        out, done = allocate((whole_number("n", n, 0),)), 0
        events = self._unending(method, source, needed=len(out) > 0)
        while done < len(out):
            if events.ended:
                raise ValueError(
                    f"the table of rates ended after {done:,} of the {len(out):,} events; "
                    "use sample(horizon) or stream(), or periodic=True to repeat it"
                )
            times = events.take(len(out) - done)[: len(out) - done]
            out[done : done + len(times)] = times
            done += len(times)
        return out

    @explains_keywords
    def stream(self, *, method: _Method = "auto", source: SourceLike = None) -> Iterator[float]:
        """An iterator of the times that `first` gives. It reads ahead of its source.

        It is endless, except for a table whose rate ends. It works inside `numba.njit` too.
        """
        uniforms = as_source(source)
        events = self._unending(method, uniforms)
        # Reading ahead must not meet the end of the source before the user does.
        block = 1 if uniforms._remaining is not None else 2**12
        sizes = itertools.chain((min(2**n, block) for n in range(12)), itertools.repeat(block))
        wanted = itertools.takewhile(lambda _: not events.ended, sizes)
        return BlockStream(map(events.take, wanted))

    def count(self, start: SupportsFloat, end: SupportsFloat) -> Poisson:
        """The distribution of the number of events between two times."""
        return Poisson(self._clocks.mass(*interval(start, end)))

    @explains_keywords
    def plot(
        self,
        horizon: SupportsFloat,
        *,
        paths: int = 1,
        method: _Method = "auto",
        source: SourceLike = None,
        ax: "Axes | None" = None,
        label: str | None = None,
        **style: object,
    ) -> "Axes":
        """Draw new paths as `Paths.plot` does, with the mean count. It needs the `plot` extra."""
        end = non_negative("horizon", horizon)
        n, clock = whole_number("paths", paths, 1), self._clocks.until(end, thins=False)
        self._traits(method)  # Bad arguments are refused before a figure is opened.
        uniforms = _admit(source)
        levels = np.linspace(0, clock.mass, 2001 if clock.mass else 0)
        mean = np.r_[0, clock.times(levels), end], np.r_[0, levels, clock.mass]

        def draw() -> Paths:
            return self.paths(n, end, method=method, source=uniforms)

        return operations.plot_process(self, draw, mean, ax, label, style)

    def __repr__(self) -> str:
        if isinstance(self.rate, RateTable) and self.bound is None:
            return f"PoissonProcess.from_table({self.rate!r})"
        option = f", vectorized={self._vectorized}" * (self._vectorized is not None)
        return f"PoissonProcess(rate={self.rate!r}, bound={self.bound}{option})"

    def __getstate__(self) -> dict[str, object]:
        return uncached_state(self)

    @cached
    def _clocks(self) -> Clocks:
        return Clocks(self.rate, self.bound, self._vectorized)

    def _traits(self, method: str) -> _Traits:
        if not isinstance(method, str) or (method != "auto" and method not in _METHODS):
            raise unknown_name("method", method, ("auto", *self.methods))
        if method == "auto":
            thins = callable(self.rate) and self.bound is not None
            return _METHODS["thinning" if thins else "inversion"]
        if method not in self.methods:
            raise ValueError(
                f"method {method!r} needs a constant rate or a table; for a function use one of "
                f"{self.methods}"
            )
        return _METHODS[method]

    def _thinner(self, traits: _Traits) -> Thinner | None:
        return self._clocks.accepted if traits.thins else None

    def _draw(self, n: int, end: float, method: str, source: SourceLike) -> tuple[Floats, Ints]:
        traits, uniforms = self._traits(method), _admit(source)
        clock = self._clocks.until(end, thins=traits.thins)
        events = min(n, 10**300) * clock.mass
        noun = "candidates" if traits.thins else "events"
        what = f"horizon {end:g}, with about {events:.3g} {noun} in {describe(n)} path(s),"
        require_memory(16 * (events + min(n, 10**300)), what)
        if traits.sorts:
            return by_sorting(clock, n, uniforms)
        return by_gaps(clock, self._thinner(traits), n, uniforms)

    def _unending(self, method: str, source: SourceLike, needed: bool = True) -> Unending:
        traits, uniforms = self._traits(method), _admit(source)
        if traits.sorts:
            raise ValueError("method 'order_statistics' needs a horizon; use 'interarrival'")
        if needed and (self.rate == 0 or self.bound == 0):
            raise ValueError("a process of rate 0 has no events to wait for")
        return Unending(self._clocks.unending(thins=traits.thins), self._thinner(traits), uniforms)


def _admit(source: SourceLike) -> UniformSource:
    uniforms = as_source(source)
    if uniforms._dimension is not None:
        raise ValueError(
            f"source {uniforms!r} is quasi-random, and the gaps of a process must be independent"
        )
    return uniforms
