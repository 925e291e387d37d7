"""Streams of uniforms in [0, 1)."""
