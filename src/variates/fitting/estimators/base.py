"""The interface between a family and the searches."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import ClassVar, NamedTuple

import attrs

from variates.distributions.core.distribution import Distribution
from variates.fitting.data.observations import Observations
from variates.fitting.estimators.chart import Axes, Chart, Parameters
from variates.fitting.search.line import Knots


class Irregular(NamedTuple):
    """Parameters for which the observed information gives no standard error, and why."""

    names: Collection[str] = ()
    reason: str = ""


class Estimator:
    """What fitting knows about a family. Only `guesses` and `axes` are needed for a smooth one.

    `held` is the parameters that need no search: the user's fixed ones, those in closed form, and
    any that an outer search is trying. The methods run with NumPy's warnings off.
    """

    support: ClassVar[tuple[float, float]] = -math.inf, math.inf  # Of all the members together.
    takes_ends: ClassVar[bool] = False  # Whether a value may be at an end of that.
    discrete: ClassVar[bool] = False
    fits_one_value: ClassVar[bool] = False  # Whether several parameters can, to one value.
    needs_fixed: ClassVar[tuple[str, ...]] = ()
    optional: ClassVar[tuple[str, ...]] = ()  # The names in `settings`.
    locations: ClassVar[tuple[str, ...]] = ()  # The parameters that move with an offset.
    limits: ClassVar[Mapping[str, str]] = {}  # The family that is approached as each one grows.

    # For matching: each member is one of `standard`, perhaps scaled, and perhaps then shifted.
    scales: ClassVar[bool] = False
    shape_range: ClassVar[tuple[float, float]] = -8, 48

    def __init__(self, family: type) -> None:
        self.name = family.__name__
        self.names = tuple(attrs.fields_dict(family))
        self._family: Callable[..., Distribution] = family

    def member(self, parameters: Parameters) -> Distribution:
        """The distribution with these parameters."""
        return self._family(**parameters)

    def no_maximum(self, reason: str) -> ValueError:
        """The error for a likelihood that has none."""
        return ValueError(f"the {self.name} likelihood has no maximum: {reason}")

    # Maximum likelihood

    def settings(self, data: Observations) -> Parameters:
        """The parameters that choose a form of the family, and are not estimated."""
        return {}

    def support_given(self, held: Parameters) -> tuple[float, float]:
        """The values that some member can take."""
        return self.support

    def closed_form(self, data: Observations, held: Parameters) -> Parameters:
        """Any parameters whose best values need no general search."""
        return {}

    def knots(self, data: Observations, held: Parameters) -> tuple[str, Knots] | None:
        """A free parameter in which the likelihood has corners, and where they are."""
        return None

    def guesses(self, data: Observations, held: Parameters) -> list[Parameters]:
        """Valid places to start from."""
        raise NotImplementedError

    def axes(self, data: Observations, held: Parameters) -> Axes:
        """An axis for each parameter that may need one."""
        return {}

    def charts(self, data: Observations, held: Parameters) -> list[Chart]:
        """A chart of the free parameters for each climb."""
        axes = self.axes(data, held)
        return [Chart(guess, axes).holding(held) for guess in self.guesses(data, held)]

    def spike(self, data: Observations, stop: Parameters) -> str:
        """If a climb ended where the density at single values is unbounded, how it got there.

        Such a likelihood has no highest point for any data, so its fit is the regular maximum.
        """
        return ""

    def irregular(self, data: Observations, found: Parameters, free: Collection[str]) -> Irregular:
        """The standard errors to leave out."""
        return Irregular()

    # Matching

    def standard(self, t: float) -> Parameters:
        """A member of each shape, as t goes over `shape_range`."""
        return {}

    def with_moments(self, mean: float, std: float) -> Parameters | None:
        """The member with these moments, if there is a formula. `std` is NaN if not given."""
        return None
