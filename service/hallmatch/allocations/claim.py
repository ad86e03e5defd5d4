"""An allocation answer from anywhere, in the request's numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hallmatch.allocations.check.answer import wrong_goals
from hallmatch.allocations.check.costs import stages_of
from hallmatch.allocations.model import (
    KINDS,
    LARGEST_SUM,
    LEFT,
    LEFT_GROUP,
    RIGHT,
    AllocationAnswer,
    AllocationRequest,
    Case,
    Changes,
    ConstraintIds,
    Cut,
    GoalProof,
    Prices,
    Row,
    Shortage,
    Stage,
    constraint_ids,
)
from hallmatch.core.check.sets import as_set, first
from hallmatch.core.errors import ProofError
from hallmatch.core.exact import as_written
from hallmatch.core.graph import LARGEST_AMOUNT, NONE, Amounts, Ints, Label, Pairs, Weights
from hallmatch.core.numbering import Numbering, check_corrections, exact_array
from hallmatch.core.plans import find_pairs
from hallmatch.core.quoting import quote

_PLAIN_FIELDS = ("status", "size", "total", "unmet", "gap", "optimal")
_NOUNS = (
    "left vertex",
    "right vertex",
    "left group",
    "right group",
    *["left vertex", "right vertex"] * 2,
)


def read_claim(loaded: dict[str, Any], request: AllocationRequest) -> AllocationAnswer:
    reader = _Reader(request)
    rows, proof, changes = (loaded.get(name) for name in ("allocation", "proof", "changes"))
    if proof is not None and len(proof) != len(stages_of(request)):
        raise wrong_goals(request)
    return AllocationAnswer(
        used=None if rows is None else reader.edges(*rows[:2]),
        amounts=None if rows is None else _amounts(rows),
        proof=None if proof is None else list(map(reader.goal_proof, proof)),
        loads=reader.loads(loaded["loads"]) if "loads" in loaded else None,
        shortages=list(map(reader.shortage, loaded["shortages"]))
        if "shortages" in loaded
        else None,
        changes=changes and Changes(_rows(changes["added"]), _rows(changes["removed"])),
        profile=loaded.get("profile") and list(zip(*loaded["profile"], strict=True)),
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

    def edges(self, lefts: list[Label], rights: list[Label], role: str = "allocated") -> Ints:
        pairs = Pairs(self._numberings[LEFT].all(lefts), self._numberings[RIGHT].all(rights))
        edges = find_pairs(self._request.edges, pairs)
        if (row := first(edges == NONE)) != NONE:
            pair, banned = f"[{quote(lefts[row])}, {quote(rights[row])}]", self._request.forbidden
            if banned is not None and find_pairs(banned, pairs)[row] != NONE:
                raise ProofError("forbidden", f"{pair} is forbidden.")
            raise ProofError("allocation_edges", f"{pair} is {role}, but is not an edge.")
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
        check_corrections(corrections := entry.get("corrections", ()))
        terms = list(map(self._prices, [entry["prices"], *corrections]))
        return GoalProof(
            Stage(entry["goal"], entry.get("weight")),
            terms,
            goal_prices=entry.get("goal_prices", ()),
            cases=self._cases(entry.get("cases", ())),
            **{name: entry.get(name) for name in ("tolerance", "value", "bound", "worst_weight")},
        )

    def _cases(self, listed: Sequence[dict[str, Any]]) -> list[Case]:
        on_edges = [case for case in listed if "left" in case and "right" in case]
        lefts, rights = ([case[side] for case in on_edges] for side in ("left", "right"))
        edges, cases = iter(self.edges(lefts, rights, "split on").tolist()), []
        for case in listed:
            match sorted(case):
                case ["at_most", "left", "right"]:
                    cases.append(Case(next(edges), min(case["at_most"], LARGEST_SUM)))
                case ["left" | "right" as side]:
                    cases.append(Case(vertex=int(self._ids(KINDS.index(side), [[case[side]]])[0])))
                case ["prices"] | ["goal_prices", "prices"]:
                    prices = self._prices(case["prices"])
                    cases.append(Case(prices=prices, goal_prices=case.get("goal_prices", ())))
                case _:
                    detail = (
                        "A case has left, right and at_most, or one of left and right, or prices."
                    )
                    raise ProofError("cases", detail)
        return cases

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

    def _prices(self, prices: dict[str, Any]) -> Prices:
        ids, values = [np.zeros(0, np.int64)], []
        for kind, name in enumerate(KINDS):
            if name in prices:
                ids.append(self._ids(kind, prices[name][:-1]))
                values += prices[name][-1]
        cuts = list(map(self._cut, prices.get("cuts", ())))
        return Prices(np.concatenate(ids), exact_array(values), cuts)

    def _cut(self, cut: dict[str, Any]) -> Cut:
        steps = as_written(cut.get("divisor", 0)) * self._request.scale
        if (
            cut.keys() != {"side", "vertex", "bound", "divisor", "full", "price"}
            or steps.denominator != 1
        ):
            raise ProofError(
                "cuts", "A cut needs all its fields, and a divisor that could be a size."
            )
        side = KINDS.index(cut["side"])
        vertex = self._numberings[side].one(cut["vertex"])
        full = self._numberings[1 - side].all(cut["full"])
        return Cut(
            constraint_ids(side, vertex), cut["bound"] == "min", steps.numerator, full, cut["price"]
        )

    def _ids(self, kind: int, columns: list[list[Any]]) -> ConstraintIds:
        """The checker sees to it that the request has such constraints."""
        owners, partners = self._numberings[kind].all(columns[0]), np.full(len(columns[0]), NONE)
        if len(columns) > 1:
            rows = [row for row, partner in enumerate(columns[1]) if partner is not None]
            partners[rows] = self._numberings[1 - kind % 2].all([columns[1][row] for row in rows])
        return constraint_ids(kind, owners, partners)
