"""The body of an allocation request."""

from typing import Any

from hallmatch.common.errors import InvalidRequestError, pointer
from hallmatch.model.allocation import WEIGHTED_GOALS, AllocationRequest
from hallmatch.model.request import Caution
from hallmatch.problems.allocation.fields import (
    AmountRows,
    Goals,
    Groups,
    LoadBounds,
    PairMax,
    with_amounts,
)
from hallmatch.problems.allocation.pairs import is_weighted_matching
from hallmatch.problems.allocation.request import assemble_request
from hallmatch.problems.allocation.terms import SideTerms
from hallmatch.reading.graph.cells import CellRules
from hallmatch.reading.graph.entries import Dense, Entries
from hallmatch.schemas.base import BUDGET
from hallmatch.schemas.fields import Count
from hallmatch.schemas.graph import GraphSchema, graph_of, take_form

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
    cell_options = ("no_edge", "goals")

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

    def cell_rules(self, loaded: dict[str, Any]) -> CellRules:
        weighted = not WEIGHTED_GOALS.isdisjoint(loaded["goals"] or ())
        return CellRules(weighted, tuple(loaded["no_edge"]))

    def to_model(self, loaded: dict[str, Any]) -> AllocationRequest:
        goals = loaded["goals"] = ["most"] if loaded["goals"] is None else loaded["goals"]
        if "keep" in goals and loaded["previous"] is None:
            detail = "The goal keep needs the field previous: the allocation to stay close to."
            raise InvalidRequestError.at(pointer("goals", goals.index("keep")), detail)
        sides = [_take_side(loaded, name) for name in ("left", "right")]
        form = take_form(loaded, rules := self.cell_rules(loaded))
        entries = form.entries() if isinstance(form, Dense) else form
        graph = graph_of(entries, loaded, rules.weighted)
        if not rules.weighted and _has_weights(entries):
            loaded["warnings"] = (*loaded["warnings"], _VALUES_IGNORED)
        if pinned := loaded["pinned"]:
            loaded["pinned"] = with_amounts(pinned, "pinned")
        if previous := loaded["previous"]:
            if is_weighted_matching(previous, loaded["pair_max"], entries, graph, BUDGET.get()):
                previous = previous._replace(amounts=[1] * len(previous.left))
            loaded["previous"] = with_amounts(previous, "previous")
        del form, entries
        request = assemble_request(graph, sides, BUDGET.get(), **loaded)
        row_count = min(len(request.edges.left), request.capacity)
        BUDGET.get().spend_on_rows(row_count, graph.left, graph.right, lambda: request.edges)
        return request


def _take_side(loaded: dict[str, Any], name: str) -> SideTerms:
    is_listed = loaded[name] is not None or loaded["matrix"] is not None
    bounds = loaded.pop(f"{name}_min"), loaded.pop(f"{name}_max")
    return SideTerms(name, is_listed, *bounds, loaded.pop(f"{name}_groups") or {})


def _has_weights(entries: Entries) -> bool:
    """Other than 0 and 1."""
    cells = entries.cells
    return cells is not None and bool(((cells.values != 0) & (cells.values != 1)).any())
