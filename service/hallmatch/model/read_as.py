"""How a file was understood."""

from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeAlias

from hallmatch.model.doubt import OptionValues
from hallmatch.model.graph import Label
from hallmatch.model.preview import Preview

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


EchoedEdges: TypeAlias = list[tuple[Label, Label] | tuple[Label, Label, int | float]]
EchoedBounds: TypeAlias = list[int | float | str]


@dataclass(frozen=True, slots=True)
class Echo:
    left: list[Label]
    right: list[Label]
    edges: Annotated[EchoedEdges, "With their weights, if the problem reads those."]
    left_min: Annotated[EchoedBounds | None, "Of an allocation, in the side's order."] = None
    left_max: Annotated[EchoedBounds | None, 'Likewise: amounts, or "unlimited".'] = None
    right_min: EchoedBounds | None = None
    right_max: EchoedBounds | None = None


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
    graph: Annotated[Echo | None, "With echo, up to 20,000 edges and as many vertices."] = None
    summary: Annotated[str | None, "Of a table: the reading, in its own words."] = None
    options: Annotated[
        OptionValues | None, "Of a table: those that give this reading with nothing to infer."
    ] = None
    tables: Annotated[list[Preview] | None, "With echo: each table, with its roles."] = None
