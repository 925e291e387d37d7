"""Algorithms for the families of counts."""
