"""NumPy's `exp`, `expm1` and `log1p`, which without AVX-512 take several times as long as these."""

import math

from variates.numerics.compiled import vector_maths
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.elementwise import elementwise
from variates.numerics.compiled.intrinsics import select


@inline
def _expm1(x: float) -> float:
    large = x > 709.0
    excess = vector_maths.expm1(select(large, min(0.5 * x, 400.0), x))
    return select(large, excess * excess, excess)


@inline
def _log1p(x: float) -> float:
    large = x > 2.0**1000
    logs = vector_maths.log1p(select(large, 0.25 * x, x)) + select(large, math.log(4.0), 0.0)
    beyond = select(x > 0.0, x, select(x == -1.0, -math.inf, math.nan))
    return select((x > -1.0) & (x < math.inf), logs, beyond)


exp = elementwise(vector_maths.exp)
expm1 = elementwise(_expm1)
log1p = elementwise(_log1p)
