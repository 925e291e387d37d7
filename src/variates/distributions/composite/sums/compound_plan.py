"""How the functions of a compound sum are worked out. Use it with NumPy's warnings off."""

import contextlib
import functools
import math

import numpy as np

from variates.basics.array_types import Floats
from variates.distributions.composite.mixture.weighted_parts import (
    MixedParts,
    Parts,
    parts_from_logs,
)
from variates.distributions.composite.operands import point_mass
from variates.distributions.composite.sums.plan import noise_floor
from variates.distributions.composite.sums.representations import random_counts
from variates.distributions.composite.sums.representations.bulk import (
    bulk_of_compound,
    is_narrow,
    spliced_compound,
)
from variates.distributions.composite.sums.representations.discrete_plan import (
    CompoundAtoms,
    central_mean,
)
from variates.distributions.composite.sums.representations.fourier import ROUGH_FLOOR
from variates.distributions.composite.sums.representations.heavy_tailed import Head, HeavyTailed
from variates.distributions.composite.sums.representations.listed import in_units, table_of
from variates.distributions.composite.sums.representations.rough import is_irregular, rough_compound
from variates.distributions.composite.sums.representations.scattered import Scattered
from variates.distributions.composite.sums.representations.tabulated import (
    Tabulated,
    likely_range,
    measure_of,
)
from variates.distributions.composite.sums.representations.term_lists import lists_of
from variates.distributions.composite.sums.representations.tiers import (
    FLOORS,
    MARGIN,
    Tier,
    TieredDensity,
    first_accurate,
)
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.numerics.convolution.counts import ListedCount
from variates.numerics.convolution.cumulants import Cumulants, in_blocks
from variates.numerics.convolution.fourier_tables import compound_density
from variates.numerics.convolution.landmarks import ORDER
from variates.numerics.convolution.lists import (
    LONGEST_LATTICE,
    MOST_PAIRS,
    ListAlgebra,
    TooLongError,
    compound_by_transform,
    denominator,
)
from variates.numerics.convolution.measures import algebra_of
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.scattered.factors import Term
from variates.numerics.special.logs import log1mexp

_TOLERANCE = 3e-8
_SHORT_LATTICE = 2**13, 2**15  # For each tier, what is added up without a transform.
_FEW_ADDITIONS, _MOST_ADDITIONS = 32, 400
_FEW_KINKS, _MANY_ATOMS = 6, 16
_MOST_CRESTS_SEEN = 32
_POLE_FLOOR = -28.0


def ends_of_compound(term: Distribution, count: Distribution) -> tuple[float, float]:
    """The support."""
    totals = [n * x if n and x else 0.0 for n in count._ends for x in term._ends]
    return min(totals), max(totals)


def parts_of_compound(term: Distribution, count: Distribution) -> Parts:
    """A compound sum, as its atoms and its density. Each is worked out on first use."""
    atoms, log_atoms, density, _ = term._decomposition
    if density is None:
        return parts_from_logs([_discrete(term, count)], [0.0])
    given, log_weight = random_counts.given_all(count, log_atoms)
    parts, logs = [], []
    if given is not None:
        plain = atoms is None or atoms._ends == (0, 0) or given._ends[1] == 0
        parts.append(point_mass(0) if atoms is None or plain else _discrete(atoms, given))
        logs.append(log_weight)
    log_share = float(log1mexp(np.array([min(log_weight, -math.ulp(0.0))]))[0])
    build = functools.partial(_density_tier, term, count, log_share)
    floor = functools.partial(noise_floor, [(density, 1 + central_mean(count))])
    bulk = functools.partial(bulk_of_compound, term, count)
    parts.append(TieredDensity(build, ends_of_compound(term, count), floor, "1e-7", bulk=bulk))
    return parts_from_logs(parts, [*logs, log_share])


