"""What the distributions from SciPy share."""

from typing import ClassVar

import attrs

from variates.basics.array_types import Reals
from variates.basics.cached import cached
from variates.distributions.bridge.calling import Caller
from variates.distributions.bridge.recipes import Recipe
from variates.distributions.core.distribution import Distribution


@attrs.frozen(slots=False, repr=False)
class Bridged(Distribution):
    """A distribution that is defined by its recipe alone."""

    _PLAIN_NAME: ClassVar[str] = "distribution from SciPy"

    _recipe: Recipe

    def __repr__(self) -> str:
        return f"from_scipy({self._recipe!r})"

    @cached
    def _scipy(self) -> Caller:
        return Caller(self._recipe)

    def _support(self) -> tuple[Reals, Reals]:
        return self._scipy.support

    def _check(self) -> None:
        """Raise `ValueError`, with a reason that starts with "its", unless it is sound."""
        raise NotImplementedError
