"""/v1/hypergraph-matching: what its request holds, and which functions answer it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import LABEL, BulkField, array_of
from hallmatch.core.forms.labels import (
    LabelIndex,
    check_side,
    number_labels,
    similar_labels,
)
from hallmatch.core.forms.rows import Rows, read_lists
from hallmatch.core.graph import NONE, Adjacency, Flags, Label
from hallmatch.core.graph_schema import RequestSchema, VertexList
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Budget
from hallmatch.core.problem import Checker, Problem
from hallmatch.hypergraphs.check import check_hypergraph_matching
from hallmatch.hypergraphs.claims import judge_hyperedges, read_claim
from hallmatch.hypergraphs.model import Hypergraph, HypergraphRequest
from hallmatch.hypergraphs.result import HypergraphMatchingResult, describe_hypergraph_matching
from hallmatch.hypergraphs.solve.matching import match_hypergraph, with_evidence_on_balance

_FIELD = "hyperedges"
_HYPEREDGE = {**array_of(LABEL), "minItems": 1, "uniqueItems": True}
BUNDLES = {
    "hyperedges": {
        "a1": ["jobA", "gpu1", "disk1"],
        "a2": ["jobA", "gpu2"],
        "b1": ["jobB", "gpu1"],
    },
    "cover": ["jobA", "jobB"],
}


class Hyperedges(BulkField):
    def __init__(self, description: str) -> None:
        by_id = {"type": "object", "additionalProperties": _HYPEREDGE}
        super().__init__(description, {"oneOf": [by_id, array_of(_HYPEREDGE)]})

    def read_within(self, value: object, budget: Budget) -> Rows:
        rows = read_lists(value, _FIELD, "an object or a list of vertex lists", budget)
        check_side(rows.names, rows.place, budget.limits)
        rows.expect(rows.is_collection & (rows.widths > 0), "a list of at least one vertex")
        budget.spend(pointer(_FIELD), edges=rows.cell_count)
        return rows


class HypergraphSchema(RequestSchema):
    hyperedges = Hyperedges(
        "An object from ids to lists of vertices, or a list whose ids are its positions."
    )


def take_hypergraph(loaded: dict[str, Any], budget: Budget) -> Hypergraph:
    hypergraph = _assemble(loaded.pop("hyperedges"), loaded.pop("cover"), budget)
    loaded["warnings"] = tuple(similar_labels(hypergraph.vertices, "of the hypergraph"))
    return hypergraph


def _assemble(rows: Rows, cover: list[Label] | None, budget: Budget) -> Hypergraph:
    """Build the Hypergraph and validate `cover`, whose vertices need not be in any hyperedge."""
    held = rows.labels()
    member = rows.first_repeat(held)
    if member != NONE:
        detail = f"{quote(held.labels[held.numbers[member]])} is in this hyperedge twice."
        raise InvalidRequestError.at(rows.place_of_cell(member), detail)
    ids, members, vertices = _in_order_of_ids(rows.names, rows.lists_of(held), held.labels)
    if cover:
        vertices = list(dict.fromkeys([*vertices, *cover]))
    budget.spend(pointer(_FIELD), vertices=len(vertices))

    def place(vertex: int) -> str:
        if vertex < len(held.labels):
            return held.place_of_label(rows.place_of_cell)(held.labels.index(vertices[vertex]))
        return pointer("cover", (cover or []).index(vertices[vertex]))

    check_side(vertices, place, budget.limits)
    if cover is None:
        return Hypergraph(vertices, ids, members, None)
    hypergraph = Hypergraph(vertices, ids, members, LabelIndex(vertices).find(cover))
    in_cover = np.zeros(len(vertices), np.bool_)
    in_cover[hypergraph.cover] = True
    InvalidRequestError.raise_for(_not_met_once(hypergraph, LabelIndex(cover), in_cover))
    return hypergraph


def _in_order_of_ids(
    ids: list[Label], members: Adjacency, vertices: list[Label]
) -> tuple[list[Label], Adjacency, list[Label]]:
    """Sort hyperedges by id, so that the order of an object's keys cannot affect the answer."""
    keys: list[Label] = ids if len(set(map(type, ids))) < 2 else list(map(str, ids))
    rows = np.array(sorted(range(len(ids)), key=keys.__getitem__), np.int32)
    if (np.diff(rows) > 0).all():
        return ids, members, vertices
    rank = rows.argsort().astype(np.int32)
    starts, numbers = group_by(rank[members.owners()], members.targets, len(rows))
    renumbered = number_labels(numbers.tolist())
    labels = [vertices[int(number)] for number in renumbered.labels]
    return [ids[row] for row in rows.tolist()], Adjacency(starts, renumbered.numbers), labels


def _not_met_once(hypergraph: Hypergraph, cover: LabelIndex, in_cover: Flags) -> Iterator[Mistake]:
    members, labels, ids = hypergraph.members, hypergraph.vertices, hypergraph.hyperedges
    counts = np.bincount(members.owners()[in_cover[members.targets]], minlength=len(ids))
    for row in indices(counts != 1):
        held, place = members.of(row), pointer(_FIELD, ids[row])
        rule = f"Every hyperedge must hold exactly one vertex of cover, but {quote(ids[row])}"
        if counts[row]:
            one, another = (quote(labels[vertex]) for vertex in held[in_cover[held]][:2])
            yield Mistake(place, f"{rule} holds both {one} and {another}.")
        else:
            hints = filter(None, (cover.hint(labels[vertex]) for vertex in held))
            yield Mistake(place, f"{rule} holds none.{next(hints, '')}")


class HypergraphRequestSchema(HypergraphSchema):
    cover = VertexList(
        "The paper's U: every hyperedge holds exactly one of these. Without it, the job is a "
        "maximum matching.",
        load_default=None,
    )

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> HypergraphRequest:
        return HypergraphRequest(take_hypergraph(loaded, budget), **loaded)


HYPERGRAPH_MATCHING = Problem(
    name="hypergraph-matching",
    summary="Give every job one of its bundles, sharing no resource",
    request_schema=HypergraphRequestSchema(),
    result=HypergraphMatchingResult,
    examples={
        "Bundles": BUNDLES,
        "A triangle, which is not balanced": {"hyperedges": [[1, 2], [2, 3], [3, 1]]},
    },
    solve=match_hypergraph,
    describe=describe_hypergraph_matching,
    checker=Checker(
        check=check_hypergraph_matching,
        read_claim=read_claim,
        judge_plan=judge_hyperedges,
        strengthen=with_evidence_on_balance,
    ),
)
