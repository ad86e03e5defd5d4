"""The body of an allocation request, and how its fields are put together."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hallmatch.allocations.check.constraints import edge_name
from hallmatch.allocations.goals import (
    GoalList,
    fields_without_goal,
    goal_named,
    goals_to_pursue,
    lottery_fee,
    use_of_weights,
)
from hallmatch.allocations.model import LARGEST_SUM, LEFT, RIGHT, SIDES, AllocationRequest
from hallmatch.allocations.pairs import (
    PairRows,
    PlanRows,
    check_pins,
    read_pairs,
    read_pinned,
    read_previous,
)
from hallmatch.allocations.quantities import PairMax
from hallmatch.allocations.rules.table import (
    RULES,
    SIDE_FIELDS,
    all_rows,
    edge_maximums,
    fits_a_flow,
    term_count,
)
from hallmatch.allocations.sides import (
    StatedSide,
    Vertices,
    all_vertices,
    refuse_to_solve,
    scale_of,
)
from hallmatch.core.errors import InvalidRequestError, Mistake, TooLargeError, pointer
from hallmatch.core.fields import Seed
from hallmatch.core.forms.entries import Dense
from hallmatch.core.forms.labels import draw_order
from hallmatch.core.forms.sides import build_graph, first_copies
from hallmatch.core.graph import NONE, UNLIMITED, Adjacency, Graph, Ints, Label, Pairs, Weights
from hallmatch.core.graph_schema import GraphSchema, graph_of
from hallmatch.core.limits import Budget
from hallmatch.core.plans import find_pairs
from hallmatch.core.result import present
from hallmatch.core.schema import StrictSchema, load_fields

VERTEX_FIELDS = {field.suffix: field for field in SIDE_FIELDS if field.holds != "groups"}
"""The fields that have a value for each vertex, and so can be a table's column."""

