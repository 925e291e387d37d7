"""SciPy's distributions as distributions of this library."""
