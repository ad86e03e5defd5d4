"""The body of an allocation request."""

from typing import Any

from hallmatch.allocations.fields import Goals, PairMax, PairRows, with_amounts
from hallmatch.allocations.model import KINDS, WEIGHTED_GOALS, AllocationRequest
from hallmatch.allocations.pairs import MOST_EXPLAINED, is_weighted_matching
from hallmatch.allocations.request import assemble_request
from hallmatch.allocations.rules.registry import RULES
from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.fields import AmountRows, Count
from hallmatch.core.forms.cells import CellRules
from hallmatch.core.forms.entries import Dense, Entries
from hallmatch.core.graph_schema import GraphSchema, graph_of, take_form
from hallmatch.core.limits import Budget
from hallmatch.core.request import Caution
from hallmatch.core.schema import StrictSchema

_VALUES_IGNORED = Caution(
    "values_ignored",
    "The graph has weights other than 0 and 1, but no goal uses them. Add a goal such as "
    '"min-weight" or "max-weight", or leave the weights out.',
)


_RuleFields = StrictSchema.from_dict(
    {
        name: field
        for rule in RULES
        for sides in (("left", "right"), ("right", "left"))
        for name, field in rule.fields(*sides).items()
    }
)


class AllocationRequestSchema(_RuleFields, GraphSchema):  # type: ignore[misc,valid-type]
    cell_options = ("no_edge", "goals")

    pair_max = PairMax("The most that one edge carries.", load_default=1)
    pinned = AmountRows(
        "[left, right] or [left, right, amount]: the least that these edges carry.",
        load_default=None,
    )
    forbidden = PairRows("[left, right]: edges to take out of the graph.", load_default=None)
    goals = Goals(
        'What to optimize, in order of priority, after the minimums. Default: ["most"].',
        load_default=None,
    )
    previous = AmountRows(
        "An earlier allocation or matching, for keep and changes. It may name what is gone.",
        load_default=None,
    )
    explain = PairRows(
        f"Up to {MOST_EXPLAINED} of [left, right]: why the answer has each pair, or lacks it.",
        load_default=None,
    )
    seed = Count("Shuffles the choice among equally good answers, repeatably.", load_default=None)

    def cell_rules(self, loaded: dict[str, Any]) -> CellRules:
        weighted = not WEIGHTED_GOALS.isdisjoint(loaded["goals"] or ())
        return CellRules(weighted, tuple(loaded["no_edge"]))

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> AllocationRequest:
        goals = loaded["goals"] = ["most"] if loaded["goals"] is None else loaded["goals"]
        if "keep" in goals and loaded["previous"] is None:
            detail = "The goal keep needs the field previous: the allocation to stay close to."
            raise InvalidRequestError.at(pointer("goals", goals.index("keep")), detail)
        is_listed = [loaded[n] is not None or loaded["matrix"] is not None for n in KINDS[:2]]
        form = take_form(loaded, rules := self.cell_rules(loaded), budget)
        entries = form.entries() if isinstance(form, Dense) else form
        graph = graph_of(entries, loaded, rules.weighted, budget)
        if not rules.weighted and _has_weights(entries):
            loaded["warnings"] = (*loaded["warnings"], _VALUES_IGNORED)
        if pinned := loaded["pinned"]:
            loaded["pinned"] = with_amounts(pinned, "pinned")
        if previous := loaded["previous"]:
            if is_weighted_matching(previous, loaded["pair_max"], entries, graph, budget):
                previous = previous._replace(amounts=[1] * len(previous.left))
            loaded["previous"] = with_amounts(previous, "previous")
        del form, entries
        request = assemble_request(graph, loaded, is_listed, budget)
        row_count = min(len(request.edges.left), request.capacity)
        # What previous loses was sent. An explanation may remove every row, and add as many.
        explained = 0 if request.explain is None else len(request.explain.left)
        lists = 1 + (request.previous is not None) + 2 * explained
        budget.spend_on_rows(
            row_count, request.graph.left, request.graph.right, lambda: request.edges, lists
        )
        return request


def _has_weights(entries: Entries) -> bool:
    """Other than 0 and 1."""
    cells = entries.cells
    return cells is not None and bool(((cells.values != 0) & (cells.values != 1)).any())
