"""/v1/game: the paper's game on a graph."""