def _without_zeros(term: Distribution, count: Distribution) -> tuple[Distribution, Distribution]:
    """The same sum from only the draws that are not 0, such as the claims that reach a layer."""
    atoms, log_atoms, density, log_density = term._decomposition
    if atoms is None or not (zero := atoms._at("pmf", 0.0)) or (atoms._on_integers and not density):
        return term, count
    sides = [(density, log_density)] if density else []
    if zero < 1:
        try:
            values, masses = atoms._atoms(*atoms._ends)
        except TooManyAtomsError:
            return term, count
        others = Categorical(masses[values != 0], values[values != 0])
        sides.append((others, log_atoms + math.log(masses[values != 0].sum())))
    kept = random_counts.thinned(count, math.fsum(math.exp(log) for _, log in sides))
    if kept is None or not sides:
        return term, count
    parts = parts_from_logs([side for side, _ in sides], [log for _, log in sides])
    return MixedParts(parts) if len(sides) > 1 else sides[0][0], kept


def _density_tier(term: Distribution, count: Distribution, log_share: float, level: int) -> Tier:
    """By additions if they are few, since they keep the digits of any tail; or by transforms."""
    if level == len(FLOORS) - 1:
        raise InaccurateError("its count cannot be listed so far out")
    term, count = _without_zeros(term, count)
    draws = 1 + central_mean(count)
    floor = FLOORS[level] - math.log(draws)
    measure = measure_of(term, floor)
    assert measure.density is not None
    # Atoms carry a pole to many places, and following each one far down would take seconds.
    if pole := measure.values.any() and measure.density.landmarks[ORDER].min() < 0.9:
        floor = _POLE_FLOOR - math.log(draws)
        measure = measure_of(term, floor)
    assert measure.density is not None
    rough = measure.density.singular_points().size + len(measure.values) > _FEW_KINKS
    additions = random_counts.additions(count, floor + log_share)

    def by_transform() -> Tier:
        listed, lost = random_counts.listed(count, floor + log_share)
        density = compound_density(measure, listed, log_share, ends_of_compound(term, count))
        density = density._replace(floor=max(density.floor, min(lost, -25)))
        return Tabulated(density).tier(FLOORS[level])

    def by_pieces() -> Tier:
        listed = random_counts.listed(count, ROUGH_FLOOR + log_share)[0]
        density = term._decomposition.continuous
        assert density is not None
        return Tier(rough_compound(measure, density, listed, log_share))

    def by_laplace() -> Tier:
        ends = ends_of_compound(term, count)
        fallback = TieredDensity(lambda _: by_pieces(), ends, lambda: ROUGH_FLOOR, "1e-7")
        return Tier(spliced_compound(term, count, fallback))

    def by_additions() -> Tier:
        algebra = algebra_of(floor, _TOLERANCE / max(draws / 16, 4))  # The errors add up.
        total = random_counts.added(algebra, measure, count, floor + log_share)
        assert total.density is not None
        return Tabulated(total.density, 0.0, draws).tier(FLOORS[level])

    if level:
        if additions > _MOST_ADDITIONS:
            raise InaccurateError("its far tails would take too long")
        return by_additions()
    # Atoms away from 0 multiply the jumps of a density, and transforms leave those out.
    few = additions <= (4 if rough or measure.values.any() else _FEW_ADDITIONS)
    # They are slow with a heavy lower tail, or with such a pole.
    awkward = (pole or measure.density.ends[0] < 0) and additions <= 3 * _FEW_ADDITIONS
    if is_irregular(term):
        return by_pieces()
    last = [by_pieces, *[by_laplace] * (len(measure.values) > _MANY_ATOMS)]
    # Additions would follow every trough between the crests of narrow claims.
    if additions > 4 and is_narrow(term._bulk_width / 2, term._middle):
        if draws > _MOST_CRESTS_SEEN and draws * (term._bulk_width / term._middle) ** 2 < 12:
            return first_accurate(by_laplace, by_additions)  # The transform would smooth them over.
        return first_accurate(by_transform, by_laplace, *[by_additions] * few, by_pieces)
    if few or (awkward and not rough):
        return first_accurate(by_additions, by_transform, *last)
    slow = rough or additions > _MOST_ADDITIONS
    return first_accurate(by_transform, *[by_additions] * (not slow), *last)


