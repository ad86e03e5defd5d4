"""Compiling every kernel ahead of time, so that no request has to wait for one.

Run this module to fill the cache, as the image's build does.
"""

import json
from collections.abc import Iterator
from typing import Any

from hallmatch.model.limits import Limits
from hallmatch.problems.examples import EXAMPLES
from hallmatch.problems.table import ROUTES
from hallmatch.reading.document import read_body
from hallmatch.results.long_lists import encode


def warm_up() -> None:
    for name, body in _requests():
        encode(ROUTES[name].run(read_body(json.dumps(body).encode()), Limits()))


def _requests() -> Iterator[tuple[str, dict[str, Any]]]:
    """The examples, and inputs for the kernels that those do not reach."""
    for name, examples in EXAMPLES.items():
        for body in examples.values():
            yield name, body
    yield "solve", {"edges": [[vertex, vertex] for vertex in range(2000)]}
    hard_to_auction = [[u, v, (31 * u + v * v) % 1009] for u in range(300) for v in range(u + 1)]
    yield "weighted-matching", {"edges": hard_to_auction, "objective": "min"}
    rivals = {"matrix": [[1, 2], [1, 3]], "objective": "min"}
    yield "weighted-matching", {**rivals, "algorithm": "hungarian-game"}


if __name__ == "__main__":
    warm_up()
