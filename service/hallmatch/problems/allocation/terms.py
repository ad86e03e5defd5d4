"""What a request says besides its graph: well formed, but still in terms of labels."""

from typing import Any, NamedTuple, TypeAlias

from hallmatch.model.arrays import Amounts
from hallmatch.model.graph import Label


class ByLabel(NamedTuple):
    labels: list[Label]
    amounts: Amounts


Bounds: TypeAlias = int | Amounts | ByLabel | None
"""One for all, one each in the side's order, or some by label. -1 stands for the default."""


class GroupTerms(NamedTuple):
    members: list[Label]
    max: int
    max_each: int


class SideTerms(NamedTuple):
    name: str
    """left or right."""
    is_listed: bool
    """Whether the request has fixed its vertices, so that bounds cannot add any."""
    minimums: Bounds
    maximums: Bounds
    groups: dict[Label, GroupTerms]


class AmountList(NamedTuple):
    """Pairs of labels, with an amount each."""

    left: list[Label]
    right: list[Label]
    amounts: list[Any]
