"""What a caller can say about a table, to settle what it leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from hallmatch.core.read_as import Layout

LabelRule: TypeAlias = Literal["exact", "merge"]
Treatment: TypeAlias = Literal["ignore", "keep"]
BoundsRule: TypeAlias = Literal["read", "ignore", "labels"]
RepeatRule: TypeAlias = Literal["refuse", "merge", "number"]
Mark: TypeAlias = Literal["point", "comma"]


@dataclass(frozen=True, slots=True)
class TableOptions:
    layout: Layout | None = None
    sheet: str | None = None
    header_row: int | None = None
    left_column: Any = None
    right_column: Any = None
    weight_column: Any = None
    ignore_columns: tuple[Any, ...] = ()
    ignore_rows: tuple[int, ...] = ()
    values: Mapping[str, int | float | bool | None] = field(default_factory=dict)
    labels: LabelRule | None = None
    totals: Treatment | None = None
    notes: Treatment | None = None
    bounds: BoundsRule | None = None
    decimal: Mark | None = None
    delimiter: str | None = None
    choice_separator: str | None = None
    encoding: str | None = None
    column_roles: Mapping[Any, str] = field(default_factory=dict)
    row_roles: Mapping[Any, str] = field(default_factory=dict)
    repeated_labels: RepeatRule | None = None
    left_options: "TableOptions | None" = None
    right_options: "TableOptions | None" = None
    strict: bool = False
    echo: bool = False
    given: Mapping[str, Any] = field(default_factory=dict)
    """These options as the caller wrote them."""

    @property
    def named_columns(self) -> list[Any]:
        picked = self.left_column, self.right_column, self.weight_column
        return [name for name in picked if name is not None]
