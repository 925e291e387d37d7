"""Probability distributions: the base classes, the named families and the composites."""
