"""Shared by all layers: errors, limits, deadlines, exact numbers, quoting and game rules."""
