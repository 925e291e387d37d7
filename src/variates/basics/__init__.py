"""Array types, float limits and caching, which every layer uses."""
