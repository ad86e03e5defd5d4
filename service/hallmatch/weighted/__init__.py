"""/v1/weighted-matching: the cheapest or heaviest matching."""
