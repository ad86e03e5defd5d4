"""A table as it was sent, with the role of each row and column, for a person to check."""

from dataclasses import dataclass, field
from typing import Annotated

from hallmatch.model.graph import Label

_ROLE = "null while a doubt stops the reading before it."
_DOUBTED = "Whether a doubt is about it."


@dataclass(frozen=True, slots=True)
class PreviewColumn:
    letter: str
    key: Annotated[str, "What names it in column_roles: its heading, where that is safe."]
    role: Annotated[str | None, _ROLE]
    doubted: Annotated[bool, _DOUBTED]


@dataclass(frozen=True, slots=True)
class PreviewRow:
    number: Annotated[int, "From 1."]
    role: Annotated[str | None, _ROLE]
    doubted: Annotated[bool, _DOUBTED]
    cells: Annotated[list[Label], "The text in each of the columns, up to 200 characters."]


@dataclass(frozen=True, slots=True)
class Preview:
    part: Annotated[str, "graph, left or right."]
    sheet: str | None
    columns: Annotated[list[PreviewColumn], "Those that hold anything: the first 90 and last 10."]
    rows: Annotated[list[PreviewRow], "Likewise, the first 180 and last 20."]
    is_whole: Annotated[bool, "Whether those are all."]
    words: Annotated[
        list[tuple[Label, Label, Label]],
        "[left, right, text] for each cell of a pair that is no plain number, up to 20,000.",
    ] = field(default_factory=list)
