"""Distributions built from other distributions or from densities."""
