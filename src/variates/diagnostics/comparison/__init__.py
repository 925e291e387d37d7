"""Sampling methods, timed and tested side by side."""
