"""Algorithms that look a variate up in a table."""
