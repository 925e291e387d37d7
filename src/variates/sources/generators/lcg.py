"""Linear congruential generators."""

from typing import Self

from variates.basics.array_types import Floats
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import whole_number
from variates.numerics.compiled.intrinsics import signed
from variates.sources.core.builtin import BuiltinSource
from variates.sources.core.source import BELOW_ONE
from variates.sources.core.states import State, read_long
from variates.sources.generators.lcg_kernel import (
    fill_binary,
    fill_narrow,
    fill_wide,
    jump,
    rules_for,
)
from variates.sources.generators.lcg_theory import (
    SpectralFigures,
    has_full_period,
    spectral_figures,
)

# Multiplier, increment and modulus.
_PRESETS = {
    "minstd0": (16807, 0, 2**31 - 1),
    "minstd": (48271, 0, 2**31 - 1),
    "randu": (65539, 0, 2**31),
    "numerical_recipes": (1664525, 1013904223, 2**32),
    "drand48": (0x5DEECE66D, 11, 2**48),
    "mmix": (6364136223846793005, 1442695040888963407, 2**64),
}


class LCG(BuiltinSource):
    r"""The generator $x \leftarrow (a x + c) \bmod m$, with $U = x/m$.

    The arithmetic is exact, and $U$ is the float nearest to $x/m$, kept below 1. `skip` takes
    $O(\log n)$ time. There is no `spawn`: stretches of one short cycle are not independent.

    Args:
        seed: The first $x$, below the modulus; the first uniform comes from the next one.
            A seed from which $x$ would stop changing is refused.
        multiplier: $a$, from 1 and below the modulus.
        increment: $c$, from 0 and below the modulus.
        modulus: $m$, from 2 to $2^{64}$.

    Examples:
        >>> small = vt.LCG(7, multiplier=5, increment=3, modulus=16)
        >>> small.random(4) * 16
        array([ 6.,  1.,  8., 11.])
        >>> small.has_full_period()
        True
        >>> vt.LCG.randu(1).spectral_test(3).normal
        (9, -6, 1)
    """

    __slots__ = ("_a", "_c", "_kernel", "_m", "_rules", "_x")
    _kind = "LCG"
    _state_fields = ("x", "multiplier", "increment", "modulus")
    _can_skip = _can_peek = True

    @explains_keywords
    def __init__(
        self, seed: int, *, multiplier: int = 48271, increment: int = 0, modulus: int = 2**31 - 1
    ) -> None:
        m = whole_number("modulus", modulus, 2, 2**64)
        a = whole_number("multiplier", multiplier, 1, m - 1)
        c = whole_number("increment", increment, 0, m - 1)
        x = whole_number("seed", seed, 0, m - 1)
        # Within 64 steps x has entered its cycle.
        leap, shift = jump(a, c, m, 64)
        settled = (leap * x + shift) % m
        if (a * settled + c) % m == settled:
            raise ValueError(
                f"seed must not stick, but from {x} the generator x -> ({a}*x + {c}) mod {m} "
                f"stays at {settled} for ever; choose another seed or multiplier"
            )
        self._a, self._c, self._m, self._x = a, c, m, x
        self._rules = rules_for(a, c, m)
        self._kernel = fill_binary if m & (m - 1) == 0 else fill_narrow if m < 2**53 else fill_wide

    @classmethod
    def minstd0(cls, seed: int) -> Self:
        """Park and Miller's minimal standard: $a = 16807$, $m = 2^{31} - 1$."""
        return cls._preset("minstd0", seed)

    @classmethod
    def minstd(cls, seed: int) -> Self:
        """The revised minimal standard: $a = 48271$, $m = 2^{31} - 1$."""
        return cls._preset("minstd", seed)

    @classmethod
    def randu(cls, seed: int) -> Self:
        """IBM's RANDU, whose triples lie on 15 planes: $a = 65539$, $m = 2^{31}$."""
        return cls._preset("randu", seed)

    @classmethod
    def numerical_recipes(cls, seed: int) -> Self:
        """The quick generator of *Numerical Recipes*: $a = 1664525$, $m = 2^{32}$."""
        return cls._preset("numerical_recipes", seed)

    @classmethod
    def drand48(cls, seed: int) -> Self:
        """POSIX's `drand48`, $m = 2^{48}$. C's `srand48(s)` is the seed `s << 16 | 0x330E`."""
        return cls._preset("drand48", seed)

    @classmethod
    def mmix(cls, seed: int) -> Self:
        """Knuth's generator for MMIX, $m = 2^{64}$."""
        return cls._preset("mmix", seed)

    @classmethod
    def _preset(cls, name: str, seed: int) -> Self:
        a, c, m = _PRESETS[name]
        return cls(seed, multiplier=a, increment=c, modulus=m)

    @property
    def multiplier(self) -> int:
        """$a$."""
        return self._a

    @property
    def increment(self) -> int:
        """$c$."""
        return self._c

    @property
    def modulus(self) -> int:
        """$m$."""
        return self._m

    def has_full_period(self) -> bool:
        """Whether $x$ visits all $m$ values, or with no increment all but 0."""
        return has_full_period(self._a, self._c, self._m)

    def spectral_test(self, dim: int) -> SpectralFigures:
        """How coarse the lattice of successive pairs (`dim=2`) or triples (`dim=3`) is.

        Returns:
            The planes' `normal`, their `spacing`, and a `merit` from 0 to 1. They describe
            the points from all seeds together.
        """
        return spectral_figures(self._a, self._m, whole_number("dim", dim, 2, 3))

    def __repr__(self) -> str:
        for name, parameters in _PRESETS.items():
            if parameters == (self._a, self._c, self._m):
                return f"{type(self).__name__}.{name}({self._x})"
        rule = f"multiplier={self._a}, increment={self._c}, modulus={self._m}"
        return f"{type(self).__name__}({self._x}, {rule})"

    def _next(self) -> float:
        with self._lock:
            self._x = (self._a * self._x + self._c) % self._m
            u = self._x / self._m
        return u if u < 1.0 else BELOW_ONE

    def _generate(self, out: Floats) -> None:
        if len(out):
            self._x = self._kernel(out, signed(self._x), self._rules) % 2**64

    def _peek(self, out: Floats) -> None:
        if len(out):
            self._kernel(out, signed(self._x), self._rules)

    def _advance(self, n: int) -> None:
        a, c = jump(self._a, self._c, self._m, n)
        self._x = (a * self._x + c) % self._m

    def _dump(self) -> State:
        return dict(
            zip(self._state_fields, map(str, (self._x, self._a, self._c, self._m)), strict=True)
        )

    def _load(self, fields: State) -> None:
        x, a, c, m = (read_long(fields, name) for name in self._state_fields)
        try:
            LCG.__init__(self, x, multiplier=a, increment=c, modulus=m)
        except ValueError as error:
            raise ValueError(f"state is damaged: {error}") from None
