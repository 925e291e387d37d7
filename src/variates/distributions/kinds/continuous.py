"""The base of the distributions that have a density."""

from functools import partial
from typing import ClassVar, cast

import numpy as np

from variates.basics.array_types import Floats, Reals
from variates.basics.cached import cached
from variates.basics.float_limits import UNDERFLOWING
from variates.distributions.core.definition import MethodTable
from variates.distributions.core.distribution import Distribution
from variates.distributions.core.evaluation import OUTSIDE, Hook
from variates.distributions.core.part import Decomposition, DensityAccuracy
from variates.distributions.core.signatures import of_points, typed_as
from variates.distributions.core.subclassing import adopt, formula_of, own_function
from variates.distributions.core.typevars import Name, Numbers, Real
from variates.inputs.class_calls import ABSENT, bad_call, checks_own_call
from variates.numerics.moments.continuous import Summary, tail_moments
from variates.numerics.panels.from_function import SCANS, density_panels, forgiving
from variates.numerics.panels.peaks import find_peaks
from variates.numerics.panels.table import PanelTable
from variates.numerics.panels.underflow import underflows_within
from variates.numerics.quadrature.differences import slope
from variates.numerics.roots.tail_grid import TailGrid
from variates.numerics.special.normal_quantile import SMALLEST_UNIFORM
from variates.samplers.core.limits import require
from variates.samplers.drivers.transform import QuantileInversion
from variates.samplers.tables.interpolation import Interpolation

# How far from 1 the integral of a density may be.
TOTAL_TOLERANCE = 1e-7


