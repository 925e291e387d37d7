"""Conditioning on an interval or a predicate."""
