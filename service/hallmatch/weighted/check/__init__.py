"""The checker for weighted matchings, whose proof is an LP dual solution: the potentials."""
