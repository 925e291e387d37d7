"""Comparisons of methods, tests of fit and of sources, and plots."""

# Loading this module gives `Distribution.plot` its body.
from variates.diagnostics import law_plots  # noqa: F401
