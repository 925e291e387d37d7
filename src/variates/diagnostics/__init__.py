"""Comparisons of methods, tests of fit and of sources, and plots."""
