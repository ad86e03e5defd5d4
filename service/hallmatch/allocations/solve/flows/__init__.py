"""Maximum flow and minimum-cost circulation. `network.py` defines the terms."""
