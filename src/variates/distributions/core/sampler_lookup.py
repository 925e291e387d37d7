"""From a method's name to its sampler, which is set up once and kept in `known`."""

from variates.distributions.core.part import Part
from variates.inputs.numbers import unknown_name
from variates.samplers.core.limits import UnavailableError
from variates.samplers.core.sampler import Sampler


def named_sampler(distribution: Part, known: dict[str, Sampler], name: str) -> Sampler:
    """The sampler for a name in the method table, or for `"auto"`."""
    if name not in known:
        automatic = name == "auto"
        known[name] = _first(distribution, known) if automatic else _new(distribution, known, name)
    return known[name]


def working_methods(distribution: Part, known: dict[str, Sampler]) -> tuple[str, ...]:
    """The names whose samplers can be set up."""
    working = []
    for name in distribution._method_table():
        try:
            named_sampler(distribution, known, name)
        except (UnavailableError, OverflowError):
            continue
        working.append(name)
    return tuple(working)


def _first(distribution: Part, known: dict[str, Sampler]) -> Sampler:
    reasons = []
    for name in distribution._preferred_methods():
        try:
            return named_sampler(distribution, known, name)
        except UnavailableError as error:
            reasons.append(str(error))
    raise UnavailableError("; ".join(reasons))


def _new(distribution: Part, known: dict[str, Sampler], name: str) -> Sampler:
    table = distribution._method_table()
    if name not in table:
        offered = working_methods(distribution, known) or table
        raise unknown_name("method", name, ("auto", *offered))
    distribution._require_samplable()
    try:
        sampler = table[name](distribution)
    except UnavailableError as error:
        raise UnavailableError(
            f"method {name!r} is not offered for this {distribution._name_in_errors()}: {error}"
        ) from None
    sampler.method = name
    return sampler
