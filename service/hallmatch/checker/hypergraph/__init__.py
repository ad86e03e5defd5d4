"""The proofs of a hypergraph matching."""
