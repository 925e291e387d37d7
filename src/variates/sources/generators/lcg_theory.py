"""What number theory says about a linear congruential generator: its period and its lattice."""

import itertools
import math
from typing import TypeAlias

import attrs

Vector: TypeAlias = tuple[int, ...]

# With these bases the Miller-Rabin test is exact below 2**64.
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
# The longest that a lattice's shortest vector can be, at unit determinant (Hermite).
_BEST_LENGTH = {2: (4 / 3) ** (1 / 4), 3: 2 ** (1 / 6)}


@attrs.frozen
class SpectralFigures:
    """The most widely spaced parallel lines or planes that hold all of an LCG's points.

    Attributes:
        normal: Whole numbers h such that h·(U₁, U₂, …) is the same, mod 1, at every point.
        spacing: The distance between the planes, 1/|h|. Smaller is better.
        merit: The least spacing that the modulus could allow, over `spacing`. The best is 1.
    """

    normal: Vector
    spacing: float
    merit: float


def has_full_period(a: int, c: int, m: int) -> bool:
    """Whether the period is m, or m − 1 with no increment."""
    if c == 0:
        return is_prime(m) and all(pow(a, (m - 1) // p, m) != 1 for p in prime_factors(m - 1))
    # Hull and Dobell. Every prime of m divides a − 1 just when m divides its 64th power.
    return math.gcd(c, m) == 1 and pow(a - 1, 64, m) == 0 and (m % 4 != 0 or a % 4 == 1)


def is_prime(n: int) -> bool:
    """Exact for n up to 2**64."""
    if n < 2 or any(n % p == 0 for p in _SMALL_PRIMES):
        return n in _SMALL_PRIMES
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    odd = (n - 1) >> twos
    return all(
        pow(base, odd, n) == 1 or any(pow(base, odd << k, n) == n - 1 for k in range(twos))
        for base in _SMALL_PRIMES
    )


def prime_factors(n: int) -> set[int]:
    """The distinct primes that divide n."""
    if n == 1:
        return set()
    if is_prime(n):
        return {n}
    divisor = next((p for p in _SMALL_PRIMES if n % p == 0), None) or _rho_divisor(n)
    return prime_factors(divisor) | prime_factors(n // divisor)


def _rho_divisor(n: int) -> int:
    """A proper divisor of a composite n, by Pollard's rho method."""
    divisor, constant = n, 0
    while divisor == n:
        slow, fast, divisor, constant = 2, 2, 1, constant + 1
        while divisor == 1:
            slow = (slow * slow + constant) % n
            fast = ((fast * fast + constant) ** 2 + constant) % n
            divisor = math.gcd(slow - fast, n)
    return divisor


def spectral_figures(a: int, m: int, dim: int) -> SpectralFigures:
    """From the shortest h with h₀ + h₁·a + h₂·a² ≡ 0 (mod m)."""
    basis = [(m, 0, 0)[:dim], (-a, 1, 0)[:dim], (-a * a % m, 0, 1)][:dim]
    normal = _reduced(basis)[0]
    if normal < (0,) * dim:
        normal = tuple(-h for h in normal)
    length = math.sqrt(_square(normal))
    return SpectralFigures(normal, 1 / length, length / (_BEST_LENGTH[dim] * m ** (1 / dim)))


def _reduced(basis: list[Vector]) -> list[Vector]:
    """Greedy reduction, which in up to three dimensions puts a shortest vector first."""
    while len(basis) > 1:
        *shorter, longest = sorted(basis, key=_square)
        shorter = _reduced(shorter)
        basis = [*shorter, _least_remainder(longest, shorter)]
        if _square(basis[-1]) >= _square(basis[-2]):
            break
    return basis


def _least_remainder(target: Vector, basis: list[Vector]) -> Vector:
    """`target` less its nearest point in the lattice of one or two reduced vectors."""
    if len(basis) == 1:
        centre = [_dot(target, basis[0]) // _square(basis[0])]
    else:
        u, v = basis
        area = _square(u) * _square(v) - _dot(u, v) ** 2
        centre = [
            (_dot(target, p) * _square(q) - _dot(target, q) * _dot(p, q)) // area
            for p, q in ((u, v), (v, u))
        ]
    nearby = itertools.product(*(range(k - 1, k + 3) for k in centre))
    columns = list(zip(*basis, strict=True))
    remainders = (
        tuple(t - _dot(steps, column) for t, column in zip(target, columns, strict=True))
        for steps in nearby
    )
    return min(remainders, key=_square)


def _dot(u: Vector, v: Vector) -> int:
    return sum(p * q for p, q in zip(u, v, strict=True))


def _square(u: Vector) -> int:
    return _dot(u, u)
