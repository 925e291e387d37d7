"""`simulate`, and the figures of a simulated output."""
