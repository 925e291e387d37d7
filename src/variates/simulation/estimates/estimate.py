"""The result of a Monte Carlo run."""

import math

import attrs

from variates.inputs.numbers import real_number


@attrs.frozen
class Estimate:
    """A Monte Carlo estimate with its error, from `integrate` or `expect`.

    Attributes:
        value: The estimate. `float(estimate)` gives it too.
        stderr: Its standard error, worked out from the same points.
        size: The number of points used.
        converged: True if `rtol` was met, False if the size cap came first, None without `rtol`.

    Examples:
        >>> estimate = vt.integrate(np.sin, (2, 5), size=10_000, source=1)
        >>> low, high = estimate.interval(0.99)
        >>> low < -0.699809 < high
        True
    """

    value: float
    stderr: float
    size: int
    converged: bool | None = None
    _freedom: float = attrs.field(default=math.inf, repr=False, kw_only=True)

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Student's confidence interval, which holds the true value with probability `level`."""
        from scipy.special import stdtrit

        level = real_number("level", level)
        if not 0 < level < 1:
            raise ValueError(f"level must be between 0 and 1, such as 0.95, got {level}")
        reach = -float(stdtrit(min(self._freedom, 1e15), (1 - level) / 2)) * self.stderr
        return self.value - reach, self.value + reach

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        ending = {None: "", True: "; rtol met", False: "; size cap reached before rtol"}
        digits = 15
        if self.value and 0 < self.stderr < math.inf:
            first, last = (math.floor(math.log10(abs(x))) for x in (self.value, self.stderr))
            digits = 2 + first - last
        return (
            f"{self.value:.{min(max(digits, 1), 17)}g} ± {self.stderr:.2g} "
            f"({self.size:,} points{ending[self.converged]})"
        )
