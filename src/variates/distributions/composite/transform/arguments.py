"""Functions of a distribution: the arguments, the errors, and the form of the result."""

import math

import numpy as np

from variates.distributions.composite.operands import (
    is_continuous,
    is_discrete,
    point_mass,
    require_numbers,
    require_part,
    require_single,
)
from variates.distributions.composite.transform.closed_forms import closed_form
from variates.distributions.composite.transform.elementary import LOGS, Elementary
from variates.distributions.composite.transform.logarithm import Logarithm
from variates.distributions.composite.transform.partwise import (
    MOST_LISTED,
    ContinuousPartwise,
    DiscretePartwise,
    ListedTransformation,
    MixedPartwise,
)
from variates.distributions.composite.transform.staircase import Staircase
from variates.distributions.composite.transform.transformation import (
    ContinuousTransformation,
    DiscreteTransformation,
    Transformation,
)
from variates.distributions.composite.transform.user_function import Function, UserMap
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.part import TooManyAtomsError
from variates.distributions.discrete.categorical import Categorical
from variates.distributions.discrete.constant import Constant
from variates.inputs.categories import is_numeric
from variates.inputs.numbers import describe, real_number

_FEW_VALUES = 2**16
_OPERATIONS = {
    "absolute": "abs",
    "power": "a power",
    "exponential": "an exponent",
    "reciprocal": "dividing by a distribution",
}
# NumPy's functions that are one of ours, with its constant.
UFUNCS: dict[object, tuple[str, float]] = {
    **{getattr(np, name): (name, 0.0) for name in ("exp", "expm1", "absolute", *LOGS)},
    **dict.fromkeys((abs, np.fabs), ("absolute", 0.0)),
    np.sqrt: ("power", 0.5),
    np.square: ("power", 2.0),
    np.reciprocal: ("reciprocal", 1.0),
    np.exp2: ("exponential", 2.0),
}


def transform(
    d: Distribution, f: Function, inverse: Function | None, vectorized: bool | None
) -> Distribution:
    """`d.transform(f, inverse, vectorized=vectorized)`."""
    if not callable(f):
        raise TypeError(f"f must be a function of one value, got {describe(f)}")
    if not (inverse is None or callable(inverse)):
        raise TypeError(f"inverse must be a function of one value, got {describe(inverse)}")
    if isinstance(d, Categorical) and not is_numeric(d.values):
        return Categorical(d.weights, [f(label) for label in d.values.tolist()])
    if (f is abs or isinstance(f, np.ufunc)) and f in UFUNCS:
        return elementary(d, *UFUNCS[f])
    require_part(d, "transform")
    return transformed(Transformation(d, f, 0.0, inverse, vectorized))


def power(d: Distribution, exponent: object) -> Distribution:
    """`d ** exponent`."""
    if isinstance(exponent, Distribution):
        raise TypeError(
            "the base or the exponent must be a number; a ** b is np.exp(b * np.log(a))"
        )
    return elementary(d, "power", real_number("a distribution's exponent", exponent))


def exponential(d: Distribution, base: object) -> Distribution:
    """`base ** d`."""
    return elementary(d, "exponential", real_number("the base of a power", base))


def reciprocal(d: Distribution, numerator: object) -> Distribution:
    """`numerator / d`."""
    return elementary(d, "reciprocal", real_number("the numerator", numerator))


def elementary(d: Distribution, name: str, c: float = 0.0) -> Distribution:
    """One of the `Elementary` functions of `d`."""
    operation = _OPERATIONS.get(name, name)
    require_numbers(d, operation)
    if (name, c) == ("power", 1) or (name == "absolute" and np.all(d._ends[0] >= 0)):
        return d
    if (name, c) in (("power", 0), ("exponential", 1)):
        require_single(d, operation)
        return Constant(1)
    if (closed := closed_form(d, name, c)) is not None:
        return closed
    require_part(d, operation)
    _require_domain(d, name, c)
    if (name, c) == ("reciprocal", 0):
        return point_mass(0)
    return transformed(Transformation(d, name, c))


def _require_domain(d: Distribution, name: str, c: float) -> None:
    lowest = -1 if name == "log1p" else 0
    what = name if name in LOGS else f"a power of {c:g}" if name == "power" else "a ratio"
    if (name in LOGS or (name == "power" and c % 1)) and d._ends[0] < lowest:
        chance = d._at("cdf", math.nextafter(lowest, -math.inf))
        raise ValueError(
            f"{what} needs values that are not {'below -1' if lowest else 'negative'}, but this "
            f"{d._name_in_errors()} is below {lowest} with probability {chance:.3g}; use "
            f"truncate(low={lowest}) to leave those out, clip to raise them, or abs"
        )
    has_pole = name in LOGS or name == "reciprocal" or (name == "power" and c < 0)
    if has_pole and not is_continuous(d):
        mass = d._at("logpmf", float(d._snap_to_atoms(np.array([lowest + 0.0]))[0]))
        if mass > -math.inf:
            raise ValueError(
                f"{what} has no value at {lowest}, where this {d._name_in_errors()} has an atom of "
                f"mass {math.exp(mass):.3g}; use truncate to leave it out, or shift or clip it away"
            )
    if name == "exponential" and c <= 0 and not (d._on_integers and (c < 0 or d._ends[0] >= 0)):
        raise ValueError(f"the base of a power must be above 0 for this exponent, got {c:g}")


def transformed(spec: Transformation) -> Distribution:
    """The distribution for a function and a base, which have been checked as far as is easy."""
    base, f = spec.base, spec._map
    with np.errstate(all="ignore"):
        if spec.function == "absolute" and not base._ends[0] < 0 < base._ends[1]:
            return base if base._ends[0] >= 0 else -base
        if is_discrete(base):
            return _of_discrete(spec)
        if not is_continuous(base):
            kind: type[Transformation] = MixedPartwise
        elif isinstance(f, Elementary):
            monotone = Logarithm if spec.function in LOGS else ContinuousTransformation
            kind = ContinuousPartwise if f.rising is None else monotone
        elif f.survey.is_staircase:
            kind = Staircase
        else:
            kind = MixedPartwise if f.survey.flats else ContinuousTransformation
        result = spec._as(kind)
        if isinstance(f, UserMap):
            result.support()  # Each part is checked now, and not at its first use.
        return result


def _of_discrete(spec: Transformation) -> Distribution:
    base, f = spec.base, spec._map
    listed = spec._as(ListedTransformation)
    assert isinstance(listed, ListedTransformation)
    if isinstance(base, Categorical):
        table = listed._table
        return Constant(table.values[0]) if isinstance(base, Constant) else table
    if isinstance(f, Elementary) and not (spec.function == "exponential" and spec.constant <= 0):
        if not (math.isfinite(base._ends[1] - base._ends[0]) and _lists(base, _FEW_VALUES)):
            return spec._as(DiscretePartwise if f.rising is None else DiscreteTransformation)
    elif isinstance(f, UserMap) and not _lists(base, MOST_LISTED):
        try:
            _ = f.survey
        except ValueError as error:
            try:
                _ = listed._listing  # All but a negligible tail may do.
            except TooManyAtomsError:
                raise error from None
        else:
            return spec._as(DiscreteTransformation)
    _ = listed._listing
    return listed


def _lists(base: Distribution, most: int) -> bool:
    try:
        base._atoms(*base._ends, most)
    except TooManyAtomsError:
        return False
    return True
