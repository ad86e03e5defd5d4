"""Measurements against peers. Run `make bench`; docs/performance.md describes the method."""
