"""The boundary with Numba: decorators, the kernel cache, intrinsics and vector maths."""
