"""Maxima, minima and order statistics."""

import variates as vt
from tests.common.case import Case

ZERO_INFLATED = vt.Mixture([vt.Constant(0), vt.Exponential()], [0.7, 0.3])

CASES = [
    Case("maximum", vt.maximum(vt.Triangular(0, 1, 4), vt.Exponential(), vt.Normal(1, 1))),
    Case(
        "minimum with a gamma", vt.minimum(vt.Gamma(2), vt.Uniform(1, 3)), part_by_part=("direct",)
    ),
    Case("maximum of counts", vt.maximum(vt.Poisson(3), vt.Geometric(0.4))),
    Case("minimum of a count and a density", vt.minimum(vt.Poisson(2), vt.Exponential(0.5))),
    Case("median of five", vt.Normal().order_statistic(3, 5)),
    Case("second highest of many", vt.Exponential().order_statistic(39, 40)),
    Case("order statistic of counts", vt.Poisson(4).order_statistic(2, 6)),
    Case("order statistic with an atom", ZERO_INFLATED.order_statistic(3, 4)),
]
