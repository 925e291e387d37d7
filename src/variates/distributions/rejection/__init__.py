"""Rejection sampling from a proposal distribution."""
