"""Numba compilation, and the kernels (compiled functions) that several layers share."""
