"""The body of an allocation request, and how its fields are put together."""

import copy
import dataclasses
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from hallmatch.allocations.fields import PairMax, PairRows
from hallmatch.allocations.goals import (
    GoalList,
    fields_without_goal,
    goal_named,
    goals_to_pursue,
    use_of_weights,
)
from hallmatch.allocations.lottery import drawn_fields, drawn_graph, lottery_fee
from hallmatch.allocations.model import LARGEST_SUM, LEFT, RIGHT, SIDES, AllocationRequest
from hallmatch.allocations.pairs import (
    MOST_EXPLAINED,
    check_pins,
    read_explained,
    read_pinned,
    read_previous,
    without_forbidden,
)
from hallmatch.allocations.rules.table import (
    RULES,
    SIDE_FIELDS,
    all_rows,
    edge_maximums,
    fits_a_flow,
    term_count,
)
from hallmatch.allocations.sides import StatedSide, all_vertices, refuse_to_solve, scale_of
from hallmatch.core.draw import Seed, draw_order
from hallmatch.core.errors import InvalidRequestError, Mistake, TooLargeError, pointer, quote
from hallmatch.core.fields import AmountRows
from hallmatch.core.forms.entries import Dense, Entries
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.forms.sides import first_copies
from hallmatch.core.graph import UNLIMITED, Adjacency, Amounts, Graph, Label, Pairs, Weights
from hallmatch.core.graph_schema import GraphSchema, graph_of
from hallmatch.core.limits import Budget
from hallmatch.core.result import present
from hallmatch.core.schema import StrictSchema

VERTEX_FIELDS = {field.suffix: field for field in SIDE_FIELDS if field.holds != "groups"}
"""The fields that have a value for each vertex, and so can be a table's column."""

_MOST_RANKS = 1000
_BYTES_PER_SHORTAGE = 1000
_CAPACITY = re.compile(r"(?i).*(capacit|quota|suppl[yi]|demand|slots|seats).*|(.*_)?(caps?|needs?)")
_RuleFields = StrictSchema.from_dict(
    {
        f"{side}_{field.suffix}": field.schema_field(side, other)
        for field in SIDE_FIELDS
        for side, other in (SIDES, SIDES[::-1])
    }
    | {name: field for rule in RULES for name, field in rule.shared_fields.items()}
)


class AllocationRequestSchema(_RuleFields, GraphSchema):  # type: ignore[misc,valid-type]
    weight_options = ("goals",)

    pair_max = PairMax("The most that one edge carries.", load_default=1)
    pinned = AmountRows(
        "[left, right] or [left, right, amount]: the least that these edges carry.",
        load_default=None,
    )
    forbidden = PairRows("[left, right]: edges to take out of the graph.", load_default=None)
    goals = GoalList(
        'What to optimize, in order of priority, after the minimums. Default: ["most"]. '
        "Where no minimum is stated and the first goal would prefer nothing, most comes first. "
        "even-left:NAME evens out what the left vertices get from the right group NAME.",
        load_default=None,
    )
    previous = AmountRows(
        "An earlier allocation or matching to stay close to. It may name what is gone. Unless "
        "keep is a goal, it is added as the last one. With a pair_max of 1, each row is one pair.",
        load_default=None,
    )
    explain = PairRows(
        f"Up to {MOST_EXPLAINED} of [left, right]: why the answer has each pair, or lacks it.",
        load_default=None,
    )
    seed = Seed(
        "Draws lots among equally good answers, with the last goal lottery. A vertex's ticket is "
        "the SHA-256 of SEED:LABEL, and the lower ticket is served first.",
        load_default=None,
    )

    def hint_about(self, name: str) -> str | None:
        if _CAPACITY.fullmatch(name[:40]):
            return "Use capacities as left_max and right_max, and needs as left_min and right_min."
        return None

    def uses_weights(self, loaded: dict[str, Any]) -> bool:
        return use_of_weights(loaded["goals"] or ()) is not None

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> AllocationRequest:
        is_open = loaded["edges"] is not None or loaded["adjacency"] is not None
        is_listed = [loaded[side] is not None or not is_open for side in SIDES]
        graph = self._take_graph(loaded, budget)
        goals = goals_to_pursue(loaded)
        stated = _stated_sides(graph, loaded, is_listed, budget)
        graph = _with_vertices(graph, *(side.vertices.labels for side in stated))
        unspent = copy.copy(budget)
        request = _assemble(graph, stated, *goals)
        _check_expansion(request, loaded["goals"] or [], budget)
        request = dataclasses.replace(request, capacity=_capacity(request))
        if loaded["pinned"]:
            check_pins(request)
        row_count = min(len(request.edges.left), request.capacity)
        # What previous loses was sent. An explanation may remove every row, and add as many.
        explained = 0 if request.explain is None else len(request.explain.left)
        lists = 1 + (request.previous is not None) + 2 * explained
        budget.spend_on_rows(row_count, *request.side_labels, lambda: request.edges, lists)
        if loaded["seed"] is None:
            return request
        return dataclasses.replace(request, drawn=_drawn(request, graph, stated, unspent))

    def _take_graph(self, loaded: dict[str, Any], budget: Budget) -> Graph:
        has_points = loaded["left_points"] is not None
        form = self.read_form(loaded, budget)
        entries = form.entries() if isinstance(form, Dense) else form
        if not loaded["goals"] and (has_points or _has_weights(entries)):
            weights = "distances" if has_points else "weights other than 0 and 1"
            detail = (
                f"The graph has {weights}, but no goal says what they are for. "
                'Send goals, such as ["most", "min-weight"] for costs, ["most", "max-weight"] for '
                'scores, or ["most"] to ignore them.'
            )
            refuse_to_solve(budget, [Mistake("/goals", detail)])
        return graph_of(entries, loaded, self.uses_weights(loaded), budget)


