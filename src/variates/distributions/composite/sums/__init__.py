"""Sums of independent random variables."""
