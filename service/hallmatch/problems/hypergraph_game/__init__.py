"""/v1/hypergraph-game: the paper's game on a hypergraph."""
