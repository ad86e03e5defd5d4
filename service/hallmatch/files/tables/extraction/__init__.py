"""From a table and its roles to labels, edges and fields. Nothing here guesses."""
