"""The layers that a first draw does not need, which are loaded together on first use.

The package's `__getattr__`, the gateway and a pickle that names one of these all load this module.
"""

from types import SimpleNamespace

from variates import operations, pickles, terminal_help
from variates.diagnostics.comparison.compare import compare
from variates.diagnostics.comparison.report import Comparison, Row
from variates.diagnostics.goodness.p_value import GoodnessOfFit, goodness_of_fit
from variates.diagnostics.plots.lattice import lattice_plot
from variates.diagnostics.plots.qq import qq_plot
from variates.diagnostics.plots.rejection import rejection_plot
from variates.diagnostics.source_checks.verdict import SourceCheck, check_source
from variates.distributions.composite.mixture.mixture import Mixture
from variates.distributions.composite.order.arguments import maximum, minimum
from variates.distributions.composite.transform.affine import Affine
from variates.distributions.composite.truncation.interval import Truncated
from variates.distributions.rejection.method import Rejection
from variates.distributions.summaries.description import Description
from variates.fitting.data.observations import Intervals, Observations
from variates.fitting.data.points import Points
from variates.fitting.ranking.rank import fit
from variates.fitting.ranking.report import FitRow, Ranking
from variates.multivariate.copulas import GaussianCopula, StudentCopula
from variates.multivariate.dirichlet import Dirichlet
from variates.multivariate.joint import Joint
from variates.multivariate.multinomial import Multinomial
from variates.multivariate.normal import MultivariateNormal
from variates.simulation.estimates.estimate import Estimate
from variates.simulation.estimates.heavy_tails import HeavyTailWarning
from variates.simulation.estimates.monte_carlo import expect, integrate
from variates.simulation.models.sensitivity import RankCorrelation
from variates.simulation.models.simulate import simulate
from variates.simulation.models.simulation import Simulation
from variates.simulation.processes.paths import Paths
from variates.simulation.processes.poisson_process import PoissonProcess
from variates.simulation.processes.rate_table import RateTable
from variates.simulation.streaming_quantiles import StreamingQuantiles

__all__ = ["PUBLIC", "operations"]

PUBLIC: dict[str, object] = {
    item.__name__: item
    for item in (
        *(Mixture, Rejection, maximum, minimum, fit),
        *(Joint, GaussianCopula, StudentCopula, Dirichlet, Multinomial, MultivariateNormal),
        *(expect, integrate, simulate, Estimate, Simulation, HeavyTailWarning),
        *(PoissonProcess, Paths, StreamingQuantiles),
        *(compare, goodness_of_fit, check_source, lattice_plot, qq_plot, rejection_plot),
    )
}
# What else a stored object can hold.
STORED = (
    *(Comparison, Row, GoodnessOfFit, SourceCheck, Description, RankCorrelation, RateTable),
    *(Ranking, FitRow, Observations, Intervals, Points),
)


def _holders() -> set[object]:
    return {base for item in pickles.BY_NAME.values() for base in getattr(item, "__mro__", [item])}


_earlier = _holders()
pickles.rename_operand(Affine, "base")
pickles.rename_operand(Truncated, "base")
pickles.install(PUBLIC, STORED)
# Bases that were loaded earlier must not be rewritten twice.
terminal_help.install([SimpleNamespace(__mro__=_holders() - _earlier)], PUBLIC)
