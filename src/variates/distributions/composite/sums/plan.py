"""How the density of a sum is worked out. Use it with NumPy's warnings off."""

import contextlib
import functools
import math
from collections.abc import Sequence

import numpy as np

from variates.distributions.composite.mixture.weighted_parts import Parts, parts_from_logs
from variates.distributions.composite.operands import is_continuous, is_discrete, point_mass
from variates.distributions.composite.sums.representations.bulk import bulk_of_sum, kinked_sum
from variates.distributions.composite.sums.representations.discrete_plan import discrete_sum
from variates.distributions.composite.sums.representations.listed import Terms
from variates.distributions.composite.sums.representations.long_list import (
    LongListPair,
    body_of_counts,
)
from variates.distributions.composite.sums.representations.pairs import ContinuousPair
from variates.distributions.composite.sums.representations.rough import is_irregular, rough_sum
from variates.distributions.composite.sums.representations.tabulated import (
    Tabulated,
    measure_of,
)
from variates.distributions.composite.sums.representations.term_lists import (
    is_heavy_tailed,
    unscaled,
)
from variates.distributions.composite.sums.representations.tiers import (
    FLOORS,
    Tier,
    TieredDensity,
    first_accurate,
)
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.transform.transformation import Transformation
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.numerics.convolution.densities import Density
from variates.numerics.convolution.fourier_tables import bounded_sum
from variates.numerics.convolution.measures import Measure, algebra_of, continuous
from variates.numerics.quadrature.log_integrals import InaccurateError
from variates.numerics.special.logs import log1mexp

_MOST_KINKS = 300  # In a sum of up to three draws. More are left to Fourier transforms.
_FEW_DRAWS = 200
_FEW_ATOMS, _MOST_TABULATED_ATOMS = 2**8, 2**12


def parts_of_sum(terms: Terms, shift: float) -> Parts:
    """The distribution of a sum, as its atoms and its density. Each is worked out on first use."""
    terms = [*terms, (point_mass(shift), 1)] if shift else terms
    sides = [(part._decomposition, count) for part, count in terms]
    parts, logs = [], []
    log_atoms = sum(count * side.log_discrete for side, count in sides)
    if log_atoms > -math.inf:
        atoms = [(side.discrete, count) for side, count in sides if side.discrete]
        parts.append(discrete_sum(atoms, math.exp(log_atoms)))
        logs.append(log_atoms)
    if any(side.continuous for side, _ in sides):
        parts.append(_density(terms))
        logs.append(float(log1mexp(np.array([min(log_atoms, -math.ulp(0.0))]))[0]))
    return parts_from_logs(parts, logs)


def _density(terms: Terms) -> TieredDensity:
    sides = [(part._decomposition.continuous, count) for part, count in terms]
    low, high = (sum(count * part._ends[k] for part, count in terms) for k in (0, 1))
    floor = functools.partial(noise_floor, [(side, count) for side, count in sides if side])
    relative = all(_keeps_tails(part) for part, _ in terms)

    def build(level: int) -> Tier:
        if (bulk := density.bulk) is None or bulk.keeps_digits:
            return _tier(terms, level)
        rough = TieredDensity(lambda _: Tier(rough_sum(terms)), (low, high), floor)
        return first_accurate(lambda: Tier(kinked_sum(bulk, rough)), lambda: Tier(rough_sum(terms)))

    quick = functools.partial(bulk_of_sum, terms, _density)
    density = TieredDensity(build, (low, high), floor, relative=relative, bulk=quick)
    return density


def _keeps_tails(part: Distribution) -> bool:
    """A transform or a deep composite may have lost the digits that its far tails would need."""
    if isinstance(part, Affine):
        return _keeps_tails(part.base)
    return part._depth <= 1 and not isinstance(part, Transformation)


def noise_floor(terms: Sequence[tuple[Distribution, float]]) -> float:
    """The log of the probability that is lost in the noise of so many draws of each density."""
    floors = [part._log_noise_floor + math.log(count) for part, count in terms]
    return float(np.logaddexp.reduce(floors))


def _tier(terms: Terms, level: int) -> Tier:
    """By tables, which keep the digits of any tail, unless the terms are too rough for them."""
    if level:
        return _by_tables(terms, level)
    if any(is_irregular(part) for part, _ in terms):
        return Tier(rough_sum(terms))
    return first_accurate(lambda: _by_tables(terms, 0), lambda: Tier(rough_sum(terms)))


