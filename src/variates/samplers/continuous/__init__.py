"""Algorithms for the continuous families."""
