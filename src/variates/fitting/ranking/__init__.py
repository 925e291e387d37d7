"""Several families, fitted to the same data and compared."""
