"""Densities as tables of logarithms, and the ways of adding independent draws of them."""
