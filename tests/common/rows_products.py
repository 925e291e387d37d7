"""Products and ratios."""

import variates as vt
from tests.common.case import Case

CASES = [
    Case("product of densities", vt.Triangular(1, 2, 4) * vt.Normal(1, 1), rtol=1e-8, atol=1e-9),
    Case("ratio of densities", vt.Exponential() / vt.Uniform(1, 2), rtol=1e-8, atol=1e-9),
    Case("product of counts", vt.Poisson(3) * vt.DiscreteUniform(-1, 2)),
    Case("count times a density", vt.Binomial(3, 0.5) * vt.Exponential()),
]
