"""Distributions of several variables: `Joint`, the copulas and the vector families."""
