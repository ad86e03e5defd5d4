"""The lexicographic order of a request's goals, as both solvers follow it."""

from collections.abc import Sequence

import numpy as np

from hallmatch.allocations.model import AllocationRequest, Goal, Stage
from hallmatch.core.graph import Flags

FEWEST_CHANGES = Stage("keep", 0)
"""The stage that a flow's explanation adds after the request's own. Its weight sets it apart."""


def stages(request: AllocationRequest) -> list[Stage]:
    found = []
    for goal in request.goals:
        if goal == "rank-maximal" and request.weights is not None and len(request.weights):
            found += [Stage(goal, weight) for weight in np.unique(request.weights).tolist()]
        else:
            found.append(Stage(goal))
    return found


def minimums_counted(goal: Goal, goals: Sequence[Goal], is_on_left: Flags) -> Flags:
    """Which minimums one of the three goals about them counts."""
    left, right = (
        goal == (own if own in goals else "minimums") for own in ("left-minimums", "right-minimums")
    )
    return np.where(is_on_left, left, right)
