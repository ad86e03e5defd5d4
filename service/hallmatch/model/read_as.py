"""How a file was understood."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias

from hallmatch.model.graph import Label

Format: TypeAlias = Literal[
    "csv", "xlsx", "xls", "ods", "matrix-market", "json", "node-link", "pandas-split", "dataframe"
]
Layout: TypeAlias = Literal["wide", "long", "choices"]


@dataclass(frozen=True, slots=True)
class Columns:
    """By heading, or by letter where there is none."""

    left: str | None
    right: Annotated[str | None, "Of a long table."] = None
    weight: Annotated[str | None, "Of a long table."] = None
    choices: list[Label] = field(default_factory=list)
    ignored: list[Label] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Counts:
    left: int
    right: int
    edges: int


@dataclass(frozen=True, slots=True)
class ReadAs:
    format: Annotated[Format, "csv stands for any delimited text."]
    layout: Layout | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Annotated[str | None, "The decimal mark, if any number in text had a mark."] = None
    header_row: Annotated[int | None, "From 1. 0 if the table has no headings."] = None
    columns: Columns | None = None
    skipped_rows: Annotated[list[Label], "Titles, notes and totals: the first 100."] = field(
        default_factory=list
    )
    bounds: Annotated[list[Label], "The fields that tables gave, such as left_max."] = field(
        default_factory=list
    )
    counts: Counts | None = None
