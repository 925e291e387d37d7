"""What a user's type checker sees. `test_typing.py` runs mypy and pyright on this file.

An unneeded `type: ignore` is an error, so each one asserts a mistake is caught.
"""

# pyright: reportUnnecessaryTypeIgnoreComment=true

import math
from collections.abc import Iterator
from typing import assert_type

import numpy as np
from numpy.typing import NDArray

import variates as vt

counts, waits = vt.Poisson(3.7), vt.Gamma(2, 3)

assert_type(counts.sample(), int)
assert_type(counts.sample(10), NDArray[np.int64])
assert_type(counts.sample((2, 3), method="ptrs", source=1), NDArray[np.int64])
assert_type(counts.stream(), Iterator[int])
assert_type(counts.trace(5).values, NDArray[np.int64])
assert_type(waits.sample(), float)
assert_type(waits.sample(10, method=vt.Rejection(vt.Exponential())), NDArray[np.float64])
assert_type(waits.sampler("interpolation").sample(), float)
assert_type(waits.sampler("interpolation").error, float | None)
assert_type(waits.cdf(1), float)
assert_type(waits.ppf([0.1, 0.9]), NDArray[np.float64])
assert_type(waits.cdf(np.ones(3)), NDArray[np.float64])

for method in counts.methods:
    counts.sample(method=method)

assert_type(vt.Mixture([counts, vt.Binomial(5, 0.5)]).pmf(1), float)
assert_type(vt.Mixture([waits, vt.Normal()]).pdf(1), float)
assert_type((2 * waits + 1).truncate(0, 5).pdf(1), float)
assert_type((counts + vt.Geometric(0.5)).pmf(1), float)

counts.sample(method="prodcut")  # type: ignore[call-overload]
counts.sample(10, method="ziggurat")  # type: ignore[call-overload]
waits.stream(method="alias")  # type: ignore[arg-type]
counts.pdf(1)  # type: ignore[attr-defined]
vt.Mixture([waits, vt.Normal()]).pmf(1)  # type: ignore[attr-defined]
vt.Gamma()  # type: ignore[call-overload]
counts.rate = 2  # type: ignore[misc]


assert_type(waits.mean(), float)
assert_type(waits.shape, float)
assert_type(waits.support(), tuple[float, float])
assert_type(waits.cdf(np.int64(1)), float)
assert_type(vt.Binomial(5, 0.5).n, int)
assert_type(counts.kurtosis(), float)
assert_type(counts.normal_approximation().sigma, float)
assert_type(vt.Gamma.from_scale(2, 3).std(), float)
assert_type((2 * waits + counts).median(), float)
assert_type((1 - waits).truncate(high=0).cdf([1, 2]), NDArray[np.float64])
assert_type(vt.Mixture([waits, counts]).truncate(1).var(), float)
assert_type(vt.Categorical([1, 2]).cdf([0, 1]), NDArray[np.float64])
assert_type(vt.Piecewise.linear([0, 1], [1, 2]).ppf([0.5]), NDArray[np.float64])

many = vt.Gamma([2, 3], 1)
assert_type(many.mean(), NDArray[np.float64])
assert_type(many.shape, NDArray[np.float64])
assert_type(many.sample(), NDArray[np.float64])
assert_type(many.cdf(1), NDArray[np.float64])
assert_type((2 * many).var(), NDArray[np.float64])
assert_type(vt.Gamma.from_scale([2, 3], 3).std(), NDArray[np.float64])
assert_type(vt.Poisson(np.ones(3)).sample(), NDArray[np.int64])
assert_type((vt.Poisson([1, 2]) + counts).mean(), NDArray[np.float64])
assert_type((vt.Normal() + vt.Normal([0, 1])).mean(), NDArray[np.float64])

sum([waits, vt.Normal(), vt.Triangular(0, 1, 2)])
sum([waits, counts])
sum(vt.Geometric(i / 9) for i in range(1, 10))


def upper_quartile(distribution: vt.Distribution) -> float:
    return distribution.ppf(0.75)


def peak(distribution: vt.ContinuousDistribution) -> float:
    return distribution.pdf(distribution.median())


class Ramp(vt.ContinuousDistribution):
    def support(self) -> tuple[float, float]:
        return 0, 1

    def cdf(self, x: float) -> float:
        return x * x

    def mean(self) -> float:
        return 2 / 3


class Halving(vt.DiscreteDistribution):
    def support(self) -> tuple[int, float]:
        return 1, math.inf

    def pmf(self, k: float) -> float:
        return math.pow(0.5, k)


assert_type(Ramp().sample(), float)
assert_type(Ramp().ppf(0.5), float)
assert_type((Ramp() + Halving()).cdf([1, 2]), NDArray[np.float64])
print(upper_quartile(counts), upper_quartile(Halving()), peak(waits), peak(Ramp() + 1))
assert_type(vt.Constant(2).mean(), float)
vt.Constant([1, 2]).mean().sum()
