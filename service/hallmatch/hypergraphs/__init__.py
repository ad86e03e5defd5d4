"""Section 3 of the paper: matchings in hypergraphs, and their game."""
