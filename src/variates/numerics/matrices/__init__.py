"""Correlation matrices: their factors, and the nearest to a matrix that is not one."""
