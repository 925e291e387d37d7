"""Other people's generators, as sources."""
