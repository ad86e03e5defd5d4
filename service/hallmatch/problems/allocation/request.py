"""The body of an allocation request."""

from typing import Any

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.common.limits import Budget
from hallmatch.model.allocation import WEIGHTED_GOALS, AllocationRequest
from hallmatch.model.arrays import NONE
from hallmatch.model.graph import Graph
from hallmatch.model.request import Caution
from hallmatch.model.transport import TransportRequest
from hallmatch.problems.allocation.transport import as_transport
from hallmatch.reading.graph.allocation.pairs import find_edges
from hallmatch.reading.graph.allocation.request import assemble_request, distinct_edges
from hallmatch.reading.graph.allocation.sides import Labelled
from hallmatch.reading.graph.allocation.terms import Listed, SideTerms
from hallmatch.reading.graph.entries import Entries
from hallmatch.schemas.allocation import (
    AmountRows,
    Goals,
    Groups,
    LoadBounds,
    PairMax,
    with_amounts,
)
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.fields import Count
from hallmatch.schemas.graph import GraphSchema, graph_of, take_form, take_graph

_FORMS = "One for all, an object by label, or a list in the side's order."
_GROUPS = (
    "Disjoint groups by name. max bounds their members' loads together, and max_each what any one "
    "vertex of the other side gets from them."
)
_VALUES_IGNORED = Caution(
    "values_ignored",
    "The graph has weights other than 0 and 1, but no goal uses them. Add a goal such as "
    '"min-weight" or "max-weight", or leave the weights out.',
)


class AllocationRequestSchema(GraphSchema):
    takes_short_cut = False
    """Only to solve. /v1/verify needs the edges."""

    left_min = LoadBounds(
        f"The least load of a left vertex. {_FORMS} Default: 0.", is_maximum=False
    )
    left_max = LoadBounds(
        f"The most. {_FORMS} Default: the larger of 1 and the minimum.", is_maximum=True
    )
    right_min = LoadBounds("Like left_min, for the right side.", is_maximum=False)
    right_max = LoadBounds("Like left_max, for the right side.", is_maximum=True)
    pair_max = PairMax("The most that one edge carries.", load_default=1)
    pinned = AmountRows(
        "[left, right] or [left, right, amount]: the least that these edges carry.",
        load_default=None,
    )
    left_groups = Groups(_GROUPS, load_default=None)
    right_groups = Groups("Like left_groups, for the right side.", load_default=None)
    goals = Goals(
        'What to optimize, in order of priority, after the minimums. Default: ["most"].',
        load_default=None,
    )
    previous = AmountRows(
        "An earlier allocation or matching, for keep and changes. It may name what is gone.",
        load_default=None,
    )
    seed = Count("Shuffles the choice among equally good answers, repeatably.", load_default=None)

    def to_model(self, loaded: dict[str, Any]) -> AllocationRequest | TransportRequest:
        goals = loaded["goals"] = ["most"] if loaded["goals"] is None else loaded["goals"]
        if "keep" in goals and loaded["previous"] is None:
            detail = "The goal keep needs the field previous: the allocation to stay close to."
            raise InvalidRequestError.at(pointer("goals", goals.index("keep")), detail)
        sides, as_sent = [_take_side(loaded, name) for name in ("left", "right")], dict(loaded)
        weighted = not WEIGHTED_GOALS.isdisjoint(goals)
        form = take_form(loaded, weighted)
        if self.takes_short_cut and (transport := as_transport(form, sides, loaded)):
            return transport
        graph = graph_of(form, loaded, weighted)
        is_bare = isinstance(form, Entries) and form.form != "matrix" and form.cells is None
        if not weighted and not is_bare and _has_weights(as_sent):
            loaded["warnings"] = (*loaded["warnings"], _VALUES_IGNORED)
        del form
        if pinned := loaded["pinned"]:
            loaded["pinned"] = with_amounts(pinned, "pinned")
        if previous := loaded["previous"]:
            if _is_weighted_matching(previous, loaded["pair_max"], as_sent):
                previous = previous._replace(amounts=[1] * len(previous.left))
            loaded["previous"] = with_amounts(previous, "previous")
        request = assemble_request(graph, sides, BUDGET.get(), **loaded)
        row_count = min(len(request.edges.left), request.capacity)
        BUDGET.get().spend_on_rows(row_count, graph.left, graph.right, lambda: request.edges)
        return request


def _take_side(loaded: dict[str, Any], name: str) -> SideTerms:
    is_listed = loaded[name] is not None or loaded["matrix"] is not None
    bounds = loaded.pop(f"{name}_min"), loaded.pop(f"{name}_max")
    return SideTerms(name, is_listed, *bounds, loaded.pop(f"{name}_groups") or {})


def _read_again(as_sent: dict[str, Any], weighted: bool, *no_edge: int) -> Graph | None:
    """The graph under other rules, if it can be read so. It has been paid for already."""
    token = BUDGET.set(Budget(BUDGET.get().limits))
    try:
        return take_graph({**as_sent, "no_edge": [*as_sent["no_edge"], *no_edge]}, weighted)
    except InvalidRequestError:
        return None
    finally:
        BUDGET.reset(token)


def _has_weights(as_sent: dict[str, Any]) -> bool:
    """Other than 0 and 1. The first reading is the quicker, but counts edges without a weight."""
    readings = (_read_again(as_sent, weighted, 0, 1) for weighted in (False, True))
    return all(graph is not None and graph.edge_count for graph in readings)


def _is_weighted_matching(rows: Listed, pair_max: int, as_sent: dict[str, Any]) -> bool:
    """Whether the rows are a matching whose last column cannot be amounts, but is its weights."""
    if not set(map(type, rows.amounts)) <= {int, float}:
        return False
    if all(0 < value <= pair_max and value % 1 == 0 for value in rows.amounts):
        return False
    if not len(set(rows.left)) == len(set(rows.right)) == len(rows.left):
        return False
    if (graph := _read_again(as_sent, True)) is None:
        return False
    edges, weights = distinct_edges(graph)
    assert weights is not None
    found = find_edges(rows, Labelled(graph.left), Labelled(graph.right), edges).tolist()
    rest = [(e, value) for e, value in zip(found, rows.amounts, strict=True) if e != NONE]
    is_chance = len(rest) < 2 and all(value > 0 and value % 1 == 0 for _, value in rest)
    return not is_chance and all(weights.item(edge) == value for edge, value in rest)
