"""The cumulants of the number of good balls drawn from an urn."""

from typing import TypeVar

from variates.basics.array_types import Floats
from variates.numerics.compiled.decorators import inline

T = TypeVar("T", float, Floats)


@inline
def urn_cumulants(good: T, bad: T, draws: T, left: T) -> tuple[T, T, T, T]:
    """The mean, the variance, and the next two cumulants over the variance.

    `left` is good + bad − draws. With −a good and −b bad balls, the count is a beta-binomial.
    """
    total = good + bad
    mean = draws * (good / total)
    var = mean * (bad / total) * (left / (total - 1.0))
    third = (bad - good) / total * ((left - draws) / (total - 2.0))
    fourth = total * (total + 1.0) - 6.0 * (good * bad + draws * left - var * (5.0 * total - 6.0))
    return mean, var, third, fourth / ((total - 2.0) * (total - 3.0))
