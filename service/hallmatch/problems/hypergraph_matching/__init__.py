"""/v1/hypergraph-matching: disjoint hyperedges."""
