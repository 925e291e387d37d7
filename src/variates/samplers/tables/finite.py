"""Textbook methods for a finite list of values. They give the value's index."""

import numpy as np

from variates.basics.array_types import Floats, Ints
from variates.numerics.compiled.decorators import inline
from variates.numerics.compiled.running_sums import running_sums
from variates.samplers.continuous.closed_forms import index_below
from variates.samplers.core.limits import affordable
from variates.samplers.drivers.stepwise import ACCEPT, REJECT, State, Step, Stepwise
from variates.samplers.drivers.transform import Transform
from variates.samplers.tables.guide_table import bisect


def sequential_search(cdf: Floats) -> Transform:
    """Compare U with the cdf at each value in turn."""
    steps = affordable(1 + np.sum(1 - cdf), "steps")
    return Transform(_walk, ((cdf,),), dtype=np.int64, steps=steps)


@inline
def _walk(u: float, tables: tuple[Floats]) -> int:
    (cdf,) = tables
    index = 0
    while cdf[index] <= u:
        index += 1
    return index


def uniform_rejection(masses: Floats) -> Stepwise:
    """Propose any value alike, and accept it with its mass over the largest."""
    ratios = masses / masses.max()
    mean = affordable(2 / ratios.mean())
    return Stepwise(_propose_and_test, ((ratios,),), dtype=np.int64, stride=2, mean=mean)


@inline
def _propose_and_test(u: Floats, at: int, state: State, tables: tuple[Floats]) -> Step:
    (ratios,) = tables
    index = index_below(u[at], float(ratios.size))
    return ACCEPT if u[at + 1] < ratios[index] else REJECT, at + 2, index, state


def equal_mass_groups(masses: Floats) -> tuple[Floats, Ints, Ints]:
    """The groups' cdf, where each starts in the list of members, and that list.

    Groups come in the order of their first members.
    """
    distinct, firsts, groups, sizes = np.unique(masses, True, True, True)
    order = np.argsort(firsts)
    totals = running_sums((distinct * sizes)[order])
    starts = np.concatenate(([0], np.cumsum(sizes[order])))
    return totals / totals[-1], starts, np.argsort(firsts[groups], kind="stable")


def group_composition(masses: Floats) -> Transform:
    """One uniform picks a group of values of equal mass, and the next a member of it."""
    return Transform(_group_then_member, (equal_mass_groups(masses),), dtype=np.int64, width=2)


@inline
def _group_then_member(u: float, v: float, tables: tuple[Floats, Ints, Ints]) -> int:
    cdf, starts, members = tables
    group = bisect(u, (cdf,))
    member: int = members[starts[group] + index_below(v, float(starts[group + 1] - starts[group]))]
    return member
