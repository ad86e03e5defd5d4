"""The options that say how to read a table."""

# ruff: noqa: RUF009  # Since _option returns a field of a dataclass.

import math
import string
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, TypeAlias

from marshmallow import ValidationError

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import (
    MOST_LISTED,
    Choice,
    Count,
    Field,
    Flag,
    JsonSchema,
    Text,
    array_of,
    column_fields,
)
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Layout
from hallmatch.core.schema import load, schema_of
from hallmatch.core.sentences import suggest_name
from hallmatch.files.sheet import text_of
from hallmatch.files.tables.roles import BLANK_FIELDS, ROLES

LabelRule: TypeAlias = Literal["exact", "merge"]
RepeatRule: TypeAlias = Literal["refuse", "merge", "number", "latest"]
Mark: TypeAlias = Literal["point", "comma"]
MarksMean: TypeAlias = Literal["can", "cannot"]
DateOrder: TypeAlias = Literal["day-first", "month-first"]
Weekdays: TypeAlias = Literal["next-week", "same-week"]
LabelTimes: TypeAlias = Literal["use", "ignore"]
Hidden: TypeAlias = Literal["use", "ignore"]
ChoiceRanks: TypeAlias = Literal["headings", "columns"]
CellsHold: TypeAlias = Literal["sessions", "words"]
Periods: TypeAlias = Literal["calendar", "from-start", "whole"]
MostUrgent: TypeAlias = Literal["highest", "lowest"]

DELIMITERS = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
_LONGEST_NOUN, _LONGEST_SESSION = 40, 200
_FOR_THE_WHOLE_REQUEST = {
    *("left_options", "right_options", "echo", "nouns", "blanks"),
    *("label_times", "max_per_day", "hours", "periods"),
}


class Object(Field):
    """An object whose entries are checked one by one."""

    values: JsonSchema

    def __init__(self, description: str, **options: Any) -> None:
        schema = {"type": "object", "additionalProperties": self.values}
        super().__init__(description, schema, **options)

    def complaint(self, key: Any, value: Any) -> str | None:
        """What is wrong with an entry, if anything is."""
        raise NotImplementedError

    def read(self, value: Any) -> dict[Any, Any]:
        if not isinstance(value, Mapping) or len(value) > MOST_LISTED:
            raise self.expected(f"an object of at most {MOST_LISTED:,} entries", value)
        for key, item in value.items():
            detail = self.complaint(key, item)
            if detail:
                raise InvalidRequestError.at(pointer(key), detail)
        return dict(value)


class Words(Object):
    values = {"type": ["number", "boolean", "null"]}

    def complaint(self, key: Any, value: Any) -> str | None:
        if isinstance(value, int | None) or (isinstance(value, float) and math.isfinite(value)):
            return None
        return f"A word means a number, true or null, not {quote(value)}."

    def read(self, value: Any) -> dict[Any, Any]:
        return {text_of(word): meaning for word, meaning in super().read(value).items()}


class LineRoles(Object):
    values = {"type": "string", "enum": ROLES}

    def complaint(self, key: Any, value: Any) -> str | None:
        if isinstance(value, str) and value in ROLES:
            return None
        return f"{quote(value)} is not a role. {suggest_name(value, ROLES)}"


class Blanks(Object):
    values = {"type": ["number", "string", "null"]}

    def complaint(self, key: Any, value: Any) -> str | None:
        if key not in BLANK_FIELDS:
            return f"{quote(key)} cannot be blank. {suggest_name(key, BLANK_FIELDS)}"
        if type(value) in (int, float) or value in ("unlimited", None):
            return None
        return f'A blank means a number, "unlimited" or null, not {quote(value)}.'


class SessionHours(Object):
    values = {"type": "string"}

    def complaint(self, key: Any, value: Any) -> str | None:
        if all(isinstance(text, str) and len(text) <= _LONGEST_SESSION for text in (key, value)):
            return None
        return 'A session and its hours are short texts, as in {"Early": "07:00-15:00"}.'


class RowNumbers(Field):
    json_schema = array_of({"type": "integer", "minimum": 1})

    def read(self, value: Any) -> tuple[int, ...]:
        rows = self.expect_list(value, "a list of row numbers")
        if len(rows) > MOST_LISTED or not all(type(n) is int and 0 < n < 2**31 for n in rows):
            raise self.expected(f"a list of at most {MOST_LISTED:,} row numbers from 1", value)
        return tuple(rows)


class Nouns(Field):
    json_schema = {**array_of({"type": "string"}), "minItems": 2, "maxItems": 2}

    def read(self, value: Any) -> tuple[str, ...]:
        nouns = self.expect_list(value, "a list of two nouns")
        are_short = all(isinstance(noun, str) and 0 < len(noun) <= _LONGEST_NOUN for noun in nouns)
        if len(nouns) != 2 or not are_short or not "".join(nouns).isprintable():
            raise self.expected('two short nouns, such as ["person", "shift"]', value)
        return tuple(nouns)


class Delimiter(Field):
    json_schema = {"type": "string"}

    def read(self, value: Any) -> str:
        mark = {**DELIMITERS, "\\t": "\t"}.get(value, value) if isinstance(value, str) else ""
        if len(mark) != 1 or mark == '"' or mark not in f"{string.punctuation} \t":
            raise self.expected(f"a punctuation mark, or one of {', '.join(DELIMITERS)}", value)
        return str(mark)


