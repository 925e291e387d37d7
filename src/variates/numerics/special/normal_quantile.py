"""The standard normal quantile as formulas for vectorised loops.

With w = −log(4u(1 − u)), the quantile over u − ½ is smooth in w, and a single rational function
fitted to it covers every uniform that 53 bits can hold, to a relative 2e-16 before rounding.
For the middle 97% one in u(1 − u) itself is good to 1e-16, and needs no logarithm.
"""

import math

from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.intrinsics import multiply_add, polynomial, select
from variates.numerics.compiled.vector_maths import log

SMALLEST_UNIFORM = 2.0**-54

_TOP = (
    2.506628274631001, 1.2964100626869859, 0.39146313044463377, 0.08734318114862759,
    0.014742493655566515, 0.001968140956537699, 0.0002108141854261719, 1.815871126935214e-05,
    1.2649077547288821e-06, 7.214934030133263e-08, 3.363328282305993e-09, 1.0606062790958444e-10,
    3.651676999252178e-12, 2.850750757501017e-14, 2.076980240453854e-17,
)  # fmt: skip
_BOTTOM = (
    1.0, 0.2553933989445832, 0.07627732151097309, 0.014182115627115448,
    0.0019918983214892803, 0.00026416085770291183, 2.1664010057428846e-05, 1.9761940752395016e-06,
    1.0283409764632295e-07, 6.461525231639393e-09, 1.9980952451359175e-10, 8.044912715671707e-12,
    1.438050212981352e-13, 4.0954025359395863e-16,
)  # fmt: skip

# The same function less its value at w = 0, over w.
_EXCESS = tuple(t - _TOP[0] * b for t, b in zip(_TOP[1:], (*_BOTTOM[1:], 0.0), strict=True))

_SMALLEST_MIDDLE_PRODUCT = 1 / 80
_MIDDLE_TOP = (
    7.630561670621635e-14, 1.6578698561514616e-10, 7.686728561174264e-08, 1.2540861402174744e-05,
    0.0008739702742981529, 0.028434082368825032, 0.4467974061320432, 3.368526938118388,
    11.592994669530958, 16.223954453470636, 7.12529531232756, 0.4396427285650369,
)  # fmt: skip
_MIDDLE_BOTTOM = (
    1.0267557650903656e-14, 2.6608933433087742e-11, 1.403933886665647e-08, 2.577658059424012e-06,
    0.00020233672990009166, 0.00747765555333096, 0.13559262161414098, 1.2099806307478769,
    5.13426676882773, 9.511951292132643, 6.414751602219064, 1.0,
)  # fmt: skip


@inline
def middle_normal_quantile(u: float) -> float:
    """Φ⁻¹(u) from about u = 0.013 to 0.987, and NaN outside."""
    product = u * (1.0 - u)
    z = (u - 0.5) * polynomial(product, _MIDDLE_TOP) / polynomial(product, _MIDDLE_BOTTOM)
    return select(product < _SMALLEST_MIDDLE_PRODUCT, math.nan, z)


@inline
def normal_quantile(u: float) -> float:
    """Φ⁻¹(u) for 2⁻⁵⁴ ≤ u < 1, and NaN for a smaller u."""
    w = -log(4.0 * u * (1.0 - u))
    z = (u - 0.5) * polynomial(w, _TOP) / polynomial(w, _BOTTOM)
    return select(u < SMALLEST_UNIFORM, math.nan, z)


@inline
def closer_normal_quantile(u: float) -> float:
    """The same for `ppf`. Its leading term is added last, which spares it most of the rounding."""
    w, offset = -log(4.0 * u * (1.0 - u)), u - 0.5
    excess = offset * w * polynomial(w, _EXCESS) / polynomial(w, _BOTTOM)
    return multiply_add(offset, _TOP[0], excess)
