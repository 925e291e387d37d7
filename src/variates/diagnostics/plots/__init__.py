"""Plots of distributions, samples and sources."""
