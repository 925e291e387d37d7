"""Probability laws: the base classes, the named families and the composites."""
