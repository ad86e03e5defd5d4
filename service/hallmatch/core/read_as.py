"""What a reply says of a file: how it was read, or which questions about it are open."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeAlias

from hallmatch.core.graph import Label

OptionValues: TypeAlias = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Candidate:
    meaning: Annotated[str, "The answer, for people."]
    options: Annotated[OptionValues, "To be sent in place of the options of the same names."]
    value: Annotated[str | None, "Where the doubt's option is values: a word to map."] = None


@dataclass(frozen=True, slots=True)
class Doubt:
    option: Annotated[str, "The option that settles it."]
    question: Annotated[str, "For people."]
    candidates: Annotated[list[Candidate], "Every answer that the cells allow, likeliest first."]
    lines: Annotated[list[str], "The columns' letters or rows' numbers that it is about."] = field(
        default_factory=list
    )
    reason: Annotated[str | None, "Why it is asked."] = None
    part: Annotated[str, "The table that it is about: graph, left or right."] = "graph"


_ROLE = "null while it is in doubt, or a doubt stops the reading before it."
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
    key: Annotated[str, "What names it in row_roles: its first text, where that is safe."]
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
    has_weights: Annotated[bool, "Whether some pair has a number or rank other than 0 and 1."] = (
        False
    )


Format: TypeAlias = Literal[
    "csv",
    "xlsx",
    "xls",
    "ods",
    "matrix-market",
    "npy",
    "json",
    "node-link",
    "pandas-split",
    "dataframe",
]
Layout: TypeAlias = Literal["wide", "long", "choices"]


@dataclass(frozen=True, slots=True)
class VertexTime:
    side: Annotated[str, "left or right."]
    label: Label
    start: Annotated[str | None, "As it was understood. null if only the day is known."]
    end: str | None
    day: Annotated[str | None, "The same text for all vertices that start on one day."]
    session: Annotated[str | None, "What the label says besides its day: a key for hours."] = None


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
    counts: Counts | None = None
    graph: Annotated[Echo | None, "With echo, up to 20,000 edges and as many vertices."] = None
    summary: Annotated[str | None, "Of a table: the reading, in its own words."] = None
    options: Annotated[
        OptionValues | None, "Of a table: those that give this reading with nothing to infer."
    ] = None
    tables: Annotated[list[Preview] | None, "With echo: each table, with its roles."] = None
    times: Annotated[
        list[VertexTime] | None, "Of each vertex whose cells or label tell a day or hours."
    ] = None
