"""Tails of the counts that have no special function, as sums of their masses."""
