"""Moved to jonker_volgenant.py."""
