"""A density and its cdf, held as piecewise polynomials."""
