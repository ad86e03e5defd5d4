"""The fields `hyperedges`, `cover` and `play`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import LABEL, BulkField, Field, array_of, tuple_of
from hallmatch.core.forms.labels import LabelIndex, check_side, number_labels, read_labels
from hallmatch.core.forms.rows import Rows, read_lists
from hallmatch.core.graph import NONE, Adjacency, Flags, Label
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Budget
from hallmatch.hypergraphs.model import Hypergraph

_FIELD = "hyperedges"


_HYPEREDGE = {**array_of(LABEL), "minItems": 1, "uniqueItems": True}


class MoveField(Field):
    json_schema = {"oneOf": [LABEL, tuple_of(LABEL, LABEL)]}


class Moves(Field):
    json_schema = array_of(MoveField.json_schema)

    def read(self, value: object) -> list[list[Label]]:
        moves = list(self.expect_list(value, "a list of moves"))
        for turn, move in enumerate(moves):
            if turn == 0:
                moves[0] = read_labels([move], pointer)
            elif isinstance(move, list | tuple) and len(move) == 2:
                moves[turn] = read_labels(list(move), partial(pointer, turn))
            else:
                detail = "After the first, each move is [vertex, hyperedge id]."
                raise InvalidRequestError.at(pointer(turn), detail)
        return moves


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


def assemble_hypergraph(rows: Rows, cover: list[Label] | None, budget: Budget) -> Hypergraph:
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
