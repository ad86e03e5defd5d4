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
    GoalProof,
    Prices,
    Row,
    Shortages,
)
from hallmatch.model.arrays import NONE, Adjacency, Amounts, Ints, Pairs, Weights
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
        shortages=reader.shortages(loaded["shortages"]) if "shortages" in loaded else None,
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
        self._numberings = list(map(Numbering, request.names, _NOUNS))
        self._starts = np.cumsum([0, *map(len, request.names)]).tolist()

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
        loads = np.zeros(self._starts[LEFT_GROUP], object)
        for kind in LEFT, RIGHT:
            vertices, values = self._numberings[kind].valued(sides[KINDS[kind]])
            as_set(vertices, self._request.names[kind], f"loads.{KINDS[kind]}")
            loads[vertices + self._starts[kind]] = values
        return loads

    def goal_proof(self, entry: dict[str, Any]) -> GoalProof:
        if len(corrections := entry.get("corrections", ())) > _MOST_CORRECTIONS:
            detail = f"No proof needs more than {_MOST_CORRECTIONS} corrections."
            raise ProofError("corrections", detail)
        terms = list(map(self._prices, [entry["prices"], *corrections]))
        claims = entry.get("value"), entry.get("tolerance")
        return GoalProof(entry["goal"], *claims, terms, entry.get("worst_weight"))

    def shortages(self, listed: list[dict[str, Any]]) -> Shortages:
        vertices = [{side: [shortage.get(side, [])] for side in KINDS[:2]} for shortage in listed]
        held_by = [
            {name: rows if name.endswith("groups") else [rows] for name, rows in held.items()}
            for held in (shortage["held_by"] for shortage in listed)
        ]
        needs, available = (
            [shortage.get(name) for shortage in listed] for name in ("needs", "available")
        )
        return Shortages(self._lists(vertices), self._lists(held_by), needs, available)

    def _prices(self, prices: dict[str, list[list[Any]]]) -> Prices:
        limits, values = [np.zeros(0, np.int32)], []
        for name, (*named, priced) in prices.items():
            limits.append(self._limits(KINDS.index(name), named, [price != 0 for price in priced]))
            values += priced
        found = np.concatenate(limits)
        return Prices(found[found != NONE], exact_array(values)[found != NONE])

    def _lists(self, items: list[dict[str, list[list[Any]]]]) -> Adjacency:
        """For each item, the limits that its columns name."""
        owners, limits = [], []
        for kind, name in enumerate(KINDS):
            tables = [(index, item[name]) for index, item in enumerate(items) if name in item]
            width = 1 if kind < LEFT_GROUP else 2
            columns = [[cell for _, table in tables for cell in table[n]] for n in range(width)]
            owners += [index for index, table in tables for _ in table[0]]
            limits.append(self._limits(kind, columns, [True] * len(columns[0])))
        counts = np.bincount(np.array(owners, np.int64), minlength=len(items))
        starts = np.append(0, counts.cumsum()).astype(np.uint32)
        return Adjacency(starts, np.concatenate(limits)[np.argsort(owners, kind="stable")])

    def _limits(self, kind: int, columns: list[list[Any]], is_needed: list[bool]) -> Ints:
        """A group and a partner that are no limit give NONE, unless they are needed."""
        owners = self._numberings[kind].all(columns[0])
        limits: Ints = owners + self._starts[kind]
        if kind < LEFT_GROUP:
            return limits
        rows = [row for row, partner in enumerate(columns[1]) if partner is not None]
        partners = self._numberings[1 - kind % 2].all([columns[1][row] for row in rows])
        table = self._request.limits
        known = np.flatnonzero((table.kinds == kind) & (table.partners != NONE))
        found = find_pairs(
            Pairs(table.owners[known], table.partners[known]), Pairs(owners[rows], partners)
        )
        limits[rows] = np.append(known, NONE)[found]
        if (row := first((limits == NONE) & np.array(is_needed, np.bool_))) != NONE:
            pair = f"[{quote(columns[0][row])}, {quote(columns[1][row])}]"
            detail = f"{pair} is no limit: the group has no max_each, or no edge to that partner."
            raise ProofError("unknown_label", detail)
        return limits
