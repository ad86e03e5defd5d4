"""The fields `hyperedges`, `cover` and `play`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import LABEL, BulkField, Field, array_of, tuple_of
from hallmatch.core.forms.labels import Column, check_side, index_labels, number_labels, read_labels
from hallmatch.core.forms.readers import Lists, read_lists, scan_lists
from hallmatch.core.graph import NONE, Flags, Label
from hallmatch.core.json.document import shallow
from hallmatch.core.kernels.grouping import group_by, indices
from hallmatch.core.limits import Budget
from hallmatch.core.sentences import LabelSuggester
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

    def read_within(self, value: object, budget: Budget) -> Lists:
        return _read_hyperedges(value, budget)


def _read_hyperedges(value: object, budget: Budget) -> Lists:
    rows = scan_lists(value, _FIELD, budget)
    if rows is None:
        detail = f"hyperedges is an object or a list of vertex lists, not {quote(shallow(value))}."
        raise InvalidRequestError.at(pointer(_FIELD), detail)
    lists = read_lists(rows, _FIELD, "a list of vertices", budget)
    InvalidRequestError.raise_for(
        Mistake(lists.place_of_list(row), "A hyperedge is a list of at least one vertex.")
        for row in indices(lists.is_object | (np.diff(lists.starts) == 0))
    )
    member = lists.first_repeat(among=~lists.is_object)
    if member != NONE:
        label = quote(lists.members.labels[lists.members.numbers[member]])
        raise InvalidRequestError.at(
            lists.place_of_member(member), f"{label} is in this hyperedge twice."
        )
    check_side(lists.names, lists.place_of_list, budget.limits)
    return _in_order_of_ids(lists)


def _in_order_of_ids(lists: Lists) -> Lists:
    """Sort hyperedges by id, so that the order of an object's keys cannot affect the answer."""
    ids = lists.names
    keys: list[Label] = ids if len(set(map(type, ids))) < 2 else list(map(str, ids))
    rows = np.array(sorted(range(len(ids)), key=keys.__getitem__), np.int32)
    if (np.diff(rows) > 0).all():
        return lists
    rank = rows.argsort().astype(np.int32)
    starts, numbers = group_by(rank[lists.numbered.owners()], lists.members.numbers, len(rows))
    renumbered = number_labels(numbers.tolist())
    labels = [lists.members.labels[int(number)] for number in renumbered.labels]
    names = [ids[row] for row in rows.tolist()]
    return Lists(
        _FIELD, names, starts.view(np.int32), Column(labels, renumbered.numbers), lists.is_object
    )


def assemble_hypergraph(lists: Lists, cover: list[Label] | None, budget: Budget) -> Hypergraph:
    """Build the Hypergraph and validate `cover`, whose vertices need not be in any hyperedge."""
    held = lists.members.labels
    numbering = index_labels(held) if cover else {}
    numbers = [numbering.setdefault(label, len(numbering)) for label in cover or ()]
    vertices = list(numbering) if cover else held
    budget.spend(pointer(_FIELD), vertices=len(vertices))

    def place(vertex: int) -> str:
        if vertex < len(held):
            return lists.members.place_of_label(lists.place_of_member)(vertex)
        return pointer("cover", numbers.index(vertex))

    check_side(vertices, place, budget.limits)
    if cover is None:
        return Hypergraph(vertices, lists.names, lists.numbered, None)
    in_cover = np.zeros(len(vertices), np.bool_)
    in_cover[numbers] = True
    InvalidRequestError.raise_for(_not_met_once(lists, cover, in_cover))
    return Hypergraph(vertices, lists.names, lists.numbered, np.array(numbers, np.int32))


def _not_met_once(lists: Lists, cover: list[Label], in_cover: Flags) -> Iterator[Mistake]:
    members, labels = lists.numbered, lists.members.labels
    counts = np.bincount(members.owners()[in_cover[members.targets]], minlength=len(lists.names))
    suggester = LabelSuggester(cover, "cover")
    for row in indices(counts != 1):
        held = members.of(row)
        rule = (
            f"Every hyperedge must hold exactly one vertex of cover, but {quote(lists.names[row])}"
        )
        if counts[row]:
            one, another = (quote(labels[vertex]) for vertex in held[in_cover[held]][:2])
            yield Mistake(lists.place_of_list(row), f"{rule} holds both {one} and {another}.")
        else:
            hints = filter(None, (suggester.hint(labels[vertex]) for vertex in held))
            yield Mistake(lists.place_of_list(row), f"{rule} holds none.{next(hints, '')}")
