"""Densities given piece by piece."""
