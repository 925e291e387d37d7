"""Observations that may be weighted, censored or truncated."""
