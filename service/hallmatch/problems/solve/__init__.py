"""/v1/solve: a matching that covers the left side, or a Hall certificate."""
