"""Every method against every source: speed, uniforms used and fit."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from variates.basics.titles import title_of
from variates.diagnostics.comparison.report import Comparison, Row
from variates.diagnostics.comparison.timing import affordable_size, seconds_to_draw, set_up
from variates.diagnostics.goodness.p_value import goodness_of_fit
from variates.diagnostics.observations import single_distribution
from variates.diagnostics.rewinding import Rewindable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.method import Method
from variates.inputs.habits import explains_keywords
from variates.inputs.numbers import describe, unknown_name, whole_number
from variates.inputs.sizes import require_memory
from variates.samplers.core.sampler import Sampler
from variates.sources.resolve import SourceLike

T = TypeVar("T")

_POOR_FIT = 1e-4
_BYTES_A_VARIATE = 64  # A trace, and the sorted copies that the test of fit makes.


@explains_keywords
def compare(
    d: Distribution,
    *,
    methods: Iterable[str | Method] | Mapping[str, str | Method] | Method | None = None,
    sources: Iterable[SourceLike] | Mapping[str, SourceLike] | SourceLike = None,
    size: int | float = 100_000,
    progress: bool = False,
) -> Comparison:
    """Run each method on each source, and measure its speed, its use of uniforms and its fit.

    Every method sees the same uniforms, and your sources stay where they are; one that cannot be
    copied, such as a function, is moved. Compiling is left out of the times, and building tables
    is timed apart. A pair that cannot work gets a row that says why.

    Args:
        d: The distribution. Its parameters must not be arrays.
        methods: Names or `Method` objects, in a list or a mapping from labels. The default is
            `d.methods`.
        sources: Anything that `source=` takes, in a list or a mapping from labels. The default is
            `Philox(0)`.
        size: The variates in a row. A slow method draws fewer, and its row says how many.
        progress: Whether to show a progress bar.

    Returns:
        The `rows`, one for each method and source. It prints as a table, and has `plot()` and
        `to_pandas()`.

    Examples:
        >>> result = vt.compare(vt.Poisson(3.7), methods=["inversion", "product"])
        >>> [(row.method, round(row.uniforms_per_variate, 1)) for row in result.rows]
        [('inversion', 1.0), ('product', 4.7)]
    """
    d = single_distribution(d)
    size = whole_number("size", size, 1)
    require_memory(size * _BYTES_A_VARIATE, f"size {describe(size)}")
    held = _labelled("sources", 0 if sources is None else sources, Rewindable, lambda s: s.label)
    if methods is None:  # A distribution that has no working method gets the reason for each.
        methods = d.methods or tuple(d._method_table())
    chosen = _labelled("methods", methods, lambda m: _checked_method(d, m), _method_label)
    rows = _rows(d, chosen, held, size)
    if progress:
        from tqdm import tqdm

        rows = tqdm(rows, total=len(chosen) * len(held), desc="compare", unit="row")
    return Comparison(title_of(d), tuple(rows))


def _labelled(
    argument: str, given: object, convert: Callable[..., T], label_of: Callable[[T], str]
) -> dict[str, T]:
    """One item, a list or a mapping, as a dictionary with a different label for each."""
    if isinstance(given, Mapping):
        pairs = [(str(label), convert(item)) for label, item in given.items()]
    else:
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            given = [given]
        pairs = [(label_of(item), item) for item in map(convert, given)]
    if not pairs:
        raise ValueError(f"{argument} must hold at least one entry or be None, got none")
    labelled: dict[str, T] = {}
    for label, item in pairs:
        unique, number = label, 1
        while unique in labelled:
            number += 1
            unique = f"{label} #{number}"
        labelled[unique] = item
    return labelled


def _checked_method(d: Distribution, method: object) -> str | Method:
    if not isinstance(method, str | Method):
        raise TypeError(
            f"methods must hold names from {d.methods} or instances of a Method, "
            f"got {describe(method)}"
        )
    if isinstance(method, str) and method != "auto" and method not in d._method_table():
        raise unknown_name("each of methods", method, ("auto", *d._method_table()))
    return method


def _method_label(method: str | Method) -> str:
    return str(method) if isinstance(method, str) else type(method).__name__


def _rows(
    d: Distribution, methods: dict[str, str | Method], sources: dict[str, Rewindable], size: int
) -> Iterator[Row]:
    # Users' methods, distributions and sources can fail in any way, and the other rows still stand.
    for name, method in methods.items():
        try:
            sampler, seconds = set_up(d, method)
        except Exception as error:
            yield from [_failed(name, label, error) for label in sources]
            continue
        for label, source in sources.items():
            try:
                row = _measured(Row(name, label, setup_seconds=seconds), d, sampler, source, size)
            except Exception as error:
                row = _failed(name, label, error)
            yield row


def _measured(row: Row, d: Distribution, sampler: Sampler, source: Rewindable, size: int) -> Row:
    size = affordable_size(sampler, source, size)
    trace = sampler.trace(size, source=source.same_uniforms())
    fit = goodness_of_fit(trace.values, d)
    poor = fit.p_value < _POOR_FIT
    return row._replace(
        size=size,
        ns_per_variate=1e9 * seconds_to_draw(sampler, source, size) / size,
        uniforms_per_variate=float(trace.uniforms.mean()),
        acceptance=size / int(trace.attempts.sum()),
        p_value=fit.p_value,
        note=": ".join(filter(None, ("poor fit", fit.note))) if poor else "",
    )


def _failed(method: str, source: str, error: Exception) -> Row:
    explains_itself = isinstance(error, ValueError | OverflowError) and str(error)
    reason = str(error) if explains_itself else f"{type(error).__name__}: {error}"
    return Row(method, source, note=reason)
