"""What a row or a column can hold, and what a problem can make of that."""

from collections.abc import Container, Mapping
from typing import Any, NamedTuple

from hallmatch.allocations.schema import VERTEX_FIELDS

SIDES = "left", "right"
ROUTE_FIELDS = "pair_max", "left_groups", "right_groups", "no_edge"
"""The fields of a route that the answer to a doubt may set."""


class Fact(NamedTuple):
    """What a line can say about each vertex. The role is the side, "_" and its name in FACTS."""

    suffix: str
    """The request's field, without its side."""
    holds: str
    """number, maximum, flag, span or names."""
    noun: str


def _facts() -> dict[str, Fact]:
    facts = {}
    for suffix, field in VERTEX_FIELDS.items():
        if field.holds == "span":
            facts["start"] = Fact(suffix, "span", "the start")
            facts["end"] = Fact(suffix, "span", "the end")
        else:
            facts[suffix] = Fact(suffix, field.holds, field.noun)
    facts["groups"] = Fact("groups", "names", "the groups")
    facts["members"] = Fact("groups", "flag", "the membership")
    return facts


FACTS = _facts()
ROLES = [
    *("heading", *SIDES, "edges", "weight", "choice", "ignore"),
    *(f"{side}_{name}" for side in SIDES for name in FACTS),
]
BLANK_FIELDS = [f"{side}_{suffix}" for side in SIDES for suffix in VERTEX_FIELDS]


class Purpose(NamedTuple):
    """The problem that a table is read for."""

    fields: Container[str]
    """Those of its request."""
    given: Mapping[str, Any] = {}
    """The fields that the caller has set."""

    @property
    def takes_preferences(self) -> bool:
        """Whether it takes each side's choices as lists, in place of a graph."""
        return "left_preferences" in self.fields

    def takes(self, role: str) -> bool:
        field = field_of(role)
        return field is None or field in self.fields


def other_side(side: str) -> str:
    return "right" if side == "left" else "left"


def fact_of(role: str) -> Fact | None:
    return FACTS.get(role.partition("_")[2])


def field_of(role: str) -> str | None:
    """The field of the request that a role gives, if it gives one."""
    fact = fact_of(role)
    return f"{role.partition('_')[0]}_{fact.suffix}" if fact else None
