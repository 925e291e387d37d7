"""Empirical tests of a source of uniforms."""
