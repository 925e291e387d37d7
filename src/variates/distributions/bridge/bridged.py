"""What the laws from SciPy share."""

from typing import Any, ClassVar

import attrs

from variates.distributions.base import Distribution
from variates.distributions.bridge.calling import Caller
from variates.distributions.bridge.recipes import Recipe
from variates.numerics.arrays import Reals
from variates.numerics.cached import cached


@attrs.frozen(slots=False, repr=False)
class Bridged(Distribution[Any, Any, Any]):
    """A law that is defined by its recipe alone."""

    _PLAIN_NAME: ClassVar[str] = "law from SciPy"

    _recipe: Recipe

    def __repr__(self) -> str:
        return f"from_scipy({self._recipe!r})"

    @cached
    def _scipy(self) -> Caller:
        return Caller(self._recipe)

    def _support(self) -> tuple[Reals, Reals]:
        return self._scipy.support

    def _check(self) -> None:
        """Raise `ValueError`, with a reason that starts with "its", unless the law is sound."""
        raise NotImplementedError
