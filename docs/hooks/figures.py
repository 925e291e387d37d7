"""Draw each family's plot as the site is built, with the library's own `plot`."""

import io
import re

from matplotlib.figure import Figure
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import variates as vt

_OPENING = re.compile(r'<h2 id="variates\.(\w+)".*?</p>', re.DOTALL)
_IMAGE = r'<p><img alt="Two distributions of the \1 family" src="figures/\1.svg"></p>'

DISTRIBUTIONS = [
    [vt.Bernoulli(0.2), vt.Bernoulli(0.7)],
    [vt.Binomial(20, 0.2), vt.Binomial(100, 0.5)],
    [vt.Geometric(0.2), vt.Geometric(0.5, start=0)],
    [vt.Poisson(3.7), vt.Poisson(40)],
    [vt.NegativeBinomial(0.8, 0.2), vt.NegativeBinomial(8, 0.5)],
    [vt.DiscreteUniform(1, 6), vt.DiscreteUniform(-10, 10)],
    [
        vt.Categorical([4, 3, 5, 8], [1, 2, 3, 4]),
        vt.Categorical([6, 3, 1], ["sun", "rain", "snow"]),
    ],
    [vt.Uniform(), vt.Uniform(2, 6)],
    [vt.Exponential(), vt.Exponential(3)],
    [vt.Gamma(5, 2), vt.Gamma(0.7)],
    [vt.Pareto(1, 3), vt.Pareto(500, 10)],
    [vt.Triangular(0, 1, 3), vt.Triangular(0, 1, 1)],
    [vt.Normal(), vt.Normal(100, 15)],
    [vt.LogNormal(0, 0.6), vt.LogNormal(0, 0.2)],
    [vt.Weibull(1.8), vt.Weibull(0.9)],
    [vt.Beta(2, 6), vt.Beta(0.6, 0.6)],
    [vt.StudentT(3), vt.StudentT(30)],
    [vt.Logistic(), vt.Logistic(5, 2)],
    [vt.Laplace(), vt.Laplace(5, 2)],
    [vt.Cauchy(), vt.Cauchy(5, 2)],
    [vt.Gumbel(), vt.Gumbel(30, 8)],
    [vt.GeneralizedExtremeValue(0.2), vt.GeneralizedExtremeValue(-0.4)],
    [vt.GeneralizedPareto(0.2), vt.GeneralizedPareto(-0.7)],
    [vt.LogLogistic(4), vt.LogLogistic(10, 5)],
    [vt.InverseGaussian(1, 3), vt.InverseGaussian(1, 30)],
    [vt.InverseGamma(4), vt.InverseGamma(20, 100)],
    [vt.ChiSquared(4), vt.ChiSquared(20)],
    [vt.F(5, 20), vt.F(50, 100)],
    [vt.PERT(20, 30, 60), vt.PERT(0, 9, 10)],
    [vt.BetaBinomial(20, 2, 4), vt.BetaBinomial(20, 0.6, 0.6)],
    [vt.Hypergeometric(13, 39, 13), vt.Hypergeometric(500, 500, 100)],
    [vt.Zipf(1, 20), vt.Zipf(3)],
    [vt.Constant(3), vt.Constant(0.5)],
]


def _pair(distributions: list[vt.Distribution]) -> Figure:
    """For the reference: both, each under its repr."""
    figure = Figure(figsize=(8, 2.4))  # A layout engine would double the time of drawing.
    figure.subplots_adjust(left=0.085, right=0.98, bottom=0.19, top=0.88, wspace=0.24)
    for distribution, ax in zip(distributions, figure.subplots(1, 2), strict=True):
        distribution.plot(ax=ax)
        title = "" if type(distribution) is vt.Categorical else repr(distribution)
        ax.set_title(title, fontsize=min(10, 410 / max(len(title), 1)))
    return figure


def _thumbnail(distribution: vt.Distribution) -> Figure:
    """For the gallery: the shape alone."""
    figure = Figure(figsize=(1.8, 0.8))
    ax = distribution.plot(ax=figure.add_axes((0, 0.03, 1, 0.97)))
    ax.set_title("")
    ax.set_axis_off()
    if legend := ax.get_legend():
        legend.remove()
    return figure


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for distributions in DISTRIBUTIONS:
        name = type(distributions[0]).__name__
        figures = {name: _pair(distributions), f"{name}-small": _thumbnail(distributions[0])}
        for stem, figure in figures.items():
            image = io.BytesIO()
            figure.savefig(image, format="svg", metadata={"Date": None})
            path = f"reference/figures/{stem}.svg"
            files.append(File.generated(config, path, content=image.getvalue()))
    return files


def on_page_content(content: str, page: Page, **_: object) -> str:
    """Put each family's figure after its first paragraph, ahead of its constructors."""
    if page.file.src_uri in ("reference/continuous.md", "reference/discrete.md"):
        return _OPENING.sub(r"\g<0>" + _IMAGE, content)
    return content