class SideOptions(Field):
    json_schema = {"type": "object"}

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> "TableOptions":
        try:
            if not isinstance(value, Mapping):
                raise self.expected('an object such as {"sheet": "Rooms"}', value)
            for name in value.keys() & _FOR_THE_WHOLE_REQUEST:
                raise InvalidRequestError.at(pointer(name), f"{name} is for the whole request.")
            return read_options(value, data.budget)
        except InvalidRequestError as error:
            raise ValidationError(error.errors) from None


def _option(kind: type[Field], *arguments: Any, default: Callable[[], Any] = lambda: None) -> Any:
    """An attribute of TableOptions, with the field that loads it."""
    return field(default_factory=default, metadata={"field": kind(*arguments, load_default=None)})


@dataclass(frozen=True, slots=True)
class TableOptions:
    layout: Layout | None = _option(Choice, Layout, "Told from the table where only one fits.")
    sheet: str | None = _option(Text, "Needed if several sheets of a workbook hold data.")
    column_roles: Mapping[Label, str] = _option(
        LineRoles, 'By heading, letter or range: {"A:B": "left", "Most": "left_max"}.', default=dict
    )
    row_roles: Mapping[Label, str] = _option(
        LineRoles, 'By label, number or range: {"2:3": "heading", "Note": "ignore"}.', default=dict
    )
    header_row: int | None = _option(Count, "The row of headings, from 1. 0 if there is none.")
    ignore_rows: tuple[int, ...] = _option(RowNumbers, "Rows to leave out.", default=tuple)
    # A JSON request has these four too, so their fields are declared there.
    left_column: Label | None = None
    right_column: Label | None = None
    weight_column: Label | None = None
    ignore_columns: tuple[Label, ...] = ()

    values: Mapping[str, int | float | bool | None] = _option(
        Words,
        'What words mean: a weight, or null for no edge. The key "" is a blank.',
        default=dict,
    )
    cells: CellsHold | None = _option(
        Choice, CellsHold, "Whether a wide table's cells list sessions of their column's day."
    )
    marks: MarksMean | None = _option(Choice, MarksMean, "Whether an entry says can or cannot.")
    blanks: Mapping[str, int | float | str | None] = _option(
        Blanks, 'What a blank bound means: {"left_max": "unlimited"}.', default=dict
    )
    most_urgent: MostUrgent | None = _option(Choice, MostUrgent, "Which priority comes first.")
    hidden: Hidden | None = _option(Choice, Hidden, "For a workbook's hidden rows and columns.")
    struck: Hidden | None = _option(Choice, Hidden, "For cells that are struck through.")
    choice_ranks: ChoiceRanks | None = _option(
        Choice, ChoiceRanks, "What gives a choice its rank, where headings repeat a number."
    )
    labels: LabelRule | None = _option(Choice, LabelRule, "For labels that are almost the same.")
    repeated_labels: RepeatRule | None = _option(
        Choice, RepeatRule, "For a label, or a long table's pair, that comes again."
    )
    decimal: Mark | None = _option(Choice, Mark, "The decimal mark, which settles what 1,200 is.")
    delimiter: str | None = _option(Delimiter, f"A mark, or one of {', '.join(DELIMITERS)}.")
    choice_separator: str | None = _option(Delimiter, "What stands between choices in one cell.")
    encoding: str | None = _option(Text, "Of a text that is not Unicode, such as windows-1251.")

    date_order: DateOrder | None = _option(Choice, DateOrder, "Which settles what 03/04/2027 is.")
    weekdays: Weekdays | None = _option(Choice, Weekdays, "For one that comes again with no date.")
    label_times: LabelTimes | None = _option(
        Choice, LabelTimes, "Whether hours in labels, such as Mon 9-17, are times."
    )
    hours: Mapping[str, str] = _option(
        SessionHours, 'Those that labels like Mon Early lack: {"Early": "7am-3pm"}.', default=dict
    )
    max_per_day: int | None = _option(Count, "The most partners on one day, if labels tell days.")
    periods: Periods | None = _option(
        Choice, Periods, "How to count the weeks of a bound such as Max per week, if at all."
    )

    left_options: "TableOptions | None" = _option(SideOptions, "These options, for the table left.")
    right_options: "TableOptions | None" = _option(SideOptions, "Likewise, for the table right.")
    nouns: tuple[str, str] = _option(
        Nouns,
        "What sentences call a left and a right vertex: person,shift.",
        default=lambda: ("left vertex", "right vertex"),
    )
    echo: bool = _option(Flag, "Give back the graph and the tables as read.", default=bool)
    given: Mapping[str, Any] = field(default_factory=dict)
    """These options as the caller wrote them."""

    def noun(self, side: str) -> str:
        return self.nouns[0] if side == "left" else self.nouns[1]

    def of_side(self, side: str) -> "TableOptions | None":
        return self.left_options if side == "left" else self.right_options


TABLE_OPTIONS = schema_of(
    "TableOptionsSchema",
    **dict(column_fields()),
    **{option.name: option.metadata["field"] for option in fields(TableOptions) if option.metadata},
)


def read_options(given: Mapping[str, Any], budget: Budget) -> TableOptions:
    stated = {name: value for name, value in given.items() if value is not None}
    loaded = load(TABLE_OPTIONS, stated, budget)
    return TableOptions(**{name: loaded[name] for name in stated}, given=stated)
