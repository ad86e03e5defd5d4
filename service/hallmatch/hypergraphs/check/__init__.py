"""The checker for hypergraph matchings."""
