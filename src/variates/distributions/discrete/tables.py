"""The table methods that any discrete law has."""

from typing import TYPE_CHECKING, Any

import numpy as np

from variates.distributions.sampling import MethodTable
from variates.distributions.structure import TooManyAtomsError
from variates.numerics.arrays import Array, Floats
from variates.samplers.alias import Alias
from variates.samplers.base import Sampler
from variates.samplers.limits import require
from variates.samplers.listed import ListedInversion
from variates.samplers.mapped import Mapped

if TYPE_CHECKING:
    from variates.distributions.discrete.base import DiscreteDistribution

LONGEST_TABLE = 2**17
LONGEST_ALIAS_TABLE = 2**18
NEGLIGIBLE = 2.0**-64  # No uniform can resolve a tail this thin.
_TAILS_LEFT_OUT = (2.0**-24, 2.0**-16, 2.0**-12, 2.0**-8, 2.0**-4, 0.25)


def _bulk(law: "DiscreteDistribution") -> tuple[Array, float, Floats]:
    """As much of the law's middle as a table can hold."""
    most = LONGEST_TABLE >> 7 * law._slow_tails
    for tail in _TAILS_LEFT_OUT:
        try:
            values = law._atoms(law.ppf(tail), law.isf(tail), most)[0]
        except TooManyAtomsError:
            continue
        if len(values):
            return _with_cdf(law, values)
    return _with_cdf(law, np.array([law.median()]))


def _with_cdf(law: "DiscreteDistribution", values: Array) -> tuple[Array, float, Floats]:
    cdf = law._function("cdf", np.append(np.nextafter(float(values[0]), -np.inf), values))
    return values, cdf[0], np.maximum.accumulate(cdf)[1:]


def _nearly_all(law: "DiscreteDistribution", most: int) -> tuple[Array, Floats]:
    return law._atoms(law.ppf(NEGLIGIBLE), law.isf(NEGLIGIBLE), most)


def _inversion(law: "DiscreteDistribution") -> Sampler[Any, Any]:
    return ListedInversion(lambda: _bulk(law), law._exact_inverse, law._dtype)


def _sequential(law: "DiscreteDistribution") -> Sampler[Any, Any]:
    require(law._ends[0] > -np.inf, "it needs a lowest value to start from")
    table = _with_cdf(law, _nearly_all(law, LONGEST_TABLE)[0])
    return ListedInversion(lambda: table, law._exact_inverse, law._dtype, sequential=True)


def _alias(law: "DiscreteDistribution") -> Sampler[Any, Any]:
    values, masses = _nearly_all(law, LONGEST_ALIAS_TABLE)
    return Mapped(Alias(lambda: (0, masses)), values.astype(law._dtype).take, law._dtype)


TABLE_METHODS: MethodTable = {"inversion": _inversion, "sequential": _sequential, "alias": _alias}