def _has_weights(entries: Entries) -> bool:
    """Other than 0 and 1."""
    cells = entries.cells
    return cells is not None and bool(((cells.values != 0) & (cells.values != 1)).any())


def _stated_sides(
    graph: Graph, fields: dict[str, Any], is_listed: list[bool], budget: Budget
) -> tuple[StatedSide, StatedSide]:
    """`is_listed` says for each side whether the request has fixed its vertices."""
    left, right = (
        all_vertices(side, graph, _naming_vertices(side, fields), is_listed[side], budget)
        for side in (LEFT, RIGHT)
    )
    return (
        StatedSide(LEFT, left, right, len(graph.left), fields, budget),
        StatedSide(RIGHT, right, left, len(graph.right), fields, budget),
    )


def _drawn(
    request: AllocationRequest, graph: Graph, stated: tuple[StatedSide, StatedSide], budget: Budget
) -> AllocationRequest:
    """A valid request, read once more in the order of the draw. `graph` has what is forbidden."""
    fields = dict(stated[LEFT].fields)
    seed = fields["seed"]
    positions = draw_order(seed, graph.left), draw_order(seed, graph.right)
    graph = drawn_graph(graph, *positions)
    fields |= drawn_fields(stated[LEFT], seed) | drawn_fields(stated[RIGHT], seed)
    left, right = LabelIndex(graph.left), LabelIndex(graph.right)
    sides = (  # With a graph_count of 0, no field is asked again to name every vertex.
        StatedSide(LEFT, left, right, 0, fields, budget),
        StatedSide(RIGHT, right, left, 0, fields, budget),
    )
    return dataclasses.replace(
        _assemble(graph, sides, request.goals, request.added_goals),
        capacity=request.capacity,
        positions=positions,
        lottery_fee=lottery_fee(request),
    )


def _assemble(
    graph: Graph,
    stated: tuple[StatedSide, StatedSide],
    goals: tuple[str, ...],
    added_goals: tuple[str, ...],
) -> AllocationRequest:
    fields, budget = stated[LEFT].fields, stated[LEFT].budget
    left, right = stated[LEFT].vertices, stated[RIGHT].vertices
    forbidden = removed = None
    if fields["forbidden"]:
        graph, forbidden, removed = without_forbidden(graph, fields["forbidden"], left, right)
    edges, weights = _distinct_edges(graph)
    previous = other_previous = None
    if fields["previous"]:
        previous, other_previous = read_previous(
            fields["previous"], fields["pair_max"], left, right, edges, budget
        )
    request = AllocationRequest(
        graph=graph,
        edges=edges,
        weights=weights,
        sides=(stated[LEFT].read(SIDE_FIELDS), stated[RIGHT].read(SIDE_FIELDS)),
        pair_max=fields["pair_max"],
        pinned=read_pinned(fields["pinned"], left, right, edges, forbidden),
        capacity=0,
        goals=goals,
        added_goals=added_goals,
        previous=previous,
        other_previous=other_previous,
        scale=scale_of(fields),
        forbidden=forbidden,
        removed=removed,
        explain=fields["explain"] and read_explained(fields["explain"], left, right),
        **{name: fields[name] for name in ("time_limit", "proof", "strict", "warnings")},
    )
    for rule in RULES:
        if rule.validate:
            rule.validate(request, stated[LEFT])
            rule.validate(request, stated[RIGHT])
    refuse_to_solve(budget, fields_without_goal(fields, goals))
    return request


