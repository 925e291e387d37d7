"""What the discrete and the mixed distributions share."""

from typing import cast

import numpy as np

from variates.basics.array_types import Floats, Ints, Reals
from variates.basics.atoms import snap, tolerance
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.evaluation import OUTSIDE, Hook
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.core.signatures import of_points, typed_as
from variates.distributions.core.typevars import Name, Numbers, Real
from variates.inputs.class_calls import ABSENT, bad_call, checks_own_call
from variates.inputs.numbers import real_array
from variates.samplers.core.sampler import Value, Values

_MOST_LISTED = 2**12


class WithAtoms(Distribution[Name, Value, Values, Real]):
    """The public functions know an atom by any float that names it. `_function` is exact."""

    @typed_as(of_points)
    @checks_own_call
    def pmf(self, x: Numbers) -> Reals:
        """The probability mass $P(X = x)$. A value is known however it was rounded."""
        if x is ABSENT or not isinstance(self, WithAtoms):
            raise bad_call(WithAtoms, self, "pmf")
        return self._evaluate("pmf", self._pmf, x)

    @typed_as(of_points)
    @checks_own_call
    def logpmf(self, x: Numbers) -> Reals:
        """The logarithm of `pmf`, finite where that underflows."""
        if x is ABSENT or not isinstance(self, WithAtoms):
            raise bad_call(WithAtoms, self, "logpmf")
        return self._evaluate("logpmf", self._logpmf, x)

    def _evaluate(self, name: str, hook: Hook, x: object) -> Reals:
        if self._has_inexact_atoms and not name.endswith("pdf"):
            x = self._snap_to_atoms(real_array("x", x))
        return super()._evaluate(name, hook, x)

    def _function(self, name: str, x: Floats | Ints) -> Floats:
        if self._has_inexact_atoms and name in OUTSIDE and hasattr(self, name):
            return cast(Floats, super()._evaluate(name, getattr(self, f"_{name}"), x))
        return super()._function(name, x)

    @property
    def _has_inexact_atoms(self) -> bool:
        return not self._on_integers

    def _snap_to_atoms(self, x: Floats) -> Floats:
        """By listing the atoms around the points, in groups small enough for that."""
        if not self._has_inexact_atoms:
            return x
        atoms, groups = [np.empty(0)], [np.unique(x[np.isfinite(x)])]
        with np.errstate(all="ignore"):
            while groups:
                if not len(points := groups.pop()):
                    continue
                ends = points[[0, -1]]
                low, high = ends + np.array([-8, 8]) * tolerance(ends, self._atom_scale)
                try:
                    atoms.append(self._atoms(low, high, _MOST_LISTED)[0])
                except TooManyAtomsError:
                    groups += np.array_split(points, 2) if len(points) > 1 else []
        return snap(x, np.unique(np.concatenate(atoms)), self._atom_scale)
