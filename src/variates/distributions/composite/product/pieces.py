"""A product as a mixture: atoms times atoms, atoms times a density, and a sum of logs."""

import math
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from variates.basics.array_types import Array, Floats
from variates.basics.atoms import one_spelling
from variates.distributions.composite.mixture.mixture import Mixture
from variates.distributions.composite.product.scaled_copies import ContinuousCopies, CountCopies
from variates.distributions.composite.transform.arguments import elementary
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.constant import Constant

Pieces: TypeAlias = Iterator[tuple[Distribution, float]]  # Each with its probability.

_NEGLIGIBLE = 1e-17  # A tail of atoms, or a sign, that is no likelier than this is left out.
_MOST_TABULATED = 2**16
_MOST_PAIRS, _MOST_LISTED, _MOST_COPIES = 2**22, 2**20, 2**12


class LogMagnitude(NamedTuple):
    """The distribution of log|X| given the sign of X, and that sign's probability."""

    log: Distribution
    probability: float


SignedLogs: TypeAlias = dict[int, LogMagnitude]


def signed_logs(operand: Distribution) -> SignedLogs:
    """An operand by its sign. An atom at 0 is left out."""
    tiny, sides = math.ulp(0.0), {}
    for sign, chance in (1, operand._at("sf", 0.0)), (-1, operand._at("cdf", -tiny)):
        if chance > _NEGLIGIBLE:
            side = sign * operand
            low = tiny if operand._at("pmf", 0.0) else 0.0
            sides[sign] = LogMagnitude(elementary(side.truncate(low), "log"), chance)
    return sides


def multiplied_logs(first: SignedLogs, second: SignedLogs, divides: bool) -> SignedLogs:
    """Signs multiply, and logs add."""
    sides = {}
    for sign in 1, -1:
        ways = [
            (a.log - b.log if divides else a.log + b.log, a.probability * b.probability)
            for own, a in first.items()
            if (b := second.get(sign * own)) and a.probability * b.probability > _NEGLIGIBLE
        ]
        if ways:
            logs, chances = zip(*ways, strict=True)
            same = all(log == logs[0] for log in logs)
            sides[sign] = LogMagnitude(logs[0] if same else Mixture(logs, chances), sum(chances))
    return sides


def from_logs(sides: SignedLogs) -> Pieces:
    """The pieces for each sign."""
    for sign, (log, probability) in sides.items():
        yield sign * elementary(log, "exp"), probability


def atoms_by_atoms(left: Distribution, right: Distribution, divides: bool) -> Pieces:
    """Every pair of values, or for counts with too many pairs, a sum over the shorter list."""
    lists = [_likely_atoms(left), _likely_atoms(right)]
    if lists[0] and lists[1] and len(lists[0][0]) * len(lists[1][0]) <= _MOST_PAIRS:
        (x, p), (y, q) = lists[0], lists[1]
        values = (np.divide if divides else np.multiply).outer(x, y).ravel() + 0.0
        whole = left._on_integers and right._on_integers and not divides
        exact = whole and np.abs(values).max() < 2.0**63
        points: Array = values.astype(np.int64) if exact else one_spelling(values)
        yield Categorical(np.outer(p, q).ravel(), points), 1.0
        return
    sizes = [len(atoms[0]) if atoms else math.inf for atoms in lists]
    shorter = lists[sizes[1] < sizes[0]]
    if divides or not (shorter and left._on_integers and right._on_integers):
        raise ValueError(
            f"the functions of this {'ratio' if divides else 'product'} would need over "
            f"{_MOST_PAIRS:,} pairs of values; its moments and the method 'direct' still work"
        )
    yield from _copies(CountCopies, left if sizes[1] < sizes[0] else right, *shorter)


def atoms_by_density(atoms: Distribution, density: Distribution) -> Pieces:
    """Each atom scales the density. Many go through the logs, where that gives a table."""
    listed = _likely_atoms(atoms)
    kinked = np.isfinite(density._ends).all() or len(density._breakpoints())
    size = len(listed[0]) if listed else math.inf
    slow_table = isinstance(atoms, Categorical) and (kinked or size > _MOST_TABULATED)
    if listed and (size <= _MOST_COPIES or slow_table):
        yield from _copies(ContinuousCopies, density, *listed)
    else:
        yield Constant(0), atoms._at("pmf", 0.0)
        yield from from_logs(multiplied_logs(signed_logs(atoms), signed_logs(density), False))


def _copies(
    kind: type[ContinuousCopies | CountCopies], base: Distribution, factors: Floats, masses: Floats
) -> Pieces:
    yield Constant(0), float(masses[factors == 0].sum())
    factors, masses = factors[factors != 0], masses[factors != 0]
    if len(factors) == 1:
        yield base * factors.item(), masses.item()
    elif len(factors):
        yield kind(base, factors, masses / masses.sum()), float(masses.sum())


def _likely_atoms(atoms: Distribution) -> tuple[Floats, Floats] | None:
    low, high = atoms._ends
    if not isinstance(atoms, Categorical) and not high - low < 2**6:
        low, high = atoms.ppf(_NEGLIGIBLE), atoms.isf(_NEGLIGIBLE)
    try:
        values, masses = atoms._atoms(low, high, _MOST_LISTED)
    except TooManyAtomsError:
        return None
    return values.astype(np.float64), masses
