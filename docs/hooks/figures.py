"""Draw each family's plot as the site is built, with the library's own `plot`."""

import io

from matplotlib.figure import Figure
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import variates as vt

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
    [vt.Gamma(0.7), vt.Gamma(5, 2)],
    [vt.Pareto(1, 3), vt.Pareto(500, 10)],
    [vt.Triangular(0, 1, 3), vt.Triangular(0, 1, 1)],
    [vt.Normal(), vt.Normal(100, 15)],
    [vt.LogNormal(0, 0.25), vt.LogNormal(0, 0.8)],
    [vt.Weibull(0.9, 1), vt.Weibull(3.5, 1)],
    [vt.Beta(2, 6), vt.Beta(0.6, 0.6)],
]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for distributions in DISTRIBUTIONS:
        figure = Figure(figsize=(8, 2.4), layout="constrained")
        for distribution, ax in zip(
            distributions, figure.subplots(1, len(distributions)), strict=True
        ):
            distribution.plot(ax=ax)
            ax.set_title(
                "" if isinstance(distribution, vt.Categorical) else repr(distribution), fontsize=10
            )
        image = io.BytesIO()
        figure.savefig(image, format="svg", metadata={"Date": None})
        path = f"reference/figures/{type(distributions[0]).__name__}.svg"
        files.append(File.generated(config, path, content=image.getvalue()))
    return files