_MOST_EXPLAINED = 20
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
    pinned = PlanRows(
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
    previous = PlanRows(
        "An earlier allocation or matching to stay close to. It may name what is gone. Unless "
        "keep is a goal, it is added as the last one. With a pair_max of 1, each row is one pair.",
        load_default=None,
    )
    explain = PairRows(
        f"Up to {_MOST_EXPLAINED} of [left, right]: why the answer has each pair, or lacks it.",
        load_default=None,
    )
    seed = Seed(
        "Draws lots among equally good answers, with the last goal lottery. A vertex's ticket is "
        "the SHA-256 of SEED:LABEL, and the lower ticket is served first.",
        load_default=None,
    )

    def hint_about(self, name: str) -> str | None:
        if _CAPACITY.fullmatch(name):
            return "Use capacities as left_max and right_max, and needs as left_min and right_min."
        return None

    def uses_weights(self, loaded: dict[str, Any]) -> bool:
        return use_of_weights(loaded["goals"] or ()) is not None

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> AllocationRequest:
        is_open = loaded["edges"] is not None or loaded["adjacency"] is not None
        is_listed = [loaded[side] is not None or not is_open for side in SIDES]
        graph = self._take_graph(loaded, budget)
        request = self._assemble(graph, is_listed, loaded, budget)
        _check_expansion(request, loaded["goals"] or [], budget)
        request = replace(request, capacity=_capacity(request), lottery_fee=lottery_fee(request))
        if loaded["pinned"]:
            check_pins(request)
        _check_reply(request, budget)
        return request

    def _take_graph(self, loaded: dict[str, Any], budget: Budget) -> Graph:
        has_points = loaded["left_points"] is not None
        form = self.read_form(loaded, budget)
        entries = form.entries() if isinstance(form, Dense) else form
        if not loaded["goals"]:
            values = np.zeros(0) if entries.cells is None else entries.cells.values
            if has_points or ((values != 0) & (values != 1)).any():
                weights = "distances" if has_points else "weights other than 0 and 1"
                detail = (
                    f"The graph has {weights}, but no goal says what they are for. "
                    'Send goals, such as ["most", "min-weight"] for costs, ["most", "max-weight"] '
                    'for scores, or ["most"] to ignore them.'
                )
                refuse_to_solve(budget, [Mistake("/goals", detail)])
        return graph_of(entries, loaded, self.uses_weights(loaded), budget)

    def _assemble(
        self, graph: Graph, is_listed: list[bool], fields: dict[str, Any], budget: Budget
    ) -> AllocationRequest:
        """`is_listed` says for each side whether the request has fixed its vertices."""
        goals, added_goals = goals_to_pursue(fields)
        left, right = (
            all_vertices(side, graph, _naming_vertices(side, fields), is_listed[side], budget)
            for side in (LEFT, RIGHT)
        )
        for name in "pinned", "previous":
            if callable(fields[name]):
                rows = fields[name](left.labels, right.labels, budget)
                fields[name] = load_fields(self, {name: rows}, budget)[name]
        listed = _with_vertices(graph, left.labels, right.labels)
        forbidden, removed = read_pairs(fields["forbidden"], "forbidden", (left, right)), None
        if forbidden is not None:
            listed, removed = _without(listed, forbidden)

        drawn, positions = listed, None
        numbers = [np.arange(len(side.labels), dtype=np.int32) for side in (left, right)]
        if fields["seed"] is not None:
            seed = fields["seed"]
            positions = draw_order(seed, listed.left), draw_order(seed, listed.right)
            numbers = [order.argsort().astype(np.int32) for order in positions]
            drawn = _in_order(listed, positions, numbers)
            left, right = Vertices(LEFT, drawn.left, budget), Vertices(RIGHT, drawn.right, budget)
            forbidden = forbidden and _renumbered(forbidden, numbers)
            removed = removed and _renumbered(removed, numbers)

        edges, weights = _distinct_edges(drawn)
        sides = left, right
        stated = (
            StatedSide(LEFT, left, right, numbers[LEFT], len(graph.left), fields, budget),
            StatedSide(RIGHT, right, left, numbers[RIGHT], len(graph.right), fields, budget),
        )
        request = AllocationRequest(
            graph=drawn,
            listed=listed,
            positions=positions,
            edges=edges,
            weights=weights,
            sides=(stated[LEFT].read(SIDE_FIELDS), stated[RIGHT].read(SIDE_FIELDS)),
            scale=scale_of(fields),
            pair_max=fields["pair_max"],
            pinned=read_pinned(fields["pinned"], sides, edges, forbidden, budget.wording),
            forbidden=forbidden,
            removed=removed,
            previous=read_previous(fields["previous"], fields["pair_max"], sides, edges, budget),
            explain=read_pairs(fields["explain"], "explain", sides),
            goals=goals,
            added_goals=added_goals,
            wording=budget.wording,
            **{name: fields[name] for name in ("time_limit", "proof", "strict", "warnings")},
        )
        for rule in RULES:
            rule.validate(request, stated[LEFT])
            rule.validate(request, stated[RIGHT])
        refuse_to_solve(budget, fields_without_goal(fields, goals))
        return request


def _naming_vertices(side: int, fields: dict[str, Any]) -> dict[str, object]:
    """The fields of one side that may name a vertex without edges."""
    names = (f"{SIDES[side]}_{field.suffix}" for field in SIDE_FIELDS if field.names_vertices)
    return {name: fields[name] for name in names}


def _with_vertices(graph: Graph, left: list[Label], right: list[Label]) -> Graph:
    """With further vertices, which have no edges, after its own."""
    if left is graph.left and right is graph.right:
        return graph
    starts = np.pad(graph.adjacency.starts, (0, len(left) - len(graph.left)), "edge")
    adjacency = Adjacency(starts, graph.adjacency.targets)
    return replace(graph, left=left, right=right, adjacency=adjacency)


def _without(graph: Graph, forbidden: Pairs) -> tuple[Graph, Pairs]:
    """The graph without some pairs, and those of them that it had."""
    is_kept = find_pairs(forbidden, graph.edges) == NONE
    kept = build_graph(graph.left, graph.right, *_some_edges(graph, is_kept))
    return kept, _some_edges(graph, ~is_kept)[0]


def _in_order(graph: Graph, positions: tuple[Ints, Ints], numbers: list[Ints]) -> Graph:
    """With the vertices from `positions`, which get the new `numbers`, and the edges sorted."""
    lefts, rights = _renumbered(graph.edges, numbers)
    order = np.argsort(lefts.astype(np.int64) << 32 | rights, kind="stable")
    edges, weights = _some_edges(graph, order)
    left = [graph.left[vertex] for vertex in positions[LEFT].tolist()]
    right = [graph.right[vertex] for vertex in positions[RIGHT].tolist()]
    return build_graph(left, right, _renumbered(edges, numbers), weights)


def _renumbered(pairs: Pairs, numbers: list[Ints]) -> Pairs:
    return Pairs(numbers[LEFT][pairs.left], numbers[RIGHT][pairs.right])


def _distinct_edges(graph: Graph) -> tuple[Pairs, Weights | None]:
    if graph.edge_count == len(graph.edges.left):
        return graph.edges, graph.weights
    firsts = first_copies(graph.edges, len(graph.left), len(graph.right))
    return _some_edges(graph, firsts == np.arange(len(firsts)))


def _some_edges(graph: Graph, chosen: NDArray[Any]) -> tuple[Pairs, Weights | None]:
    edges = Pairs(graph.edges.left[chosen], graph.edges.right[chosen])
    return edges, None if graph.weights is None else graph.weights[chosen]


def _check_expansion(request: AllocationRequest, goals: list[str], budget: Budget) -> None:
    """Refuse what would expand past the limits, before any of it is built."""
    vertex_count = len(request.graph.left) + len(request.graph.right)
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


def _check_reply(request: AllocationRequest, budget: Budget) -> None:
    """Refuse a request whose reply could be too large."""
    for side, ends in zip(request.sides, request.edges, strict=True):
        is_stranded = side.minimums > 0
        if is_stranded.any():
            is_stranded[ends] = False
            count = int(np.count_nonzero(is_stranded))  # Each gets a shortage, at no cost in edges.
            cause = f"With {count:,} vertices that have a minimum and no edge"
            budget.spend_on_reply_bytes(count * _BYTES_PER_SHORTAGE, cause)
    explained = 0 if request.explain is None else len(request.explain.left)
    if explained > _MOST_EXPLAINED:
        detail = f"explain takes at most {_MOST_EXPLAINED} pairs, not {explained:,}."
        raise InvalidRequestError.at("/explain", detail)
    # What previous loses was sent. An explanation may remove every row, and add as many.
    lists = 1 + (request.previous is not None) + 2 * explained
    graph, row_count = request.graph, min(request.edge_count, request.capacity)
    budget.spend_on_rows(row_count, graph.left, graph.right, lambda: request.edges, lists)


def _capacity(request: AllocationRequest) -> int:
    """A size that no allocation exceeds. Refuses an edge that nothing bounds."""
    sizes = [side.sizes for side in request.sides if side.sizes is not None]
    largest_size = max([request.scale, *(int(side.max(initial=0)) for side in sizes)])
    # With sizes, a vertex's maximum does not count pairs.
    maximums = [] if sizes else [side.maximums for side in request.sides]
    per_edge = min([request.pair_max, *(int(side.max(initial=0)) for side in maximums)])
    of_edges = request.edge_count * per_edge
    if of_edges * largest_size > LARGEST_SUM:  # Only then is a look at each edge worth its time.
        reach = edge_maximums(request, all_rows(request))
        if reach.max() == UNLIMITED:
            detail = (
                f"Nothing bounds the edge {edge_name(request, int(reach.argmax()))}: pair_max and "
                "the maximums of both its ends are unlimited. Give one of them a number."
            )
            raise InvalidRequestError.at("/pair_max", detail)
        if reach.sum(dtype=np.float64) * largest_size > LARGEST_SUM:
            detail = "Together the edges could carry more than 2^60. Use a larger unit."
            raise InvalidRequestError.at("/pair_max", detail)
        of_edges = int(reach.sum())
    bounded = (side for side in maximums if side.sum(dtype=np.float64) <= LARGEST_SUM)
    return min([of_edges, *(int(side.sum()) for side in bounded)])
