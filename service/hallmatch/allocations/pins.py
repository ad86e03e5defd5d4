"""Pins always hold, so those that cannot hold together are refused."""

import numpy as np

from hallmatch.allocations.check.amounts import excess_sentence
from hallmatch.allocations.check.constraints import Constraints, edge_name
from hallmatch.allocations.model import LEFT_TIE, AllocationRequest, parts_of
from hallmatch.core.errors import InvalidRequestError, Mistake
from hallmatch.core.graph import Ints
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.sentences import count

_MOST_NAMED = 6


def check_pins(request: AllocationRequest) -> None:
    """Refuse pins beyond a maximum. Whether they fit the other rules takes a search."""
    edges = indices(request.pinned > 0)
    pins = request.pinned[edges]
    if pins.max(initial=0) > request.pair_max:
        name = edge_name(request, edges[pins.argmax()])
        detail = f"{name} is pinned at {pins.max():,}, but pair_max is {request.pair_max:,}."
        raise InvalidRequestError.at("/pinned", detail)
    constraints = Constraints(request)
    loads = constraints.loads(edges, request.pinned)
    is_beyond = (loads > constraints.maximums) & (parts_of(constraints.ids)[0] < LEFT_TIE)
    InvalidRequestError.raise_for(
        Mistake(
            "/pinned",
            f"{_named(request, np.intersect1d(constraints.edges_of(number), edges))} cannot hold. "
            + excess_sentence(constraints, number, request.pinned, loads[number]),
        )
        for number in indices(is_beyond).tolist()
    )


def clash(request: AllocationRequest, edges: Ints, rules: list[str]) -> InvalidRequestError:
    """For pins that no allocation completes. `rules` are those that they leave unmet."""
    detail = (
        f"{_named(request, edges)} cannot hold. By the rule {' and '.join(rules)}, further pairs "
        "would have to be added, and the edges or the other rules do not allow them."
    )
    return InvalidRequestError.at("/pinned", detail)


def _named(request: AllocationRequest, edges: Ints) -> str:
    names = [edge_name(request, edge) for edge in edges[:_MOST_NAMED]]
    if len(edges) > _MOST_NAMED:
        names.append(count(len(edges) - _MOST_NAMED, "other"))
    return (
        f"The pin {names[0]}"
        if len(names) == 1
        else f"The pins {', '.join(names[:-1])} and {names[-1]}"
    )
