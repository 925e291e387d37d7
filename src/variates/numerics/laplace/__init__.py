"""The bulk of a sum, by inverting the product of its terms' Laplace transforms."""
