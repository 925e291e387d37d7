"""The source that a whole-number seed stands for."""

from variates.basics.array_types import Floats
from variates.numerics.compiled.intrinsics import signed
from variates.sources.core.seeded import SeededSource
from variates.sources.generators.philox_kernel import fill_philox

_LAP = 2**65  # The uniforms that pass before the counter's low half carries.
_FITS_INT64 = 2**63


class Philox(SeededSource):
    r"""Philox4x32-10, the counter-based generator of Salmon, Moraes, Dror and Shaw.

    Uniform $i$ comes from counter $\lfloor i/2 \rfloor$, so `skip` takes constant time. Of that
    counter's four output words, $w_0, w_1$ serve an even $i$ and $w_2, w_3$ an odd one:

    $$U = \lfloor (w_0 + 2^{32} w_1) / 2^{11} \rfloor \, / \, 2^{53}.$$

    Args:
        seed: A whole number from 0 up, a NumPy `SeedSequence`, or None for one from the system.
            Its low 64 bits are the key, and the next 64 start the upper half of the counter.
            A longer seed is hashed to 128 bits first.

    Examples:
        >>> source = vt.Philox(0)
        >>> source.random(2).round(6)
        array([0.88052 , 0.605482])
        >>> source.skip(10**18)
        >>> first, second = source.spawn(2)
    """

    __slots__ = ("_high", "_key")  # The seed's two halves, as the kernel takes them.
    _kind = "Philox"
    _PERIOD = 2**129

    def _start(self, seed: int) -> None:
        super()._start(seed)
        self._key, self._high = signed(seed), signed(seed >> 64)

    def _write(self, out: Floats, index: int) -> None:
        if index < _FITS_INT64:
            fill_philox(out, self._key, self._high, index >> 1, index & 1)
            return
        laps, index = divmod(index, _LAP)
        high, left = self._high + laps, min(_LAP - index, len(out))
        fill_philox(out[:left], self._key, signed(high), signed(index >> 1), index & 1)
        fill_philox(out[left:], self._key, signed(high + 1), 0, 0)
