"""What the layers above share: errors, limits, the time limit, quoting and a game's rules."""
