"""The forms of a graph in a request (`edges`, `adjacency`, `matrix`), and the Graph they give."""
