"""The `Sampler` class, its limits and its threads."""
