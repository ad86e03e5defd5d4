"""The checkers. Each tests a proof against its definition, on the edges as they were sent."""
