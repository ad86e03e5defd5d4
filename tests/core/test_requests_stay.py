"""The checker reads arrays that the solvers read too, so no solver may change a request."""

import dataclasses
import math

import numpy as np
import pytest

from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.schema import load
from hallmatch.routes import ROUTES


def arrays_in(value):
    if isinstance(value, np.ndarray):
        return [value.tolist()]
    if dataclasses.is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in dataclasses.fields(value))
    return [a for part in value for a in arrays_in(part)] if isinstance(value, tuple) else []


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("solve", {"algorithm": "game"}),
        ("solve", {"algorithm": "push-relabel"}),
        ("maximum-matching", {}),
        ("decomposition", {}),
        ("weighted-matching", {"objective": "min"}),
        ("weighted-matching", {"objective": "max", "size": "any"}),
        ("weighted-matching", {"objective": "min", "algorithm": "hungarian-game"}),
        ("allocation", {"left_min": 2, "right_max": 2, "goals": ["min-weight", "even-right"]}),
        (
            "allocation",
            {
                "left_min": 1,
                "right_max": 2,
                "right_min": 2,
                "right_optional": True,
                "goals": ["minimums"],
            },
        ),
    ],
)
def test_solving_leaves_the_request_as_it_was(name, options):
    random, route = np.random.default_rng(1), ROUTES[name]
    count = 150 if "algorithm" in options else 3000
    for scale in 1, 0.001:
        adjacency = {
            left: {right % count: scale * int(random.integers(2, 999)) for right in rights}
            for left in range(count)
            for rights in [[left, *random.integers(0, count, 5).tolist()]]
        }
        request = load(route.request_schema, {"adjacency": adjacency, **options}, Budget(Limits()))
        before = arrays_in(request)
        route.solve(request, Deadline(math.inf))
        assert arrays_in(request) == before
