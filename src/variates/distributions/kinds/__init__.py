"""Discrete, continuous and mixed distributions, with their numerical defaults."""
