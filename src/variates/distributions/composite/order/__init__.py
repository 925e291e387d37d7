"""Maxima, minima and order statistics of independent draws."""
