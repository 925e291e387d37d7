"""Monte Carlo estimates, with their errors."""
