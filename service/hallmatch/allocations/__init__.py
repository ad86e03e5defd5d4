"""/v1/allocation: many-to-many matching with bounds, groups and goals."""
