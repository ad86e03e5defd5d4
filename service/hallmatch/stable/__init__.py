"""Stable matching: both sides have preferences, and no two would rather have each other."""
