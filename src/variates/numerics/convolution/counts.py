"""Sums of a fixed or a random number of draws, in few additions, whatever stands for a draw."""

import math
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from variates.basics.array_types import Floats

T = TypeVar("T")
Spectrum: TypeAlias = NDArray[np.complex128]

_FREQUENCIES_AT_ONCE = 2**10
_LOG_ROUNDING = -40.0
_LONG, _FEW, _LOG_FAINT = 2**12, 2**5, -28.0
_TERMS = 18
_FACTORIALS = np.cumprod(np.maximum(np.arange(_TERMS), 1.0))


class BinomialSeries(NamedTuple):
    """The coefficients of zˢᵗᵃʳᵗ·(1 − qz)⁻ⁿ: a negative binomial's masses, unscaled."""

    n: float
    log_q: float
    start: int = 0

    def __call__(self, z: Spectrum, first: int) -> Spectrum:
        """The series from the power `first` on, over the whole series at 1."""
        q, p = math.exp(self.log_q), -math.expm1(self.log_q)
        whole = np.exp(-self.n * np.log(1 + q / p * (1 - z)))
        mass, power = p**self.n, np.ones(len(z), np.complex128)
        for k in range(first - self.start):
            whole -= mass * power
            mass, power = mass * q * (self.n + k) / (k + 1), power * z
        return np.asarray(whole * z**self.start)


class ListedCount(NamedTuple):
    """The log masses of the counts from `first` on, and the `series` that they are from, if any."""

    first: int
    logs: Floats
    series: BinomialSeries | None = None

    @property
    def counts(self) -> Floats:
        """The count that each mass belongs to."""
        return self.first + np.arange(len(self.logs), dtype=np.float64)

    @property
    def log_total(self) -> float:
        """Of all the masses."""
        return float(np.logaddexp.reduce(self.logs, initial=-np.inf))

    def between(self, low: int, high: int | None) -> "ListedCount":
        """The masses of these counts, both included."""
        start = max(low - self.first, 0)
        stop = None if high is None else max(high + 1 - self.first, 0)
        return ListedCount(self.first + start, self.logs[start:stop], self.series)

    def tilted(self, log_factor: float, floor: float) -> tuple["ListedCount", float]:
        """Each mass times factorᵏ, normalised and without its faint ends; and the log total."""
        logs = self.logs + log_factor * self.counts
        total = float(logs.max() + np.log(np.exp(logs - logs.max()).sum()))
        start, stop = np.flatnonzero(logs > total + floor)[[0, -1]].tolist()
        series = self.series and self.series._replace(log_q=self.series.log_q + log_factor)
        return ListedCount(self.first + start, logs[start : stop + 1] - total, series), total

    def derivative(self) -> "ListedCount":
        """The coefficients of the derivative of the generating function."""
        skipped = int(self.first == 0)
        logs, series = (self.logs + np.log(self.counts))[skipped:], self.series
        series = series._replace(n=series.n + 1) if series and not series.start else None
        return ListedCount(self.first + skipped - 1, logs, series)

    def _in_closed_form(self, z: Spectrum) -> Spectrum | None:
        """If the list is long, and lacks only faint masses and the first few."""
        if not self.series or len(self.logs) < _LONG or self.series.log_q >= 0:
            return None
        faint = self.logs[[0, -1]] < self.logs.max() + _LOG_FAINT
        if not faint[1] or not (faint[0] or self.first <= _FEW):
            return None
        values = self.series(np.append(z, 1), 0 if faint[0] else self.first)
        return np.asarray(values[:-1] * (np.exp(self.logs).sum() / values[-1].real))

    def generating_function(self, z: Spectrum) -> Spectrum:
        """Σ mass·zᵏ for |z| ≤ 1, as products of matrices, and only as far as zᵏ matters."""
        if (closed := self._in_closed_form(z)) is not None:
            return closed
        out, masses = np.zeros(len(z), np.complex128), np.exp(self.logs)
        decay = np.clip(-np.log(np.abs(z)), 1e-300, 1e3)
        needed = np.minimum(-_LOG_ROUNDING / decay + 1 - self.first, len(masses))
        order = np.flatnonzero(needed > 0)
        order = order[np.argsort(-np.ceil(np.log2(needed[order])).astype(np.int8), kind="stable")]
        for start in range(0, len(order), _FREQUENCIES_AT_ONCE):
            which = order[start : start + _FREQUENCIES_AT_ONCE]
            used = masses[: math.ceil(needed[which].max())]
            out[which] = _polynomial(used, z[which]) * z[which] ** self.first
        return out


