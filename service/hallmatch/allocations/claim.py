"""An allocation answer from anywhere, in the request's numbers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from hallmatch.allocations.check.rules import RULES
from hallmatch.allocations.model import (
    LARGEST_SUM,
    LEFT,
    RIGHT,
    SIDES,
    AllocationAnswer,
    AllocationRequest,
    Broken,
    Case,
    Changes,
    Constraint,
    ConstraintList,
    Cut,
    GoalProof,
    Kind,
    Prices,
    Row,
    Shortage,
    Stage,
)
from hallmatch.core.check.sets import as_set, first
from hallmatch.core.errors import ProofError, quote
from hallmatch.core.exact import as_written
from hallmatch.core.graph import LARGEST_AMOUNT, NONE, Amounts, Ints, Label, Pairs, Weights
from hallmatch.core.plans import Numbering, check_corrections, exact_array, find_pairs

Part = TypeVar("Part")

_KINDS = [rule.kind(side) for rule in RULES.values() for side in (LEFT, RIGHT)]


def read_claim(loaded: dict[str, Any], request: AllocationRequest) -> AllocationAnswer:
    """The answer to check, from the fields of a reply. Any of them may be missing."""
    # An answer from before the lottery names its ties after the first vertices that were listed.
    is_drawn = any(entry["goal"] == "lottery" for entry in loaded.get("proof") or ())
    if is_drawn:
        request = request.as_drawn()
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
        is_drawn=is_drawn,
        optimal=loaded.get("optimal", True),
    )


def read_figures(loaded: Mapping[str, Any], request: AllocationRequest) -> AllocationAnswer:
    """An answer with only the figures that follow from a reply's pairs."""
    broken, lottery = loaded.get("broken"), loaded.get("lottery")
    return AllocationAnswer(
        used=None,
        amounts=None,
        proof=None,
        status=loaded.get("status"),
        size=loaded.get("size"),
        total=loaded.get("total"),
        unmet=loaded.get("unmet"),
        loads=_Reader(request).loads(loaded["loads"]) if "loads" in loaded else None,
        broken=broken and [Broken(*map(row.get, Broken._fields)) for row in broken],
        lottery=lottery and (list(lottery["left"]), list(lottery["right"])),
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
        self._vertices = [Numbering(request.labels(n), f"{SIDES[n]} vertex") for n in (LEFT, RIGHT)]
        self._owners = {kind: self._vertices[kind.side] for kind in _KINDS}
        for kind in _KINDS:
            if kind.is_of_groups or kind.is_of_members:
                noun = "group" if kind.is_of_groups else "group's member"
                self._owners[kind] = Numbering(request.owners(kind), f"{SIDES[kind.side]} {noun}")

    def edges(self, lefts: list[Label], rights: list[Label], role: str = "allocated") -> Ints:
        pairs = Pairs(self._vertices[LEFT].all(lefts), self._vertices[RIGHT].all(rights))
        edges = find_pairs(self._request.edges, pairs)
        row = first(edges == NONE)
        if row != NONE:
            pair, banned = f"[{quote(lefts[row])}, {quote(rights[row])}]", self._request.forbidden
            if banned is not None and find_pairs(banned, pairs)[row] != NONE:
                raise ProofError("forbidden", f"{pair} is forbidden.")
            raise ProofError("allocation_edges", f"{pair} is {role}, but is not an edge.")
        return edges

    def loads(self, sides: dict[str, list[list[Any]]]) -> Weights:
        """A vertex that is not listed has 0."""
        loads = [np.zeros(len(self._request.labels(side)), object) for side in (LEFT, RIGHT)]
        for side in LEFT, RIGHT:
            vertices, values = self._vertices[side].valued(sides[SIDES[side]])
            as_set(vertices, self._request.labels(side), f"loads.{SIDES[side]}")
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
                return Case(vertex=self._vertex(side, case[side]))
            case ["prices"] | ["goal_prices", "prices"]:
                prices = self._prices(case["prices"])
                return Case(prices=prices, goal_prices=case.get("goal_prices", ()))
        detail = "A case has left, right and at_most, or one of left and right, or prices."
        raise ProofError("cases", detail)

    def _vertex(self, side_name: str, label: Label) -> Constraint:
        side = SIDES.index(side_name)
        return Constraint(Kind(side), self._vertices[side].one(label))

    def shortage(self, shortage: dict[str, Any]) -> Shortage:
        needy, held_by = self._listed(shortage), self._listed(shortage["held_by"])
        return Shortage(needy, held_by, shortage.get("needs"), shortage.get("available"))

    def _listed(self, by_kind: dict[str, Any]) -> list[Constraint]:
        """Vertices come as a list of labels, and other constraints as two columns."""
        listed: list[Constraint] = []
        for kind in _KINDS:
            if named := by_kind.get(kind.name):
                listed += self._constraints(kind, named if kind.rule else [named])
        return listed

    def _prices(self, prices: dict[str, Any]) -> Prices:
        lists, values = [], []
        for kind in _KINDS:
            if kind.name in prices:
                *columns, of_kind = prices[kind.name]
                lists.append(self._constraints(kind, columns))
                values += of_kind
        cuts = _OnDemand(self._cut, prices.get("cuts", ()))
        return Prices(ConstraintList.joined(lists), exact_array(values), cuts)

    def _cut(self, cut: dict[str, Any]) -> Cut:
        steps = as_written(cut.get("divisor", 0)) * self._request.scale
        if (
            cut.keys() != {"side", "vertex", "bound", "divisor", "full", "price"}
            or steps.denominator != 1
        ):
            raise ProofError(
                "cuts", "A cut needs all its fields, and a divisor that could be a size."
            )
        vertex = self._vertex(cut["side"], cut["vertex"])
        full = self._vertices[1 - vertex.kind.side].all(cut["full"])
        return Cut(vertex, cut["bound"] == "min", steps.numerator, full, cut["price"])

    def _constraints(self, kind: Kind, columns: list[list[Any]]) -> ConstraintList:
        """From their owners, and their partners. The checker sees to it that they exist."""
        owners = self._owners[kind].all(columns[0])
        partners = np.full(len(owners), NONE)
        if kind.rule:
            rows = [row for row, partner in enumerate(columns[1]) if partner is not None]
            partners[rows] = self._vertices[1 - kind.side].all([columns[1][row] for row in rows])
        return ConstraintList.of_kind(kind, owners, partners)
