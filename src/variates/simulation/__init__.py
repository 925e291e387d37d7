"""Poisson processes, Monte Carlo estimates, streaming quantiles and Dask."""