def _polynomial(coefficients: Floats, z: Spectrum) -> Spectrum:
    """In blocks of terms. Where z is near 1, a block needs only a few terms of exp(k·log z)."""
    logs = np.log(z)
    width = int(min(1 / max(np.abs(logs).max(), 1e-300), len(coefficients)))
    if not (series := width > len(coefficients) ** 0.5 / 4 > 16):
        width = math.isqrt(len(coefficients) - 1) + 1
    table = np.append(coefficients, np.zeros(-len(coefficients) % width)).reshape(-1, width)
    if series:
        table = table @ (
            _powers((np.arange(width) / width).astype(np.complex128), _TERMS).real.T / _FACTORIALS
        )
        return np.asarray(
            (
                table.T @ _powers(np.exp(width * logs), len(table)) * _powers(width * logs, _TERMS)
            ).sum(axis=0)
        )
    small = _powers(z, width + 1)
    sums = (table @ small[:-1].view(np.float64)).view(np.complex128)
    return np.asarray((sums * _powers(small[-1], len(table))).sum(axis=0))


def _powers(z: Spectrum, count: int) -> Spectrum:
    powers = np.ones((count, len(z)), np.complex128)
    for k in range(1, count):
        np.multiply(powers[k - 1], z, out=powers[k])
    return powers


class Algebra(Generic[T]):
    """Additions, given `mix`, which mixes sums of two draws by the logs of their weights."""

    def __init__(self, mix: Callable[[Sequence[tuple[float, T, T]]], T], zero: T) -> None:
        self._mix, self._zero = mix, zero

    def add(self, first: T, second: T) -> T:
        """The sum of two independent draws."""
        if first is self._zero or second is self._zero:
            return second if first is self._zero else first
        return self._mix([(0.0, first, second)])

    def total(self, terms: Sequence[T]) -> T:
        """The sum as a balanced tree, in which most additions are of short operands."""
        half = len(terms) // 2
        return self.add(self.total(terms[:half]), self.total(terms[half:])) if half else terms[0]

    def times(self, term: T, count: int) -> T:
        """The sum of `count` draws, by doubling."""
        total = self._zero
        for bit in f"{count:b}":
            total = self.add(total, total)
            if bit == "1":
                total = self.add(total, term)
        return total

    def listed(self, term: T, count: ListedCount, *, stepwise: bool = False) -> T:
        """Any compound sum, in about 2·√length additions, by Paterson and Stockmeyer's scheme.

        If `stepwise`, only one draw is added at a time.
        """
        logs, powers = count.logs.tolist(), [self._zero]
        step = 1 if stepwise else math.isqrt(len(logs) - 1) + 1
        for _ in range(min(step, len(logs) - 1)):
            powers.append(self.add(powers[-1], term))
        total, log_total = self._zero, -math.inf
        for start in reversed(range(0, len(logs), step)):
            block = zip(logs[start : start + step], powers, strict=False)
            products = [(log_total, total, powers[-1]), *((w, p, self._zero) for w, p in block)]
            if products := [product for product in products if product[0] > -math.inf]:
                total = self._mix(products)
                log_total = float(np.logaddexp.reduce([product[0] for product in products]))
        return self.add(total, self.times(term, count.first))

    def poisson(self, term: T, rate: float, floor: float) -> T:
        """A Poisson number of draws: a short series at a small rate, and then doublings."""
        halvings = max(math.ceil(math.log2(4 * rate)), 0)
        logs = [0.0]
        while logs[-1] > floor or len(logs) < 3:
            logs.append(logs[-1] + math.log(rate / 2**halvings / len(logs)))
        return self.times(self.listed(term, ListedCount(0, np.array(logs))), 2**halvings)

    def bernoulli(self, term: T, log_odds: float) -> T:
        """One draw or none."""
        return self._mix([(0.0, self._zero, self._zero), (log_odds, term, self._zero)])

    def geometric(self, term: T, log_ratio: float, floor: float) -> T:
        """A count with masses in this ratio, from 0. Its binary digits are independent."""
        total = self.bernoulli(term, log_ratio)
        while (log_ratio := 2 * log_ratio) > floor:
            term = self.add(term, term)
            total = self._mix([(0.0, total, self._zero), (log_ratio, total, term)])
        return total
