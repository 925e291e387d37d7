"""Samplers of several variables at once."""
