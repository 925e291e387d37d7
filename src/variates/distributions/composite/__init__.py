"""Laws built from other laws or from densities."""
