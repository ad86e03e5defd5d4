"""Requests that /docs offers to run. Each route has at least one."""

from typing import Any

_STAFF = {
    "left": ["ann", "bo", "cy"],
    "right": ["mon", "tue"],
    "edges": [["ann", "mon"], ["bo", "mon"], ["cy", "tue"]],
}
_SHIFTS = {"adjacency": {"ann": ["mon", "tue"], "bo": ["mon"], "cy": ["tue", "wed"]}}
_BUNDLES = {
    "hyperedges": {
        "a1": ["jobA", "gpu1", "disk1"],
        "a2": ["jobA", "gpu2"],
        "b1": ["jobB", "gpu1"],
    },
    "cover": ["jobA", "jobB"],
}

EXAMPLES: dict[str, dict[str, dict[str, Any]]] = {
    "solve": {
        "A bottleneck": _STAFF,
        "Everyone gets a shift": _SHIFTS,
        "A matrix, with a trace": {"matrix": [[1, 1], [1, 0]], "trace": True},
    },
    "maximum-matching": {"Three people, two shifts": _STAFF},
    "decomposition": {"Three people, two shifts": _STAFF, "Forced choices": _SHIFTS},
    "weighted-matching": {
        "The cheapest assignment": {
            "objective": "min",
            "matrix": [[4, 1, 3], [2, 0, 5], [3, 2, None]],
        },
        "The best of any size": {
            "objective": "max",
            "size": "any",
            "adjacency": {"ann": {"mon": 9.5, "tue": 1}, "bo": {"mon": 2}},
        },
    },
    "game": {"After one move": {**_SHIFTS, "play": ["ann"]}},
    "hypergraph-matching": {
        "Bundles": _BUNDLES,
        "A triangle, which is not balanced": {"hyperedges": [[1, 2], [2, 3], [3, 1]]},
    },
    "hypergraph-game": {"After the opening": {**_BUNDLES, "play": ["jobA"]}},
    "verify": {
        "Another solver's certificate": {
            "problem": "solve",
            "request": _STAFF,
            "answer": {"hall_certificate": {"left": ["ann", "bo", "cy"]}},
        }
    },
    "batch": {
        "Two requests": {
            "requests": [
                {"problem": "solve", "request": _SHIFTS},
                {"problem": "maximum-matching", "request": _STAFF},
            ]
        }
    },
}
