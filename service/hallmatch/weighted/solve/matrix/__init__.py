"""The assignment problem on a whole matrix, in floats. The general solver is its fallback."""
