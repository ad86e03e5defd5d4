"""An allocation answer from anywhere, in the request's numbers."""

from typing import Any

import numpy as np

from hallmatch.checker.sets import as_set, first
from hallmatch.common.errors import ProofError
from hallmatch.common.quoting import quote
from hallmatch.model.allocation import (
    KINDS,
    LARGEST_AMOUNT,
    LEFT,
    LEFT_GROUP,
    RIGHT,
    AllocationAnswer,
    AllocationRequest,
    Changes,
    ConstraintIds,
    GoalProof,
    Prices,
    Row,
    Shortage,
    constraint_ids,
)
from hallmatch.model.arrays import NONE, Amounts, Ints, Pairs, Weights
from hallmatch.model.graph import Label
from hallmatch.problems.allocation.pairs import find_pairs
from hallmatch.schemas.numbering import Numbering, exact_array

_MOST_CORRECTIONS = 64
"""Forty floats span everything from the smallest to the largest."""
_PLAIN_FIELDS = ("status", "size", "total", "unmet", "gap")
_NOUNS = ("left vertex", "right vertex", "left group", "right group")


def read_claim(loaded: dict[str, Any], request: AllocationRequest) -> AllocationAnswer:
    reader = _Reader(request)
    rows, proof, changes = (loaded.get(name) for name in ("allocation", "proof", "changes"))
    if proof is not None and len(proof) != len(request.goals):
        raise ProofError("goals", f"The proof needs one entry each for {', '.join(request.goals)}.")
    return AllocationAnswer(
        used=None if rows is None else reader.edges(*rows[:2]),
        amounts=None if rows is None else _amounts(rows),
        proof=None if proof is None else list(map(reader.goal_proof, proof)),
        loads=reader.loads(loaded["loads"]) if "loads" in loaded else None,
        shortages=list(map(reader.shortage, loaded["shortages"]))
        if "shortages" in loaded
        else None,
        changes=changes and Changes(_rows(changes["added"]), _rows(changes["removed"])),
        **{name: loaded[name] for name in _PLAIN_FIELDS if name in loaded},
    )


def _amounts(columns: list[list[Any]]) -> Amounts:
    amounts = columns[2] if len(columns) == 3 else [1] * len(columns[0])
    for amount in amounts:
        if amount % 1 or not 0 <= amount <= LARGEST_AMOUNT:
            detail = f"An amount is a whole number from 0 to 2^40, not {quote(amount)}."
            raise ProofError("amounts", detail)
    return np.array(amounts, np.int64)


def _rows(columns: list[list[Any]]) -> list[Row]:
    return list(zip(columns[0], columns[1], _amounts(columns).tolist(), strict=True))


class _Reader:
    def __init__(self, request: AllocationRequest) -> None:
        self._request = request
        self._numberings = [Numbering(request.owners(k), noun) for k, noun in enumerate(_NOUNS)]

    def edges(self, lefts: list[Label], rights: list[Label]) -> Ints:
        pairs = Pairs(self._numberings[LEFT].all(lefts), self._numberings[RIGHT].all(rights))
        edges = find_pairs(self._request.edges, pairs)
        if (row := first(edges == NONE)) != NONE:
            detail = (
                f"[{quote(lefts[row])}, {quote(rights[row])}] is allocated, but is not an edge."
            )
            raise ProofError("allocation_edges", detail)
        return edges

    def loads(self, sides: dict[str, list[list[Any]]]) -> Weights:
        """A vertex that is not listed has 0."""
        loads = [np.zeros(len(self._request.labels(side)), object) for side in (LEFT, RIGHT)]
        for side in LEFT, RIGHT:
            vertices, values = self._numberings[side].valued(sides[KINDS[side]])
            as_set(vertices, self._request.labels(side), f"loads.{KINDS[side]}")
            loads[side][vertices] = values
        return np.concatenate(loads)

    def goal_proof(self, entry: dict[str, Any]) -> GoalProof:
        if len(corrections := entry.get("corrections", ())) > _MOST_CORRECTIONS:
            detail = f"No proof needs more than {_MOST_CORRECTIONS} corrections."
            raise ProofError("corrections", detail)
        terms = list(map(self._prices, [entry["prices"], *corrections]))
        claims = entry.get("value"), entry.get("tolerance")
        return GoalProof(entry["goal"], *claims, terms, entry.get("worst_weight"))

    def shortage(self, shortage: dict[str, Any]) -> Shortage:
        needy, held_by = (
            [
                constraint
                for kind, name in enumerate(KINDS)
                if (rows := named.get(name))
                for constraint in self._ids(kind, rows if kind >= LEFT_GROUP else [rows]).tolist()
            ]
            for named in (shortage, shortage["held_by"])
        )
        return Shortage(needy, held_by, shortage.get("needs"), shortage.get("available"))

    def _prices(self, prices: dict[str, list[list[Any]]]) -> Prices:
        ids, values = [np.zeros(0, np.int64)], []
        for name, (*named, priced) in prices.items():
            ids.append(self._ids(KINDS.index(name), named))
            values += priced
        return Prices(np.concatenate(ids), exact_array(values))

    def _ids(self, kind: int, columns: list[list[Any]]) -> ConstraintIds:
        """The checker sees to it that the request has such constraints."""
        owners, partners = self._numberings[kind].all(columns[0]), np.full(len(columns[0]), NONE)
        if len(columns) > 1:
            rows = [row for row, partner in enumerate(columns[1]) if partner is not None]
            partners[rows] = self._numberings[1 - kind % 2].all([columns[1][row] for row in rows])
        return constraint_ids(kind, owners, partners)
