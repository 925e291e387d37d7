"""Special functions: the incomplete gamma and beta, their inverses, and the normal's."""
