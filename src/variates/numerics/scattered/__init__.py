"""Sums of discrete terms whose values are too many to list. Use them with NumPy's warnings off.

The heavy atoms are counted exactly, as pairs from two lists. What is left of the sum's transform
is a haze of light ones, whose cdf a smooth curve can follow.
"""
