"""Reading JSON: encodings, syntax errors, and labels and weights taken straight from the text."""
