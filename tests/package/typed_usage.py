"""What a user's type checker sees. `test_typing.py` runs mypy on this file.

Under `--strict` an unneeded `type: ignore` is an error, so each one asserts a mistake is caught.
"""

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
vt.Gamma()  # type: ignore[call-arg]
counts.rate = 2  # type: ignore[misc]


class Ramp(vt.ContinuousDistribution):
    def support(self) -> tuple[float, float]:
        return 0, 1


assert_type(Ramp().sample(), float)
