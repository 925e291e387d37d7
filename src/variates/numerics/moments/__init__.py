"""Moments, from tails or from series."""
