"""What each row and column of a table holds."""

from collections.abc import Mapping
from dataclasses import dataclass

from hallmatch.core.read_as import Layout

SIDES = "left", "right"
ABOUT_A_VERTEX = {
    "min": "the minimum",
    "max": "the maximum",
    "sizes": "the size",
    "optional": "whether it is optional",
    "shares": "the share",
    "history": "the earlier load",
    "start": "the start",
    "end": "the end",
    "groups": "the groups",
    "members": "whether it is in this group",
}
"""The kinds of role that give a field of the request. Each exists for both sides."""
ROLES = [
    *("heading", *SIDES, "edges", "weight", "choice", "ignore"),
    *(f"{side}_{kind}" for side in SIDES for kind in ABOUT_A_VERTEX),
]
_FIELD_KINDS = {"start": "times", "end": "times", "members": "groups"}


@dataclass(frozen=True, slots=True)
class Roles:
    """By position, from 0. A row that is not listed holds edges."""

    layout: Layout
    columns: Mapping[int, str]
    rows: Mapping[int, str]
    row_side: str = "left"
    """The side whose vertices are a wide table's rows."""

    def columns_of(self, *roles: str) -> list[int]:
        return sorted(column for column, role in self.columns.items() if role in roles)

    def rows_of(self, *roles: str) -> list[int]:
        return sorted(row for row, role in self.rows.items() if role in roles)


def other_side(side: str) -> str:
    return "right" if side == "left" else "left"


def field_of(role: str) -> str | None:
    """The field of the request that a role gives, if it gives one."""
    side, _, kind = role.partition("_")
    return f"{side}_{_FIELD_KINDS.get(kind, kind)}" if kind else None


def may_repeat(role: str) -> bool:
    """Whether several lines can have this role. A time may be a date and a clock time."""
    return role.partition("_")[2] in ("", "groups", "members", "start", "end")