def _naming_vertices(side: int, fields: dict[str, Any]) -> dict[str, Mapping[Label, Any]]:
    """The fields of one side that may name a vertex without edges, where they go by label."""
    names = (f"{SIDES[side]}_{field.suffix}" for field in SIDE_FIELDS if field.names_vertices)
    return {name: fields[name] for name in names if isinstance(fields[name], Mapping)}


def _check_expansion(request: AllocationRequest, goals: list[str], budget: Budget) -> None:
    """Refuse what would expand past the limits, before any of it is built."""
    vertex_count = len(request.graph.left) + len(request.graph.right)
    for side, ends in zip(request.sides, request.edges, strict=True):
        is_stranded = side.minimums > 0
        if is_stranded.any():
            is_stranded[ends] = False
            count = int(np.count_nonzero(is_stranded))  # Each gets a shortage, at no cost in edges.
            cause = f"With {count:,} vertices that have a minimum and no edge"
            budget.spend_on_reply_bytes(count * _BYTES_PER_SHORTAGE, cause)
    is_flow = fits_a_flow(request)
    if not is_flow:
        budget.spend_terms("", term_count(request) + vertex_count)
    for index, goal in enumerate(goals):
        if not goal_named(goal).is_by_weight:
            continue
        place, ranks = pointer("goals", index), len(np.unique(present(request.weights)))
        if ranks > _MOST_RANKS:
            detail = f"{goal} takes at most {_MOST_RANKS:,} distinct weights, not {ranks:,}."
            raise TooLargeError.at(place, detail)
        # Each weight has prices of its own in the proof, and a row over all edges in a program.
        row_length = 0 if is_flow else request.edge_count
        budget.spend_terms(place, ranks * (vertex_count + row_length))


def _capacity(request: AllocationRequest) -> int:
    """A size that no allocation exceeds. Refuses an edge that nothing bounds."""
    sizes = [side.sizes for side in request.sides if side.sizes is not None]
    largest_size = max([request.scale, *(int(side.max(initial=0)) for side in sizes)])
    # With sizes, a vertex's maximum does not count pairs.
    maximums = [] if sizes else [side.maximums for side in request.sides]
    per_edge = min([request.pair_max, *(int(side.max(initial=0)) for side in maximums)])
    of_edges = request.edge_count * per_edge
    if of_edges * largest_size > LARGEST_SUM:  # Only then is a look at each edge worth its time.
        reach = _reach_of_edges(request)
        if reach.sum(dtype=np.float64) * largest_size > LARGEST_SUM:
            detail = "Together the edges could carry more than 2^60. Use a larger unit."
            raise InvalidRequestError.at("/pair_max", detail)
        of_edges = int(reach.sum())
    bounded = (side for side in maximums if side.sum(dtype=np.float64) <= LARGEST_SUM)
    return min([of_edges, *(int(side.sum()) for side in bounded)])


def _reach_of_edges(request: AllocationRequest) -> Amounts:
    reach = edge_maximums(request, all_rows(request))
    if reach.max() == UNLIMITED:
        left, right = (
            quote(request.labels(n)[request.edges[n][reach.argmax()]]) for n in (LEFT, RIGHT)
        )
        detail = (
            f"Nothing bounds the edge [{left}, {right}]: pair_max and the maximums of both its "
            "ends are unlimited. Give one of them a number."
        )
        raise InvalidRequestError.at("/pair_max", detail)
    return reach


def _distinct_edges(graph: Graph) -> tuple[Pairs, Weights | None]:
    edges, weights = graph.edges, graph.weights
    if graph.edge_count == len(edges.left):
        return edges, weights
    kept = first_copies(edges, len(graph.left), len(graph.right)) == np.arange(len(edges.left))
    return Pairs(edges.left[kept], edges.right[kept]), None if weights is None else weights[kept]


def _with_vertices(graph: Graph, left: list[Label], right: list[Label]) -> Graph:
    if left is graph.left and right is graph.right:
        return graph
    starts = np.pad(graph.adjacency.starts, (0, len(left) - len(graph.left)), "edge")
    adjacency = Adjacency(starts, graph.adjacency.targets)
    return dataclasses.replace(graph, left=left, right=right, adjacency=adjacency)
