"""The loops that run an algorithm over blocks of uniforms."""
