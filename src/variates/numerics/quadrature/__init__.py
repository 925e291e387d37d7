"""Integrals, long sums and derivatives of functions on arrays."""
