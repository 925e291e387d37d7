"""Functions of one random variable."""
