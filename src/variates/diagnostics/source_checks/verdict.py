"""A quick verdict on a source of uniforms."""

import attrs

from variates.diagnostics.source_checks.battery import BATTERY
from variates.inputs.habits import explains_keywords
from variates.inputs.sizes import allocate
from variates.sources.resolve import SourceLike, as_source

_SIZE = 2**20
# Five tests can fail by chance, so a good source fails one of them once in 10,000 checks.
_THRESHOLD = 2e-5


@attrs.frozen(repr=False)
class SourceCheck:
    """What `check_source` found. It prints as a table, and is true if the source passed.

    Attributes:
        source: The source's label.
        p_value: The p-value of each test, by name.
    """

    source: str
    p_value: dict[str, float] = attrs.field(hash=False)

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of the tests whose p-value is below 0.00002."""
        return tuple(name for name, p in self.p_value.items() if not p >= _THRESHOLD)

    @property
    def passed(self) -> bool:
        """Whether no test failed."""
        return not self.failed

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        verdict = "passed" if self.passed else f"failed {', '.join(self.failed)}"
        lines = [f"{self.source} {verdict}", f"{'test':<10}  {'p_value':>9}  result"]
        for name, p in self.p_value.items():
            lines.append(f"{name:<10}  {p:>9.3g}  {'FAIL' if name in self.failed else 'pass'}")
        return "\n".join(lines)


@explains_keywords
def check_source(source: SourceLike) -> SourceCheck:
    """Draw $2^{20}$ uniforms from a source, and test whether they look independent and uniform.

    The tests are `uniformity`, `pairs`, `triples`, `runs`, `gaps` and `cycles`. They catch gross
    faults such as RANDU's planes or a short period, and fail a good source about once in 10,000
    checks. Passing does not show that a source is fit for a large simulation. Quasi-random
    sources fail, since they are too even to be independent.

    Args:
        source: Anything that `source=` takes. It is advanced.

    Returns:
        The `p_value` of each test, the names of those that `failed`, and whether it `passed`.

    Examples:
        >>> vt.check_source(vt.Philox(1)).passed
        True
        >>> vt.check_source(vt.LCG.randu(1)).failed
        ('triples',)
    """
    stream = as_source(source)
    label = repr(stream)
    uniforms = allocate((_SIZE,))
    stream._fill(uniforms)
    return SourceCheck(label, {name: test(uniforms) for name, test in BATTERY.items()})
