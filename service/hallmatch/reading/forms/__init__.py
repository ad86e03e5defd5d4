"""The forms of a graph in a request: `edges`, `adjacency`, `matrix` and `hyperedges`.

Each has two readers. The compiled one works on the JSON text, makes no Python object for an edge,
and gives up on anything unusual. The general one takes decoded values, and names faults.
"""
