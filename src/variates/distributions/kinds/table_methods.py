"""The table methods that any discrete distribution has."""

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.gateway import operations
from variates.distributions.core.part import TooManyAtomsError
from variates.samplers.combinators.mapped_variates import MappedVariates
from variates.samplers.core.limits import require
from variates.samplers.core.sampler import Sampler
from variates.samplers.tables.alias import Alias
from variates.samplers.tables.listed_inversion import ListedInversion

LONGEST_TABLE = 2**17
LONGEST_ALIAS_TABLE = 2**18
NEGLIGIBLE = 2.0**-64  # No uniform can resolve a tail this thin.
_TAILS_LEFT_OUT = (2.0**-24, 2.0**-16, 2.0**-12, 2.0**-8, 2.0**-4, 0.25)


def _bulk(distribution: "operations.DiscreteDistribution") -> tuple[Array, float, Floats]:
    """As much of the distribution's middle as a table can hold."""
    most = LONGEST_TABLE >> 7 * distribution._slow_tails
    for tail in _TAILS_LEFT_OUT:
        try:
            values = distribution._atoms(distribution.ppf(tail), distribution.isf(tail), most)[0]
        except TooManyAtomsError:
            continue
        if len(values):
            return _with_cdf(distribution, values)
    return _with_cdf(distribution, np.array([distribution.median()]))


def _with_cdf(
    distribution: "operations.DiscreteDistribution", values: Array
) -> tuple[Array, float, Floats]:
    cdf = distribution._function("cdf", np.append(np.nextafter(float(values[0]), -np.inf), values))
    return values, cdf[0], np.maximum.accumulate(cdf)[1:]


def _nearly_all(distribution: "operations.DiscreteDistribution", most: int) -> tuple[Array, Floats]:
    return distribution._atoms(distribution.ppf(NEGLIGIBLE), distribution.isf(NEGLIGIBLE), most)


def _inversion(distribution: "operations.DiscreteDistribution") -> Sampler:
    return ListedInversion(
        lambda: _bulk(distribution), distribution._exact_inverse, distribution._dtype
    )


def _sequential(distribution: "operations.DiscreteDistribution") -> Sampler:
    require(distribution._ends[0] > -np.inf, "it needs a lowest value to start from")
    table = _with_cdf(distribution, _nearly_all(distribution, LONGEST_TABLE)[0])
    return ListedInversion(
        lambda: table, distribution._exact_inverse, distribution._dtype, sequential=True
    )


def _alias(distribution: "operations.DiscreteDistribution") -> Sampler:
    values, masses = _nearly_all(distribution, LONGEST_ALIAS_TABLE)
    return MappedVariates(
        Alias(lambda: (0, masses)), values.astype(distribution._dtype).take, distribution._dtype
    )


TABLE_METHODS: MethodTable = {"inversion": _inversion, "sequential": _sequential, "alias": _alias}
