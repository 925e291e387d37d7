"""Searches for quantiles and other roots, many at once."""
