"""SciPy's continuous distributions."""

import math
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from variates.basics.array_types import Bools, Floats
from variates.basics.cached import cached
from variates.distributions.bridge.bridged import Bridged
from variates.distributions.bridge.calling import TOLERANCE, probe_levels, quiet, require_agreement
from variates.distributions.bridge.far_tails import FarTail, far_tail
from variates.distributions.bridge.recipes import Classic
from variates.distributions.kinds.continuous import ContinuousDistribution
from variates.numerics.panels.from_function import density_panels
from variates.numerics.panels.table import PanelTable
from variates.numerics.roots.bisection import first_float

_QUAD_TOLERANCE = 1.5e-8  # Several of SciPy's cdfs call `quad`, which aims no closer than this.
_LANDMARK_LEVELS = np.array([1e-13, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-13])


class ScipyContinuous(Bridged, ContinuousDistribution):
    """A continuous distribution from SciPy."""

    def _preferred_methods(self) -> Iterable[str]:
        return "interpolation", "inversion"


class ScipyDensity(ScipyContinuous):
    """A distribution whose tails and quantiles come from the integral of SciPy's density.

    SciPy's own are often slow, and many lose a tail to the subtraction in 1 − cdf.
    """

    def _check(self) -> None:
        x = self.ppf(probe_levels())
        if self._scipy.has_formula("cdf"):
            x = x[(x > self._ends[0]) & (x < self._ends[1])]
            require_agreement(x, self._scipy("cdf", x), self.cdf(x), "density", _QUAD_TOLERANCE)

    @cached
    def _integral(self) -> PanelTable:
        for cuts, scan in self._scans():
            try:
                panels = density_panels(self._density, *self._ends, cuts, scan)
            except ValueError as error:
                reason = f"its density has no integral: {error}"
                continue
            if abs((total := panels.mass.sum()) - 1) <= TOLERANCE:
                return PanelTable(panels, tidy=True)
            reason = f"its density integrates to {total:.12g}, not to 1 within {TOLERANCE:g}"
        raise ValueError(reason)

    def _density(self, x: Floats, name: str = "pdf") -> Floats:
        """SciPy's density or its log, mended where the formula has broken down."""
        values, sound = np.empty(len(x)), np.ones(len(x), np.bool_)
        for sign, tail in self._far_tails.items():
            if (far := sign * x > tail.reach).any():
                logs, sound[far] = tail.log_density(x[far]), False
                values[far] = np.exp(logs) if name == "pdf" else logs
        values[sound] = self._scipy(name, x[sound])
        return values

    @cached
    def _far_tails(self) -> dict[float, FarTail]:
        named = isinstance(self._recipe, Classic) and isinstance(self._recipe.family, str)
        signs = [math.copysign(1, end) for end in self._ends if math.isinf(end)]
        with np.errstate(all="ignore"):
            return {s: far_tail(partial(self._scipy, "pdf"), s, may_cancel=named) for s in signs}

    def _scans(self) -> Iterator[tuple[Floats, float]]:
        """Where to cut the range, and how finely to scan it. A missed peak shows in the total."""
        with quiet():
            parts = getattr(self._scipy.built, "components", ())
            cuts = np.ravel([part.icdf([0, 1e-13, 0.5, 1 - 1e-13, 1]) for part in parts])
        yield cuts, 1 / 16
        if self._scipy.has_formula("cdf"):
            low, high = (np.full(len(_LANDMARK_LEVELS), end) for end in self._ends)
            quantiles = first_float(
                lambda x, which: self._reached(x, _LANDMARK_LEVELS[which]), low, high
            )
            cuts = np.append(cuts, quantiles[np.abs(quantiles) < 1e300])
        yield cuts, 1
        yield cuts, 32

    def _reached(self, x: Floats, levels: Floats) -> Bools:
        cdf = self._scipy("cdf", x)
        return np.where(np.isnan(cdf), x > 1, cdf >= levels)

    def _breakpoints(self) -> Floats:
        parts = getattr(self._scipy.built, "components", ())
        return np.append(self._integral.breaks(), [part.support() for part in parts])

    def _pdf(self, x: Floats) -> Floats:
        density = self._density(x)
        if (lost := self._lost(x, density)).any():
            density[lost] = self._integral.pdf(x[lost])
        return np.maximum(density, 0)

    def _logpdf(self, x: Floats) -> Floats:
        logs = self._density(x, "logpdf")
        if (lost := self._lost(x, logs) | (logs == -np.inf)).any():
            logs[lost] = np.log(self._pdf(x[lost]))
        return logs

    def _lost(self, x: Floats, values: Floats) -> Bools:
        """Where a formula has overflowed. Only a pole is rightly infinite."""
        lost = ~(values < np.inf)
        if lost.any():
            lost &= np.isnan(values) | ~np.isin(x, np.append(self._ends, self._inner_points))
        return lost

    def _cdf(self, x: Floats) -> Floats:
        return self._integral.cdf(x)

    def _sf(self, x: Floats) -> Floats:
        return self._integral.sf(x)

    def _ppf(self, q: Floats) -> Floats:
        return self._integral.ppf(q)

    def _isf(self, q: Floats) -> Floats:
        return self._integral.isf(q)

    def _logcdf(self, x: Floats) -> Floats:
        return self._log_tail_from_logpdf(x, upper=False)

    def _logsf(self, x: Floats) -> Floats:
        return self._log_tail_from_logpdf(x, upper=True)


class ScipyCdf(ScipyContinuous):
    """A distribution for which SciPy has a cdf and no density."""

    def _check(self) -> None:
        # A table can meet its bound only if the cdf is smooth, and rises all the way from 0 to 1.
        try:
            self.sampler("interpolation")
        except ValueError as error:
            raise ValueError(f"its cdf cannot be inverted: {error}") from None

    def _cdf(self, x: Floats) -> Floats:
        return self._scipy("cdf", x).clip(0, 1)

    # A user's formula may overflow into NaN where its tail has died away.
    _evaluate = ContinuousDistribution._evaluate_mended