class ContinuousDistribution(Distribution[Name, Real, Floats, Real]):
    """A distribution with a density.

    For a distribution of your own, subclass it and define `support` and either `cdf` or `pdf`, for
    arrays or for one number at a time. The other functions, the moments, and the methods
    `inversion` and `interpolation` are worked out numerically. Those that you also define are
    used instead. Tables are built on first use and kept, so an instance must not change afterwards.

    Examples:
        >>> class Logistic(vt.ContinuousDistribution):
        ...     def support(self):
        ...         return -np.inf, np.inf
        ...
        ...     def cdf(self, x):
        ...         return 1 / (1 + np.exp(-x))
        >>> noise = Logistic()
        >>> round(noise.pdf(0), 6), round(noise.ppf(0.75), 6), round(noise.var(), 6)
        (0.25, 1.098612, 3.289868)
        >>> noise.sample(2, source=vt.Replay([0.25, 0.9])).round(4)
        array([-1.0986,  2.1972])
    """

    _METHODS: ClassVar[MethodTable] = {"inversion": lambda d: QuantileInversion(d._invert)}

    def __init_subclass__(cls, **kwargs: object) -> None:
        if not cls._broadcasts:
            for name in ("pdf", "logpdf", "cdf", "sf"):
                if function := own_function(cls, name):
                    adopt(cls, name, forgiving(function))
                    cls._evaluate = ContinuousDistribution._evaluate_mended  # type: ignore[method-assign,assignment]
        super().__init_subclass__(**kwargs)

    @typed_as(of_points)
    @checks_own_call
    def pdf(self, x: Numbers) -> Reals:
        """The probability density."""
        if x is ABSENT or not isinstance(self, ContinuousDistribution):
            raise bad_call(ContinuousDistribution, self, "pdf")
        return self._evaluate("pdf", self._pdf, x)

    @typed_as(of_points)
    @checks_own_call
    def logpdf(self, x: Numbers) -> Reals:
        """The logarithm of `pdf`, finite where that underflows."""
        if x is ABSENT or not isinstance(self, ContinuousDistribution):
            raise bad_call(ContinuousDistribution, self, "logpdf")
        return self._evaluate("logpdf", self._logpdf, x)

    def _pdf(self, x: Floats) -> Floats:
        if self._defines("_logpdf"):
            return np.exp(self._logpdf(x))
        low, high = self._ends
        edges = np.concatenate(([low], self._inner_points, [high]))
        density, (near, far), upper = np.empty(len(x)), self._grid.scales(x), self.cdf(x) > 0.5
        for side, tail, noise in zip(
            (~upper, upper), (self.cdf, self.sf), self._tail_noise, strict=True
        ):
            density[side] = slope(tail, x[side], (near[side], far[side]), edges, noise)
        return density

    def _cdf(self, x: Floats) -> Floats:
        if self._defines("_logcdf"):
            return np.exp(self._logcdf(x))
        if self._defines("_logsf"):
            return -np.expm1(self._logsf(x))
        return 1 - self._sf(x) if self._defines("_sf") else self._integral.cdf(x)

    def _sf(self, x: Floats) -> Floats:
        if self._defines("_logsf"):
            return np.exp(self._logsf(x))
        if self._defines("_logcdf"):
            return -np.expm1(self._logcdf(x))
        if not self._defines("_cdf"):
            return self._integral.sf(x)
        tail = 1 - self._cdf(x)
        # Where the subtraction has lost its digits, a density can supply them.
        if (far := ~(tail > 1e-4)).any() and self._integral_if_any is not None:
            tail[far] = self._integral_if_any.sf(x[far])
        return tail

    def _logcdf(self, x: Floats) -> Floats:
        return super()._logcdf(x) if self._has_tail else self._integral.log_tail(x, upper=False)

    def _logsf(self, x: Floats) -> Floats:
        return super()._logsf(x) if self._has_tail else self._integral.log_tail(x, upper=True)

    def _log_tail_from_logpdf(self, x: Floats, *, upper: bool) -> Floats:
        """The log of a tail of the table, or of the density's integral where that underflows."""
        logs = self._integral.log_tail(x, upper=upper)
        power = self._integral.panels.power[-1 if upper else 0]
        if not power and (far := np.flatnonzero(logs < np.log(UNDERFLOWING))).size:
            far = far[self.logpdf(x[far]) > -np.inf]
            ends = x[far], np.full(len(far), self._ends[upper])
            if far.size:
                logs[far] = self._log_integral(*(ends if upper else ends[::-1]))
        return logs

    def _ppf(self, q: Floats) -> Floats:
        return (self._grid if self._has_tail else self._integral).ppf(q)

    def _isf(self, q: Floats) -> Floats:
        return (self._grid if self._has_tail else self._integral).isf(q)

    def _std(self) -> Reals:
        own = self._defines("_var") or self._defines("var")
        return np.sqrt(self.var()) if own else self._summary.std

    @cached
    def _decomposition(self) -> Decomposition:
        return Decomposition(None, -np.inf, cast(Distribution, self), 0.0)

    def _invert(self, u: Floats) -> Floats:
        """`ppf` of uniforms, finite at 0 too."""
        return self._function(
            "ppf", np.where((u == 0) & (self._ends[0] == -np.inf), SMALLEST_UNIFORM, u)
        )

    def _method_table(self) -> MethodTable:
        return {**self._METHODS, "interpolation": ContinuousDistribution._interpolation}

    def _interpolation(self) -> Interpolation:
        require(not self._batch, "it needs parameters that are not arrays, for its one table")
        return Interpolation(self.cdf, self.ppf, self._inner_points)

    def _evaluate_mended(self, name: str, hook: Hook, x: object) -> Reals:
        """`_evaluate` for a user's formula, which gives its limit where it overflows in a tail."""

        def mended(x: Floats) -> Floats:
            values: Floats = np.array(hook(x))
            if (lost := np.isnan(values)).any():
                first, last = self._ppf(np.array([1e-15]))[0], self._isf(np.array([1e-15]))[0]
                values[lost & (x <= first)], values[lost & (x >= last)] = OUTSIDE[name]
            return values.clip(0, 1) if name in ("cdf", "sf") else values

        return Distribution._evaluate(self, name, mended, x)

    def _unmended(self, name: str) -> Hook:
        """A function for the tables that `_evaluate_mended` itself relies on."""
        return cast(Hook, partial(Distribution._evaluate, self, name, getattr(self, f"_{name}")))

    def _defines(self, name: str) -> bool:
        """Whether a subclass has its own version of a hook."""
        return getattr(type(self), name) is not getattr(ContinuousDistribution, name)

    @property
    def _has_tail(self) -> bool:
        return any(map(self._defines, ("_cdf", "_sf", "_logcdf", "_logsf")))

    @property
    def _density_accuracy(self) -> DensityAccuracy:
        if self._broadcasts:
            return DensityAccuracy.LOGS
        has_density = self._defines("_pdf") or self._defines("_logpdf")
        return DensityAccuracy.FORMULA if has_density else DensityAccuracy.DIFFERENCES

    @property
    def _inverts_quickly(self) -> bool:
        """Whether `inversion` needs no search of the cdf."""
        return self._defines("_ppf") or not self._has_tail

    @cached
    def _tail_noise(self) -> tuple[float, float]:
        """The absolute error of each tail. One that is a difference from 1 starts with a step."""
        first, last = self._grid.ppf(np.array([1e-30]))[0], self._grid.isf(np.array([1e-30]))[0]
        lower = not self._defines("_cdf") or self.cdf(first) > 1e-20
        upper = not self._defines("_sf") or self.sf(np.nextafter(last, -np.inf)) > 1e-20
        return 2e-16 * lower, 2e-16 * upper

    @cached
    def _inner_points(self) -> Floats:
        """The breakpoints inside the support, in order and without repeats."""
        low, high = self._ends
        points = np.unique(np.asarray(self._breakpoints(), np.float64))
        inner: Floats = points[(points > low) & (points < high)]
        return inner

    @cached
    def _grid(self) -> TailGrid:
        with np.errstate(all="ignore"):
            return TailGrid(
                self._unmended("cdf"), self._unmended("sf"), *self._ends, self._inner_points
            )

    @cached
    def _integral(self) -> PanelTable:
        if not (self._defines("_pdf") or self._defines("_logpdf")):
            raise TypeError(f"{type(self).__name__} must define its cdf or its pdf")
        name, formula, hints = type(self).__name__, formula_of(self, "pdf"), np.empty(0)
        way_out = "if its formula underflows or overflows, define logpdf in place of pdf"
        for scan in SCANS:
            if scan > 1 and self._defines("_logpdf"):
                hints = find_peaks(self._unmended("logpdf"), *self._ends, 1).edges
            try:
                panels = density_panels(
                    self._unmended("pdf"), *self._ends, self._inner_points, scan, hints
                )
            except ValueError as error:
                if formula is None or "negative" in str(error):
                    raise
                raise ValueError(f"{error}; {way_out}") from error
            if formula and underflows_within(formula, panels):
                raise ValueError(
                    f"the pdf of {name} underflows and loses its digits; define logpdf in its place"
                )
            if abs((total := panels.mass.sum()) - 1) <= TOTAL_TOLERANCE:
                return PanelTable(panels, tidy=True)
            if total > 1:
                break
        raise ValueError(
            f"the pdf of {name} must integrate to 1, got {total:.10g}; Piecewise can normalise a "
            f"density, and be told where a narrow peak is; {way_out}"
        )

    @cached
    def _integral_if_any(self) -> PanelTable | None:
        try:
            return self._integral
        except (TypeError, ValueError):
            return None

    @cached
    def _summary(self) -> Summary:
        with np.errstate(all="ignore"):
            functions = self.cdf, self.sf, self.ppf, self.isf
            return tail_moments(*functions, self._ends, self._inner_points)
