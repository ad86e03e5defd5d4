"""An allocation answer from anywhere, in the request's numbers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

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

Part = TypeVar("Part")

_NOUNS = (
    "left vertex",
    "right vertex",
    "left group",
    "right group",
    "left vertex",
    "right vertex",
    "left vertex",
    "right vertex",
)


def read_claim(loaded: dict[str, Any], request: AllocationRequest) -> AllocationAnswer:
    """The answer to check, from the fields of a reply. Any of them may be missing."""
    reader = _Reader(request)
    rows, changes, profile = (loaded.get(name) for name in ("allocation", "changes", "profile"))
    proof, shortages = loaded.get("proof"), loaded.get("shortages")
    return replace(
        read_figures(loaded, request),
        used=None if rows is None else reader.edges(*rows[:2]),
        amounts=None if rows is None else _amounts(rows),
        proof=None if proof is None else _OnDemand(reader.goal_proof, proof),
        shortages=None if shortages is None else _OnDemand(reader.shortage, shortages),
        changes=changes and Changes(_rows(changes["added"]), _rows(changes["removed"])),
        profile=profile and list(zip(*profile, strict=True)),
        gap=loaded.get("gap"),
        optimal=loaded.get("optimal", True),
    )


def read_figures(loaded: Mapping[str, Any], request: AllocationRequest) -> AllocationAnswer:
    """An answer with only the figures that follow from a reply's pairs."""
    return AllocationAnswer(
        used=None,
        amounts=None,
        proof=None,
        status=loaded.get("status"),
        size=loaded.get("size"),
        total=loaded.get("total"),
        unmet=loaded.get("unmet"),
        loads=_Reader(request).loads(loaded["loads"]) if "loads" in loaded else None,
    )


class _OnDemand(Sequence[Part]):
    """Parts of a claim that are read as the checker comes to them, and so under its time limit."""

    def __init__(self, read: Callable[[Any], Part], listed: Sequence[Any]) -> None:
        self._read = read
        self._listed = listed

    def __len__(self) -> int:
        return len(self._listed)

    def __iter__(self) -> Iterator[Part]:
        return map(self._read, self._listed)

    def __getitem__(self, index: Any) -> Any:
        return self._read(self._listed[index])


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
        corrections = entry.get("corrections", ())
        check_corrections(corrections)
        terms = list(map(self._prices, [entry["prices"], *corrections]))
        return GoalProof(
            Stage(entry["goal"], entry.get("weight")),
            terms,
            goal_prices=entry.get("goal_prices", ()),
            cases=self._cases(entry.get("cases", ())),
            **{name: entry.get(name) for name in ("tolerance", "value", "bound", "worst_weight")},
        )

    def _cases(self, listed: Sequence[dict[str, Any]]) -> Sequence[Case]:
        # Looking edges up one at a time would sort them all each time.
        pairs = list(
            dict.fromkeys(
                (case["left"], case["right"])
                for case in listed
                if "left" in case and "right" in case
            )
        )
        found = self.edges([left for left, _ in pairs], [right for _, right in pairs], "split on")
        edges = dict(zip(pairs, found.tolist(), strict=True))
        return _OnDemand(lambda case: self._case(case, edges), listed)

    def _case(self, case: dict[str, Any], edges: dict[tuple[Label, Label], int]) -> Case:
        match sorted(case):
            case ["at_most", "left", "right"]:
                # No amount is larger.
                at_most = min(case["at_most"], LARGEST_SUM)
                return Case(edges[case["left"], case["right"]], at_most)
            case ["left" | "right" as side]:
                return Case(vertex=int(self._ids(KINDS.index(side), [[case[side]]])[0]))
            case ["prices"] | ["goal_prices", "prices"]:
                prices = self._prices(case["prices"])
                return Case(prices=prices, goal_prices=case.get("goal_prices", ()))
        detail = "A case has left, right and at_most, or one of left and right, or prices."
        raise ProofError("cases", detail)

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
        cuts = _OnDemand(self._cut, prices.get("cuts", ()))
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
