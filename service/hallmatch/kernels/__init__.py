"""Compiling with Numba, and the compiled steps that several layers need."""
