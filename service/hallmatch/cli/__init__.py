"""The command `hallmatch`."""
