"""The Python library. Import its names from `hallmatch`."""
