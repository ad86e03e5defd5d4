"""/v1/maximum-matching, and /v1/decomposition, which builds on it."""
