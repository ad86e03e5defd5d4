"""Small requests that the examples of several routes share."""

STAFF = {
    "left": ["ann", "bo", "cy"],
    "right": ["mon", "tue"],
    "edges": [["ann", "mon"], ["bo", "mon"], ["cy", "tue"]],
}
SHIFTS = {"adjacency": {"ann": ["mon", "tue"], "bo": ["mon"], "cy": ["tue", "wed"]}}
BUNDLES = {
    "hyperedges": {
        "a1": ["jobA", "gpu1", "disk1"],
        "a2": ["jobA", "gpu2"],
        "b1": ["jobB", "gpu1"],
    },
    "cover": ["jobA", "jobB"],
}
