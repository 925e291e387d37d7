"""The way in from SciPy."""

from typing import Any

import numpy as np

from variates.distributions.bridge import reading
from variates.distributions.bridge.bridged import Bridged
from variates.distributions.bridge.calling import Caller, TooSlowError, quiet
from variates.distributions.bridge.continuous import ScipyCdf, ScipyDensity
from variates.distributions.bridge.discrete import ScipyCounts, ScipyMasses
from variates.distributions.bridge.recipes import Classic, Recipe, ScipyObject, scipy_stats
from variates.distributions.composite.piecewise.piecewise import Piecewise
from variates.distributions.core.distribution import Distribution
from variates.distributions.discrete.categorical import Categorical
from variates.inputs.numbers import describe
from variates.inputs.parameters import finite, positive


def from_scipy(frozen: object) -> Any:
    r"""A univariate SciPy distribution as a `ContinuousDistribution` or a `DiscreteDistribution`.

    The result composes like any other distribution, and samples from any source by a table:
    `interpolation` if it is continuous, and `inversion` if it is discrete. SciPy's own samplers
    are never called. The distribution is checked first: its density or masses must total 1 within
    $10^{-9}$, and agree with SciPy's cdf.

    Args:
        frozen: A frozen distribution such as `scipy.stats.t(5, scale=2)`, a distribution that needs
            no shapes, or one of the newer objects such as `scipy.stats.Normal()`. Parameters are
            single numbers.

    Raises:
        TypeError: If it is not a univariate SciPy distribution, or lacks its shapes.
        ValueError: If its parameters are invalid or arrays, it fails the check, it is circular,
            or the check would take over 10 seconds.
        RuntimeError: If this release of SciPy has changed too much to be read.

    Examples:
        >>> import scipy.stats
        >>> noise = vt.from_scipy(scipy.stats.t(5))
        >>> noise
        from_scipy(t(df=5))
        >>> noise.sample(2, source=vt.Replay([0.025, 0.9])).round(4)
        array([-2.5706,  1.4759])
        >>> round(noise.truncate(low=0).mean(), 6)
        0.949017
    """
    classic = reading.is_classic(frozen) or reading.is_classic(getattr(frozen, "dist", None))
    if not (classic or reading.is_newer(frozen)):
        raise TypeError(
            f"frozen must be a univariate SciPy distribution, such as scipy.stats.norm(0, 1), "
            f"got {_what(frozen)}"
        )
    try:
        distribution, loc, scale = _classic(frozen) if classic else _newer(frozen)
    except AttributeError as error:
        owner = error.obj if isinstance(error.obj, type) else type(error.obj)
        if not owner.__module__.startswith("scipy."):
            raise
        raise reading.unreadable(f"it lacks the attribute {error.name!r}") from error
    return distribution if (loc, scale) == (0, 1) else distribution * scale + loc


def _what(thing: object) -> str:
    if isinstance(thing, Distribution):
        return f"{describe(thing)}, which is already a distribution of this library"
    if isinstance(thing, type):
        return f"the class {thing.__name__} and not an instance"
    if type(thing).__module__.endswith("stats._multivariate"):
        return f"the multivariate {type(thing).__name__}"
    return describe(thing)


def _classic(frozen: ScipyObject) -> tuple[Distribution, float, float]:
    family = frozen if reading.is_classic(frozen) else frozen.dist
    args, kwds = ((), {}) if family is frozen else (frozen.args, frozen.kwds)
    shapes, loc, scale = reading.classic_parameters(family, args, kwds)
    loc, scale = finite("loc", loc), positive("scale", scale)
    if type(family).__name__ == "rv_sample":
        return Categorical(family.pk, family.xk), loc, scale
    is_histogram = type(family) is scipy_stats().rv_histogram
    if is_histogram and hasattr(family, "_hbins") and hasattr(family, "_hpdf"):
        edges = family._hbins
        return Piecewise.histogram(edges, family._hpdf[1:-1] * np.diff(edges)), loc, scale
    return _checked(Classic(reading.family_of(family), shapes)), loc, scale


def _newer(frozen: ScipyObject) -> tuple[Distribution, float, float]:
    with quiet():
        recipe, loc, scale = reading.standardised(reading.newer_recipe(frozen))
    return _checked(recipe), loc, scale


def _checked(recipe: Recipe) -> Bridged:
    scipy = Caller(recipe)
    if not scipy.support[0] <= scipy.support[1]:
        raise ValueError(f"frozen must have parameters that SciPy takes as valid, got {recipe}")
    try:
        distribution = _kind(recipe, scipy)(recipe)
        distribution.__dict__["_scipy"] = scipy
        with scipy.limited(), np.errstate(all="ignore"):
            distribution._check()
    except (ValueError, TooSlowError) as error:
        raise ValueError(f"from_scipy refuses {recipe}: {error}") from None
    return distribution


def _kind(recipe: Recipe, scipy: Caller) -> type[Bridged]:
    if isinstance(recipe, Classic) and recipe.family == "vonmises":
        raise ValueError("it is circular, and has no cdf on the line; vonmises_line is one turn")
    if scipy.is_discrete and scipy.has_formula("cdf"):
        return ScipyCounts
    if scipy.has_formula("pmf" if scipy.is_discrete else "pdf"):
        return ScipyMasses if scipy.is_discrete else ScipyDensity
    if scipy.has_formula("cdf"):
        return ScipyCdf
    raise ValueError("it has a formula for neither its cdf nor its density or masses")
