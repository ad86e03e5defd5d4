"""JSON text: its encodings, its syntax, and labels and cells straight from its tokens."""