_HEADS = 2**16, 2**20
_QUICK_LATTICE = 2**22


def _discrete(term: Distribution, count: Distribution) -> Distribution:
    build = functools.partial(_atoms_tier, term, count)
    draws = functools.partial(_listed_draws, term, count)
    return CompoundAtoms(build, ends_of_compound(term, count), term._on_integers, draws)


def _listed_draws(term: Distribution, count: Distribution) -> Term:
    term, count = _without_zeros(term, count)
    floor = FLOORS[0] - math.log1p(central_mean(count))
    return lists_of([term], floor)[0], random_counts.listed(count, floor)[0]


def _atoms_tier(term: Distribution, count: Distribution, level: int) -> Tier:
    term, count = _without_zeros(term, count)
    whole, floor = term._on_integers, max(FLOORS[level] - math.log1p(central_mean(count)), -740)
    counts, lost = random_counts.listed(count, floor)
    low, high = likely_range(term, floor)
    light = random_counts.has_light_tail(count)
    heavy = whole and low >= 0 and (high > LONGEST_LATTICE or (lost > floor + 1 and not light))
    if heavy and not level and term._middle * count._middle < LONGEST_LATTICE / 64:
        head = functools.partial(_head, term, counts, floor)
        tail, mean = functools.partial(_tail, term, count), term.mean() * count.mean()
        return Tier(HeavyTailed(head, len(_HEADS), tail, _TOLERANCE, mean))
    ((values, masses),) = lists_of([term], floor)
    unit = denominator(values)
    listed = in_units(values, unit), masses
    step = max(int(np.gcd.reduce(listed[0].astype(np.int64))), 1) if unit else 1
    listed = listed[0] / step, masses
    cumulants = Cumulants([(listed[0], np.log(masses))], *in_blocks(counts))
    first, last = cumulants.range(cumulants.at(0.0))
    length = (last - first) * (4 if level else 1) if unit else math.inf
    ways = math.comb(len(values) + min(int(counts.counts[-1]), 2**12), len(values))
    quick = random_counts.additions(count, floor) <= _MOST_ADDITIONS
    if quick and (length < _SHORT_LATTICE[level] or (ways < MOST_PAIRS and length > 2**17)):
        with contextlib.suppress(TooLongError):
            algebra = ListAlgebra(bool(unit), 0.0 if level else math.exp(floor))
            total = random_counts.added(algebra, listed, count, floor)
            trusted = -math.inf if level else FLOORS[0] + MARGIN
            return Tier(table_of((total[0] * step, total[1]), unit, whole), trusted)
    if level:
        raise TooLongError
    if length > _QUICK_LATTICE:
        try:
            return Tier(Scattered([((values, masses), counts)], whole))
        except TooLongError:
            if not length < LONGEST_LATTICE:
                raise
    first = max(first, ends_of_compound(term, count)[0] * unit / step)
    total = compound_by_transform(listed, counts, math.floor(first), math.ceil(last), damped=False)
    return Tier(table_of((total[0] * step, total[1]), unit, whole))


def _head(term: Distribution, counts: ListedCount, floor: float, level: int) -> Head:
    length = _HEADS[level]
    ((values, masses),) = lists_of([term], floor, length)
    kept = values < length
    values, masses = compound_by_transform(
        (values[kept], masses[kept]), counts, 0, length - 1, damped=True
    )
    listed = np.append(values, length), np.append(masses, max(1 - masses.sum(), 0))
    return table_of(listed, 1, True), length - 1


def _tail(term: Distribution, count: Distribution, x: Floats) -> Floats:
    """Far out, a sum is large through one large draw, or through a large count."""
    size, draws = central_mean(term), central_mean(count)
    spread = count.var() / draws if math.isfinite(count.var()) else 0.0
    others = np.rint(size * (draws + spread - 1))
    return draws * term._function("sf", x - others) + count._function("sf", x / size)
