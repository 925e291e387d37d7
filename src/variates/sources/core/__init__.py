"""The `UniformSource` class, with seeds and stored states."""
