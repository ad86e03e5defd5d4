"""What a row or a column can hold, and what a problem can make of that."""

from collections.abc import Container, Mapping
from typing import Any, NamedTuple

from hallmatch.allocations.schema import VERTEX_FIELDS
from hallmatch.core.forms.described import NEEDS, POINTS

SIDES = "left", "right"
ROUTE_FIELDS = "pair_max", "left_groups", "right_groups", "no_edge"
"""The fields of a route that the answer to a doubt may set."""
DESCRIBING = {*NEEDS, *POINTS}
"""The roles by which the tables of the sides take the place of a graph."""


class Fact(NamedTuple):
    """What a line can say about each vertex. The role is the side, "_" and its name in FACTS."""

    suffix: str
    """The request's field, without its side."""
    holds: str
    """number, maximum, flag, span, names or list."""
    noun: str


def _facts() -> dict[str, Fact]:
    facts = {}
    for suffix, field in VERTEX_FIELDS.items():
        if field.holds == "span":
            facts["start"] = Fact(suffix, "span", "the start")
            facts["end"] = Fact(suffix, "span", "the end")
        else:
            facts[suffix] = Fact(suffix, field.holds, field.noun)
    facts["exact"] = Fact("min", "number", "the exact number")  # It gives the maximum too.
    facts["groups"] = Fact("groups", "names", "the groups")
    facts["members"] = Fact("groups", "flag", "the membership")
    facts["needs"] = Fact("needs", "list", "the needs")
    facts["offers"] = Fact("offers", "list", "the offers")
    facts["points"] = Fact("points", "list", "the position")
    return facts


FACTS = _facts()
ROLES = [
    *("heading", *SIDES, "edges", "weight", "choice", "ignore"),
    *(f"{side}_{name}" for side in SIDES for name, fact in FACTS.items() if fact.holds != "list"),
    *sorted(DESCRIBING),
]
FIELD_FACTS = {suffix: Fact(suffix, one.holds, one.noun) for suffix, one in VERTEX_FIELDS.items()}
"""For the fields that have one value for each vertex, by their suffix."""
BLANK_FIELDS = [f"{side}_{suffix}" for side in SIDES for suffix in VERTEX_FIELDS]


class Purpose(NamedTuple):
    """The problem that a table is read for."""

    fields: Container[str]
    """Those of its request."""
    given: Mapping[str, Any] = {}
    """The fields that the caller has set."""
    lacks_edges: bool = False
    """Whether no file gives the graph, so that the sides' tables have to describe it."""

    @property
    def takes_preferences(self) -> bool:
        """Whether it takes each side's choices as lists, in place of a graph."""
        return "left_preferences" in self.fields

    def takes(self, role: str) -> bool:
        if role in DESCRIBING and not self.lacks_edges:
            return False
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
