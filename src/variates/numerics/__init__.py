"""Special functions, compiled maths, root finding and quadrature."""
