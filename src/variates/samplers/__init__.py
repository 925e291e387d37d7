"""Algorithms that turn uniforms into variates. They know numbers and tables, not distributions."""
