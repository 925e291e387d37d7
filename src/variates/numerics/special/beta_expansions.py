"""The three expansions behind the incomplete beta function I_x(a, b).

Each also serves the incomplete gamma function, its limit as b grows with b·x held fixed. They
split the work so that none takes more than about a hundred steps, whatever the parameters:

| Where | Expansion |
|---|---|
| large shapes, within three standard deviations of the mean | `central_tail` |
| a small shape, which may put nearly all the mass below x | `small_shape_tail` |
| everywhere else | `lower_fraction` |
"""

import math

import numpy as np

from variates.numerics.compiled.decorators import inline, kernel
from variates.numerics.special.saddle_point import STIRLING, STIRLING_FROM
from variates.numerics.special.tail_functions import LOWER, UPPER, Tail

MOST_STEPS = 300.0
TOLERANCE = 2.0**-53
# Below this shape the continued fraction's tail can be so near 1 that its complement is lost.
SMALL_SHAPE = 0.4

# Let t be the distance from the mean in standard units and w²/2 the deviance, so that
# t·dt/dw = w·(1 + skew·t − spread·t²). Row n − 1 gives the coefficient of wⁿ in w/t: its entry j
# multiplies skew^(n − 2j)·spread^j.
# fmt: off
CENTRAL_ROWS = [
    [-0.3333333333333333],
    [0.08333333333333333, 0.25],
    [-0.014814814814814815, -0.06666666666666667],
    [0.0011574074074074073, 0.006944444444444444, 0.010416666666666666],
    [0.0003527336860670194, 0.0026455026455026454, 0.004761904761904762],
    [-0.0001787551440329218, -0.0016087962962962963, -0.004270833333333333, -0.0026041666666666665],
    [3.919263178522438e-05, 0.00041152263374485596, 0.0014109347442680777, 0.0015873015873015873],
    [-2.185448510679992e-06, -2.6225382128159905e-05, -0.00011140046296296297,
     -0.00018973214285714286, -9.765625e-05],
    [-1.85406221071516e-06, -2.502983984465466e-05, -0.00012265512265512266, -0.0002541285874619208,
     -0.00018037518037518038],
    [8.296711340953087e-07, 1.2445067011429629e-05, 7.050181076374308e-05, 0.00018232529315738641,
     0.00019845329624905517, 5.154079861111111e-05],
    [-1.7665952736826078e-07, -2.914882201576303e-06, -1.8719277978537237e-05,
     -5.786805786805787e-05, -8.45080845080845e-05, -4.4955044955044955e-05],
    [6.707853543401498e-09, 1.2074136378122699e-07, 8.715984944783032e-07, 3.180738372985121e-06,
     6.013793101854238e-06, 5.22193864130248e-06, 1.2756024718915344e-06],
    [1.0261809784240309e-08, 2.0010529079268601e-07, 1.5829400831687069e-06, 6.443944715549654e-06,
     1.402712513823625e-05, 1.505284838618172e-05, 5.8275058275058275e-06],
    [-4.382036018453353e-09, -9.202275638752042e-08, -7.974875562973347e-07, -3.649548018392833e-06,
     -9.320724443007894e-06, -1.2748071889685078e-05, -7.836058025848297e-06,
     -1.110097087880291e-06],
    [9.14769958223679e-10, 2.0582324060032778e-08, 1.9387796709973866e-07, 9.847325092215916e-07,
     2.884274100908903e-06, 4.793965735675753e-06, 4.063834929514534e-06, 1.2677953854424443e-06],
    [-2.5514193994946248e-11, -6.1234065587871e-10, -6.249807979313848e-09, -3.5161852079519195e-08,
     -1.1788769477840138e-07, -2.3656845335854667e-07, -2.6753011886026547e-07,
     -1.4299542136901854e-07, -1.9670584004181822e-08],
]
# fmt: on
_CENTRAL = np.array([entry for row in CENTRAL_ROWS for entry in row])
_ORDERS = len(CENTRAL_ROWS)
_STIRLING = np.array(STIRLING)


@inline
def is_central(smaller_shape: float, deviance: float) -> bool:
    """Whether `central_tail` is accurate here."""
    return smaller_shape >= 50.0 and deviance < 4.5