def _by_tables(terms: Terms, level: int) -> Tier:
    counts = [term for term in terms if is_discrete(term[0])]
    rest = [term for term in terms if not is_discrete(term[0])]
    draws = sum(count for _, count in rest)
    floor = FLOORS[level] - math.log(draws)
    single = rest[0][0]._decomposition.continuous if draws == 1 else None
    try:
        measure, origin = _added(rest, floor)
    except InaccurateError:
        if single is None:
            raise
        return Tier(ContinuousPair(discrete_sum(counts), single))
    assert measure.density is not None
    density, long = measure.density, [term for term in counts if is_heavy_tailed(term[0], floor)]
    # No list of masses reaches the last tier.
    short = [term for term in counts if term not in long] if level < len(FLOORS) - 1 else []
    wide, listed = _wide_counts(short, density, bool(long))
    if listed and not level:
        own = Tabulated(density, origin, draws).tier(FLOORS[0])
        low, high = np.add(density.extent(), origin).tolist()
        pair = LongListPair(listed[0], own.distribution, (low, high))
        whole = ContinuousPair(discrete_sum(long), pair) if long else pair
        return Tier(whole, max(own.trusted, listed[1]), math.hypot(own.scale, listed[0].std()))
    if short and not wide:
        with contextlib.suppress(InaccurateError):
            density, more = _with_atoms(continuous(density), short, floor)
            origin, counts, single = origin + more, long, None
    tier = Tabulated(density, origin, draws).tier(FLOORS[level])
    if not counts:
        return tier
    if single is not None and single._density_accuracy:
        return Tier(ContinuousPair(discrete_sum(counts), single))
    return tier._replace(distribution=ContinuousPair(discrete_sum(counts), tier.distribution))


def _wide_counts(
    counts: Terms, density: Density, busy: bool
) -> tuple[bool, tuple[Categorical, float] | None]:
    """Whether a table of the density plus these would be slow; and if so, their list if any.

    A table is worth more if it will be `busy`, as a term of a sum at each point.
    """
    if not counts or not all(unscaled(part)._on_integers for part, _ in counts):
        return False, None
    if (listed := body_of_counts(discrete_sum(counts))) is None:
        return all(part._on_integers for part, _ in counts), None
    values = listed[0].values
    smooth = density.scale > 2 * np.ptp(values) / len(values) and not density.singular_points().size
    wide = len(values) > (
        _MOST_TABULATED_ATOMS if busy or (smooth and len(counts) == 1) else _FEW_ATOMS
    )
    return wide, listed if wide else None


def _with_atoms(measure: Measure, counts: Terms, floor: float) -> tuple[Density, float]:
    """A density plus the discrete terms: all at once, or one by one if their sum is scattered."""
    algebra = algebra_of(floor)
    scattered = sum(count for part, count in counts if not part._on_integers)
    if not 1 < scattered <= _FEW_DRAWS:
        counts = [(discrete_sum(counts), 1)]
    elif whole := [term for term in counts if term[0]._on_integers]:
        counts = [(discrete_sum(whole), 1), *(t for t in counts if not t[0]._on_integers)]
    origin = 0.0
    for part, count in counts:
        atoms, place = _centred(part, floor)
        measure, origin = (
            functools.reduce(algebra.add, [atoms] * count, measure),
            origin + count * place,
        )
    assert measure.density is not None
    return measure.density, origin


def _added(terms: Terms, floor: float) -> tuple[Measure, float]:
    """The sum of terms that have a density, less an origin; and that origin."""
    centred = [(*_centred(part, floor), count) for part, count in terms]
    origin = math.fsum(place * count for _, place, count in centred)
    measures = [(measure, count) for measure, _, count in centred]
    # What is smooth comes first, since it smooths the jumps of each term that is added to it.
    measures.sort(key=lambda term: (len(term[0].values), _kinks(term[0])))
    algebra, group = algebra_of(floor), _for_transform(measures)
    if group:
        densities = [density for k in group if (density := measures[k][0].density)]
        total = bounded_sum(densities, np.array([float(measures[k][1]) for k in group]), floor)
        others = [term for k, term in enumerate(measures) if k not in group]
        plain = sum(not len(measure.values) for measure, _ in others)
        measures = [*others[:plain], (continuous(total), 1), *others[plain:]]
    return functools.reduce(algebra.add, (algebra.times(*term) for term in measures)), origin


def _centred(part: Distribution, floor: float) -> tuple[Measure, float]:
    """A narrow term far from 0 is moved there, where the floats are closer together."""
    measure = measure_of(part, floor)
    if is_discrete(part):
        place, scale = float(measure.values[0]), float(np.ptp(measure.values))
    else:
        assert measure.density is not None
        place, scale = measure.density.mode(), measure.density.scale
    if abs(place) <= 64 * scale or not (is_continuous(part) or part._on_integers):
        return measure, 0.0
    return measure.shifted(-place), place


def _kinks(measure: Measure) -> int:
    return measure.density.singular_points().size if measure.density else 0


def _is_rough(measures: Sequence[tuple[Measure, int]]) -> bool:
    kinks = sorted(_kinks(measure) for measure, count in measures for _ in range(min(count, 3)))
    return len(kinks) > 1 and math.prod(kinks[-3:]) > _MOST_KINKS


def _for_transform(measures: Sequence[tuple[Measure, int]]) -> list[int]:
    """The terms that are better added all at once: those with many kinks, and their like."""
    widths = {
        k: density.scale
        for k, (measure, _) in enumerate(measures)
        if (density := measure.density) is not None
        and not len(measure.values)
        and density.ends[0] > -math.inf
        and (density.ends[1] < math.inf or _kinks(measure) > 4)
    }
    if not _is_rough([measures[k] for k in widths]):
        return []
    usual = widths[max(widths, key=lambda k: _kinks(measures[k][0]))]
    group = [k for k, width in widths.items() if width <= 30 * usual]
    return group if _is_rough([measures[k] for k in group]) else []
