"""Products and ratios of independent draws."""
