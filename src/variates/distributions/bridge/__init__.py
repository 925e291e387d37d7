"""SciPy's laws as laws of this library."""
