"""The paper: ComputeAssignment, its game, and the theorems of Hall, König, Dulmage-Mendelsohn."""
