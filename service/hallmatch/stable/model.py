"""A market with preferences on both sides, and the answer for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from hallmatch.core.graph import Adjacency, Amounts, Ints, Label, Pairs, Vertices
from hallmatch.core.request import Request

Favor: TypeAlias = Literal["left", "right"]


class Preferences(NamedTuple):
    """One side's lists as they were stated, best first."""

    labels: list[Label]
    lists: Adjacency
    choices: Ints
    """For each entry of the lists: 0 for a first choice, and so on. Tied entries share a number."""
    has_ties: bool


@dataclass(frozen=True, slots=True)
class StableRequest(Request):
    left: Preferences
    right: Preferences
    places: Amounts
    """Of each right vertex. A left vertex takes one partner."""
    favor: Favor
    seed: str | None
    """None only if there are no ties."""

    @property
    def side_labels(self) -> tuple[list[Label], list[Label]]:
        return self.left.labels, self.right.labels

    @property
    def has_ties(self) -> bool:
        return self.left.has_ties or self.right.has_ties

    @property
    def entry_count(self) -> int:
        return len(self.left.choices) + len(self.right.choices)

    def ranked_pairs(self) -> Iterator[tuple[Label, Label, int]]:
        lists = self.left.lists
        entries = zip(lists.owners(), lists.targets, self.left.choices, strict=True)
        for left, right, choice in entries:
            yield self.left.labels[left], self.right.labels[right], int(choice) + 1


@dataclass(frozen=True, slots=True)
class StableAnswer:
    """The solver gives the matching. The checker works out the rest, and tests what is stated."""

    matching: Pairs | None
    size: int | None = None
    unmatched: Vertices | None = None
    profile: list[int] | None = None
    cutoffs: Pairs | None = None
    """Each right vertex that is full, with the last on its list that it took."""
    unreturned: int | None = None
