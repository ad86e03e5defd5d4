"""Section 3 of the paper: matchings in hypergraphs, by linear programming, and their game."""
