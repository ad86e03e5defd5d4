"""Putting an allocation request together, from its graph and its fields."""

import dataclasses
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from hallmatch.allocations.model import (
    LARGEST_SUM,
    LEFT,
    LEFT_TIE,
    RIGHT,
    AllocationRequest,
    Side,
    parts_of,
)
from hallmatch.allocations.pairs import (
    read_explained,
    read_pinned,
    read_previous,
    without_forbidden,
)
from hallmatch.allocations.pins import check_pins
from hallmatch.allocations.rules.registry import RULES, all_rows, fits_a_flow, term_count
from hallmatch.allocations.sides import StatedSide, all_vertices, scale_of
from hallmatch.core.errors import InvalidRequestError, TooLargeError, pointer
from hallmatch.core.forms.sides import first_copies
from hallmatch.core.graph import UNLIMITED, Adjacency, Graph, Label, Pairs, Weights
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution

_MOST_RANKS = 1000
_PREVIOUS_UNUSED = Caution(
    "field_unused",
    "Without the goal keep, previous only serves to list the changes. "
    'To stay close to it, put "keep" among the goals.',
)


def assemble_request(
    graph: Graph, fields: dict[str, Any], is_listed: list[bool], budget: Budget
) -> AllocationRequest:
    """`is_listed` says for each side whether the request has fixed its vertices."""
    counts = len(graph.left), len(graph.right)
    left, on_left = all_vertices(LEFT, graph, fields, is_listed[LEFT], budget)
    right, on_right = all_vertices(RIGHT, graph, fields, is_listed[RIGHT], budget)
    graph, forbidden = _with_vertices(graph, left.labels, right.labels), None
    if fields["forbidden"]:
        graph, forbidden = without_forbidden(graph, fields["forbidden"], left, right)
    edges, weights = _distinct_edges(graph)
    pinned, previous = fields["pinned"], fields["previous"]
    stated = (
        StatedSide(LEFT, left, right, counts[LEFT], fields, budget),
        StatedSide(RIGHT, right, left, counts[RIGHT], fields, budget),
    )
    request = AllocationRequest(
        graph=graph,
        edges=edges,
        weights=weights,
        sides=(_read_side(stated[LEFT]), _read_side(stated[RIGHT])),
        pair_max=fields["pair_max"],
        pinned=read_pinned(pinned, left, right, edges, forbidden),
        capacity=0,
        goals=tuple(dict.fromkeys(["minimums", *fields["goals"]])),
        previous=previous and read_previous(previous, left, right, edges),
        scale=scale_of(fields),
        forbidden=forbidden,
        explain=fields["explain"] and read_explained(fields["explain"], left, right),
        **{name: fields[name] for name in ("seed", "time_limit", "proof", "strict")},
    )
    _check_expansion(request, fields["goals"], budget)
    cautions = *on_left, *on_right, *_cautions(request, stated)
    warnings = dict.fromkeys([*fields["warnings"], *cautions])
    request = dataclasses.replace(request, capacity=_capacity(request), warnings=tuple(warnings))
    if pinned:
        check_pins(request)
    return request


def _read_side(stated: StatedSide) -> Side:
    return Side(**{name: value for rule in RULES for name, value in rule.read(stated).items()})


def _cautions(request: AllocationRequest, sides: Iterable[StatedSide]) -> Iterator[Caution]:
    if request.previous is not None and "keep" not in request.goals:
        yield _PREVIOUS_UNUSED
    if (previous := request.previous) and previous.gone and not previous.amounts.any():
        left, right, _ = previous.gone[0]
        yield Caution(
            "field_unused",
            f"No pair of previous is possible now, such as [{quote(left)}, {quote(right)}]. "
            "Check that its labels are written the same: a spreadsheet may have changed a date.",
        )
    for stated in sides:
        for rule in RULES:
            yield from rule.cautions(request, stated)


def _check_expansion(request: AllocationRequest, goals: list[str], budget: Budget) -> None:
    """Refuse what would expand past the limits, before any of it is built."""
    vertex_count = len(request.graph.left) + len(request.graph.right)
    for side, ends in zip(request.sides, request.edges, strict=True):
        if np.count_nonzero(is_stranded := side.minimums > 0):
            is_stranded[ends] = False
            budget.spend_on_shortages(int(np.count_nonzero(is_stranded)))
    if not fits_a_flow(request):
        budget.spend_terms("", term_count(request) + vertex_count)
    if "rank-maximal" in goals and request.weights is not None:
        place = pointer("goals", goals.index("rank-maximal"))
        ranks = len(np.unique(request.weights))
        if ranks > _MOST_RANKS:
            detail = f"rank-maximal takes at most {_MOST_RANKS:,} distinct weights, not {ranks:,}."
            raise TooLargeError.at(place, detail)
        # Each weight has prices of its own in the proof, and a row over all edges in a program.
        budget.spend_terms(
            place, ranks * (vertex_count + len(request.pinned) * (not fits_a_flow(request)))
        )


def _capacity(request: AllocationRequest) -> int:
    """A size that no allocation exceeds. Refuses an edge that nothing bounds."""
    count, sizes = len(request.pinned), [s.sizes for s in request.sides if s.sizes is not None]
    largest_size = max([request.scale, *(int(side.max(initial=0)) for side in sizes)])
    # With sizes, a vertex's maximum does not count pairs.
    maximums = [] if sizes else [side.maximums for side in request.sides]
    of_edges = count * min([request.pair_max, *(int(side.max(initial=0)) for side in maximums)])
    if of_edges * largest_size > LARGEST_SUM:  # Only then is a look at each edge worth its time.
        reach, rows = np.full(count, request.pair_max), all_rows(request)
        tops = rows.maximums[rows.rows]
        bounding = (tops < UNLIMITED) & (parts_of(rows.ids)[0] < LEFT_TIE)[rows.rows]
        np.minimum.at(reach, rows.edges[bounding], tops[bounding] // rows.coefficients[bounding])
        if reach[edge := reach.argmax()] == UNLIMITED:
            left, right = (quote(request.labels(n)[request.edges[n][edge]]) for n in (LEFT, RIGHT))
            detail = (
                f"Nothing bounds the edge [{left}, {right}]: pair_max and the maximums of both "
                "its ends are unlimited. Give one of them a number."
            )
            raise InvalidRequestError.at("/pair_max", detail)
        if reach.sum(dtype=np.float64) * largest_size > LARGEST_SUM:
            detail = "Together the edges could carry more than 2^60. Use a larger unit."
            raise InvalidRequestError.at("/pair_max", detail)
        of_edges = int(reach.sum())
    bounded = (side for side in maximums if side.sum(dtype=np.float64) <= LARGEST_SUM)
    return min([of_edges, *(int(side.sum()) for side in bounded)])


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
