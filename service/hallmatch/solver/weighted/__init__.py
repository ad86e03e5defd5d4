"""Egerváry's problem. Everything here minimizes cost: matching.py alone knows of `max`.

Only kernels change their arguments, and their callers hand them copies.
"""
