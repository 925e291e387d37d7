"""The base of every law."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from variates.distributions.algebra import Algebra
from variates.distributions.functions import OUTSIDE
from variates.distributions.method import Method
from variates.distributions.parameters import frozen
from variates.distributions.sampling import Sampling
from variates.distributions.services import SERVICES
from variates.distributions.typevars import Name, Numbers
from variates.numerics.arrays import Floats, Reals
from variates.numerics.cached import uncached_state
from variates.numerics.callables import call_on_arrays
from variates.numerics.sizes import Size
from variates.samplers.base import Value, Values
from variates.sources.resolve import SourceLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_QUANTILES = ("ppf", "isf")


class Distribution(Algebra, Sampling[Name, Value, Values]):
    """A probability law: an immutable value that can be compared, hashed and pickled.

    Its functions broadcast as NumPy's ufuncs do. A number gives a float, and NaN gives NaN.
    A moment that diverges is `inf`, and one that is undefined is `nan`. To add a law of your
    own, subclass `DiscreteDistribution` or `ContinuousDistribution`.
    """

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if cls._broadcasts or cls.__module__.startswith("variates."):
            return
        for name in (*OUTSIDE, *_QUANTILES):
            function = vars(cls).get(name)
            if function is not None and not hasattr(function, "_is_adopted"):
                adopt(cls, name, function)

    def __getstate__(self) -> dict[str, Any]:
        return uncached_state(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        own = type(self).__module__.startswith("variates.")
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if own and type(value) is np.ndarray else value

    def plot(
        self,
        values: Numbers | None = None,
        *,
        kind: Literal["density", "cdf"] = "density",
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw the pmf or pdf over a histogram of `values`, or the cdf over their own.

        It needs the `plot` extra, and gives the Matplotlib axes.
        """
        axes: Axes = SERVICES["plot"](self, values, kind=kind, ax=ax)
        return axes

    def sample_dask(
        self,
        size: Size,
        *,
        chunks: Any = "auto",
        method: Name | Literal["auto"] | Method = "auto",
        source: SourceLike = None,
    ) -> Any:
        """Variates as a lazy Dask array. It needs the `dask` extra.

        For a method that takes a fixed number of uniforms, from a source that can skip, the
        values are those of `sample` whatever the chunks.
        """
        return SERVICES["sample_dask"](self, size, chunks=chunks, method=method, source=source)


def adopt(cls: type[Distribution], name: str, function: Callable[..., Any]) -> None:
    """Make a user's plain `cdf`, `pdf` or the like the hook, behind the usual argument handling."""
    quantile = name in _QUANTILES

    def hook(self: Distribution, x: Floats) -> Floats:
        whole = self._on_integers and not quantile
        return call_on_arrays(name, lambda x: function(self, x), x, whole=whole)

    def of_points(self: Distribution, x: Numbers) -> Reals:
        return self._evaluate(name, lambda x: hook(self, x), x)

    def of_probabilities(self: Distribution, q: Numbers) -> Reals:
        return self._quantile(name, lambda q: hook(self, q), q)

    public: Any = of_probabilities if quantile else of_points
    public.__name__, public.__doc__, public._is_adopted = name, function.__doc__, True
    setattr(cls, f"_{name}", hook)
    setattr(cls, name, public)
