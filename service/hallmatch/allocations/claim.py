"""An allocation answer from anywhere, in the request's numbers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hallmatch.allocations.check.rules import KINDS
from hallmatch.allocations.model import (
    LARGEST_SUM,
    LEFT,
    RIGHT,
    SIDES,
    AllocationAnswer,
    AllocationRequest,
    Case,
    Constraint,
    ConstraintList,
    Cut,
    GoalProof,
    Kind,
    Prices,
    Shortage,
    Stage,
)
from hallmatch.core.check import as_set, first
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.graph import (
    LARGEST_AMOUNT,
    NONE,
    Amounts,
    Ints,
    Label,
    Pairs,
    as_written,
    exact_weights,
)
from hallmatch.core.plans import check_corrections, find_pairs

_OWNERS = {"groups": "group", "apart": "group's member"}


def read_claim(loaded: dict[str, Any], request: AllocationRequest) -> AllocationAnswer:
    """The answer to check, from the fields of a reply. Any of them may be missing."""
    reader = ClaimReader(request)
    rows, proof, shortages = (loaded.get(name) for name in ("allocation", "proof", "shortages"))
    return AllocationAnswer(
        used=rows and reader.edges(rows[0], rows[1], "allocated"),
        amounts=rows and _amounts(rows),
        proof=proof and reader.proof(proof),
        shortages=shortages and list(map(reader.shortage, shortages)),
        optimal=loaded.get("optimal", True),
        stated=reader.figures(loaded),
    )


def _amounts(columns: list[list[Any]]) -> Amounts:
    amounts = columns[2] if len(columns) == 3 else [1] * len(columns[0])
    for amount in amounts:
        if amount % 1 or not 0 <= amount <= LARGEST_AMOUNT:
            detail = f"An amount is a whole number from 0 to 2^40, not {quote(amount)}."
            raise ProofError("amounts", detail)
    return np.array(amounts, np.int64)


class ClaimReader:
    """Each method takes a part of a reply as it was loaded, with its rows by column."""

    def __init__(self, request: AllocationRequest) -> None:
        self._request = request
        self._owners = {kind: LabelIndex(request.owners(kind)) for kind in KINDS}
        self._splits: dict[tuple[Label, Label], int] = {}

    def figures(self, loaded: Mapping[str, Any]) -> Mapping[str, Any]:
        """The same fields, but with one array of loads, in which an unlisted vertex has 0."""
        if "loads" not in loaded:
            return loaded
        loads = [np.zeros(len(self._request.labels(side)), object) for side in (LEFT, RIGHT)]
        for side, name in enumerate(SIDES):
            labels, values = loaded["loads"][name]
            vertices = self._numbers(Kind(side), labels)
            as_set(vertices, self._request.labels(side), f"loads.{name}")
            loads[side][vertices] = values
        return {**loaded, "loads": np.concatenate(loads)}

    def edges(self, lefts: list[Label], rights: list[Label], role: str) -> Ints:
        pairs = Pairs(self._numbers(Kind(LEFT), lefts), self._numbers(Kind(RIGHT), rights))
        edges = find_pairs(self._request.edges, pairs)
        row = first(edges == NONE)
        if row != NONE:
            wording, banned = self._request.wording, self._request.forbidden
            pair = wording.pair(lefts[row], rights[row])
            if banned is not None and find_pairs(banned, pairs)[row] != NONE:
                raise ProofError("forbidden", f"{pair} is forbidden.")
            raise ProofError("allocation_edges", f"{pair} is {role}, but is not {wording.edge}.")
        return edges

    def proof(self, entries: Sequence[dict[str, Any]]) -> list[GoalProof]:
        # Looking edges up one at a time would sort them all each time.
        cases = [case for entry in entries for case in entry.get("cases", ())]
        pairs = [(case["left"], case["right"]) for case in cases if {*SIDES} <= case.keys()]
        edges = self.edges([left for left, _ in pairs], [right for _, right in pairs], "split on")
        self._splits = dict(zip(pairs, edges.tolist(), strict=True))
        return list(map(self._entry, entries))

    def _entry(self, entry: dict[str, Any]) -> GoalProof:
        corrections = entry.get("corrections", ())
        check_corrections(corrections)
        return GoalProof(
            Stage(entry["goal"], entry.get("weight")),
            list(map(self._prices, [entry["prices"], *corrections])),
            entry.get("tolerance"),
            entry.get("goal_prices", ()),
            list(map(self._case, entry.get("cases", ()))),
            stated=entry,
        )

    def _case(self, case: dict[str, Any]) -> Case:
        match sorted(case):
            case ["at_most", "left", "right"]:
                at_most = min(case["at_most"], LARGEST_SUM)  # No amount is larger.
                return Case(self._splits[case["left"], case["right"]], at_most)
            case ["left" | "right" as side]:
                return Case(vertex=self._vertex(side, case[side]))
            case ["prices"] | ["goal_prices", "prices"]:
                prices = self._prices(case["prices"])
                return Case(prices=prices, goal_prices=case.get("goal_prices", ()))
        detail = "A case has left, right and at_most, or one of left and right, or prices."
        raise ProofError("cases", detail)

    def _prices(self, prices: dict[str, Any]) -> Prices:
        lists, values = [], []
        for kind in KINDS:
            if kind.name in prices:
                *columns, of_kind = prices[kind.name]
                lists.append(self._constraints(kind, *columns))
                values += of_kind
        cuts = list(map(self._cut, prices.get("cuts", ())))
        return Prices(ConstraintList.joined(lists), exact_weights(values), cuts)

    def _cut(self, cut: dict[str, Any]) -> Cut:
        steps = as_written(cut.get("divisor", 0)) * self._request.scale
        if cut.keys() != {"side", "vertex", "bound", "divisor", "full", "price"} or steps % 1:
            detail = "A cut needs all its fields, and a divisor that could be a size."
            raise ProofError("cuts", detail)
        vertex = self._vertex(cut["side"], cut["vertex"])
        full = self._numbers(Kind(1 - vertex.kind.side), cut["full"])
        return Cut(vertex, cut["bound"] == "min", int(steps), full, cut["price"])

    def shortage(self, shortage: dict[str, Any]) -> Shortage:
        needy, held_by = self._listed(shortage), self._listed(shortage["held_by"])
        return Shortage(needy, held_by, shortage.get("needs"), shortage.get("available"))

    def _listed(self, by_kind: dict[str, Any]) -> list[Constraint]:
        """Vertices come as a list of labels, and other constraints as two columns."""
        listed: list[Constraint] = []
        for kind in KINDS:
            named = by_kind.get(kind.name)
            if named:
                listed += self._constraints(kind, *(named if kind.rule else [named]))
        return listed

    def _constraints(
        self, kind: Kind, owners: list[Label], partners: Sequence[Label | None] = ()
    ) -> ConstraintList:
        """The checker sees to it that they exist."""
        named = {row: partner for row, partner in enumerate(partners) if partner is not None}
        numbers = np.full(len(owners), NONE)
        numbers[list(named)] = self._numbers(Kind(1 - kind.side), list(named.values()))
        return ConstraintList.of_kind(kind, self._numbers(kind, owners), numbers)

    def _vertex(self, side_name: str, label: Label) -> Constraint:
        return self._constraints(Kind(SIDES.index(side_name)), [label])[0]

    def _numbers(self, kind: Kind, labels: list[Label]) -> Ints:
        numbers = self._owners[kind].find(labels)
        if NONE in numbers:
            noun = f"{SIDES[kind.side]} {_OWNERS.get(kind.rule, 'vertex')}"
            detail = self._owners[kind].unknown(labels[numbers.argmin()], noun)
            raise ProofError("unknown_label", detail)
        return numbers
