"""Figures that sum a distribution up: expectations, entropy, shortfall and a table."""
