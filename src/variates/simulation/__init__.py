"""Poisson processes, Monte Carlo estimates, streaming quantiles and Dask."""

from variates.simulation import lazy_samples  # noqa: F401  (It provides `sample_dask`.)
