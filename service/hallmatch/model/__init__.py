"""Graphs, answers and errors as plain data. Every other layer builds on this one."""
