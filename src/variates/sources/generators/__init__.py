"""Pseudo-random generators."""
