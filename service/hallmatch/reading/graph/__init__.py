"""Shared by all input formats: Entries, labels, cells, and building a Graph from them."""
