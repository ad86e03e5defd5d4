"""Finding the roles that the options leave open, and the questions that remain."""
