"""The ways to share a sum between pairs and a blur, and what each is expected to cost."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from variates.numerics.scattered.blur import FEWEST_CELLS, MOST_CELLS
from variates.numerics.scattered.pairs import Pairs

_CELLS_AN_ATOM = 7.0  # Listing an atom and searching it take as long as transforming so many cells.
_WORTH_OF_EXACTNESS = 2.0**23  # In cells transformed.


class Option(NamedTuple):
    """`build` gives so many `pairs` of lists, with `size` atoms in all.

    `squares` is the sum of the squared masses left to the blur, and `largest` the largest of them.
    Both are estimates, which only guide the choice.
    """

    build: Callable[[], Iterable[Pairs]]
    pairs: int
    size: float
    squares: float = 0.0
    largest: float = 0.0
    crowding: float = 70.0  # How closely the light atoms crowd in the bulk, as measured.

    def cells(self, tolerance: float) -> float:
        """For the blur. The error at a point is a random sum of the atoms in its cell."""
        if self.largest > tolerance:
            return math.inf
        return max(self.crowding * self.squares / tolerance**2, FEWEST_CELLS)

    def cost(self, cells: float, transforms: float) -> float:
        """In cells transformed, if the blur takes so many transforms."""
        slowing = 1 + cells / MOST_CELLS  # Outside the caches.
        blur = slowing * cells * transforms + _WORTH_OF_EXACTNESS
        return _CELLS_AN_ATOM * self.size * (1 + self.size / MOST_CELLS / 8) + (
            blur if self.squares else 0.0
        )
