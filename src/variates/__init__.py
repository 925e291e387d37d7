"""Typed probability distributions with selectable sampling methods and uniform sources."""
