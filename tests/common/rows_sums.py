"""Rows for sums of many terms, and for compound sums."""

import variates as vt
from tests.common.case import Case

CASES = [
    Case("sum of three triangulars", sum(vt.Triangular(k, 2 * k, 7 * k) for k in (1, 2, 3))),
    Case("compound sum of claims", vt.Exponential(0.5).iid_sum(vt.Poisson(2))),
    Case("compound sum of counts", vt.Binomial(3, 0.4).iid_sum(vt.Poisson(2.5))),
    Case(
        "compound sum of prices", vt.Categorical([3, 1], [0.1, 0.25]).iid_sum(vt.Binomial(6, 0.5))
    ),
    Case(
        "compound sum with a varying part",
        vt.Gamma(2.5).iid_sum(vt.DiscreteUniform(1, 3)),
        part_by_part=("convolution",),
    ),
]