@kernel
def central_tail(w: float, skew: float, spread: float, height: float) -> float:
    """The tail beyond w by Temme's uniform expansion: a normal tail and a correction.

    The density of w is `height` at the point, times w/t. That series is integrated term by term.
    """
    correction, power, moment, earlier_moment, start = 0.0, 1.0, 0.0, 0.0, 0
    for n in range(1, _ORDERS + 1):
        coefficient, spread_power = 0.0, 1.0
        for j in range(n // 2 + 1):
            coefficient = coefficient * (skew * skew) + _CENTRAL[start + j] * spread_power
            spread_power *= spread
        start += n // 2 + 1
        moment, earlier_moment = power + (n - 1) * earlier_moment, moment
        correction += coefficient * moment * (skew if n & 1 else 1.0)
        power *= w
    return 0.5 * math.erfc(w * math.sqrt(0.5)) + height * correction


@kernel
def lower_fraction(a: float, bx: float, x: float, y: float, excess: float) -> float:
    """The g in I_x(a, b) = (a + 1)·x^a·y^b / (a·B(a, b)·g), for x below about the mean.

    This is DiDonato and Morris's continued fraction, summed by Steed's method. It takes
    `excess` = a − (a + b)·x as given, and so cancels nothing however large a and b are.
    """
    total = excess + 1.0
    n, below, weight, ratio, change = 1.0, 1.0 / (a + 1.0), 1.0, 0.0, 0.0
    while n < MOST_STEPS:
        above = 1.0 / (a + (2.0 * n + 1.0))
        shared = (bx - n * x) * below * n
        numerator = shared * weight * ((a + (n - 1.0)) * x + bx)
        denominator = n + shared + (a + n) * above * (excess + 1.0 + n * (1.0 + y))
        carried = numerator * ratio
        ratio = 1.0 / (denominator + carried)
        change = numerator * ratio if n == 1.0 else -carried * ratio * change
        total += change
        if abs(change) <= TOLERANCE * total:
            break
        n, below, weight = n + 1.0, above, (a + n) * above
    return total


@kernel
def log_gamma_step(b: float, a: float) -> float:
    """log(Γ(b + a) / Γ(b)) − a·log(b + STIRLING_FROM), keeping its digits as a nears 0."""
    growth, j = 0.0, 0.0
    while j < STIRLING_FROM:
        growth += a / (b + j) * (1.0 + growth)
        j += 1.0
    z = b + STIRLING_FROM
    # Stirling's series at z + a less the same at z; `drop` is (z/(z + a))^m − 1 for odd m.
    drop = -a / (z + a)
    double_drop, power, series = drop * (2.0 + drop), 1.0 / z, 0.0
    for m in range(_STIRLING.size):
        series += _STIRLING[m] * power * drop
        drop += double_drop * (1.0 + drop)
        power *= 1.0 / (z * z)
    u = a / z
    leading = a * (u - 1.0 / z) / 2.0 if u < 1e-17 else (z + a - 0.5) * math.log1p(u) - a
    return leading + series - math.log1p(growth)


@inline
def log_factorial(a: float) -> float:
    """log Γ(1 + a) for small a, without rounding 1 + a."""
    return log_gamma_step(1.0, a) + a * math.log(1.0 + STIRLING_FROM)


@kernel
def small_shape_tail(a: float, bx: float, x: float, log_scale: float, decay: float) -> Tail:
    """I_x(a, b) or its complement, by the power series.

    `log_scale` is log(x^a·Γ(a + b)/Γ(b)) and `decay` is (1 − x)^b. Every part of log I is
    proportional to a, so none is lost when I is nearly 1.
    """
    total, term, n = 0.0, 1.0, 1.0
    while n < MOST_STEPS and abs(term) > TOLERANCE / 16.0:
        term *= x - bx / n
        total += term / (a + n)
        n += 1.0
    log_lower = log_scale - log_factorial(a) + math.log1p(a * total)
    density = a * decay / (1.0 + a * total)
    if log_lower < -0.7:
        return LOWER, log_lower, 1.0, density
    upper = 0.0 - math.expm1(log_lower)
    return UPPER, 0.0, upper, density * (1.0 - upper)


@inline
def log_product(u: float, v: float) -> float:
    """log(u·v), though the product may underflow."""
    return math.log(u * v) if u * v > 1e-307 else math.log(u) + math.log(v)
