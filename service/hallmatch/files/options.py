"""The options that say how to read a table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from marshmallow import ValidationError

from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import (
    MOST_LISTED,
    Choice,
    Count,
    Field,
    Flag,
    Text,
    array_of,
    column_fields,
)
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Layout
from hallmatch.core.schema import StrictSchema, load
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

DELIMITERS = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
_LONGEST_NOUN, _LONGEST_SESSION = 40, 200
_FOR_THE_WHOLE_REQUEST = {
    *("left_options", "right_options", "echo", "nouns", "blanks", "label_times", "max_per_day"),
    "hours",
}


@dataclass(frozen=True, slots=True)
class TableOptions:
    """The schema below describes each."""

    layout: Layout | None = None
    sheet: str | None = None
    column_roles: Mapping[Label, str] = field(default_factory=dict)
    row_roles: Mapping[Label, str] = field(default_factory=dict)
    header_row: int | None = None
    left_column: Label | None = None
    right_column: Label | None = None
    weight_column: Label | None = None
    ignore_columns: tuple[Label, ...] = ()
    ignore_rows: tuple[int, ...] = ()
    values: Mapping[str, int | float | bool | None] = field(default_factory=dict)
    marks: MarksMean | None = None
    blanks: Mapping[str, int | float | str | None] = field(default_factory=dict)
    labels: LabelRule | None = None
    repeated_labels: RepeatRule | None = None
    decimal: Mark | None = None
    delimiter: str | None = None
    choice_separator: str | None = None
    encoding: str | None = None
    date_order: DateOrder | None = None
    weekdays: Weekdays | None = None
    label_times: LabelTimes | None = None
    hours: Mapping[str, str] = field(default_factory=dict)
    max_per_day: int | None = None
    left_options: "TableOptions | None" = None
    right_options: "TableOptions | None" = None
    nouns: tuple[str, str] = "left vertex", "right vertex"
    echo: bool = False
    given: Mapping[str, Any] = field(default_factory=dict)
    """These options as the caller wrote them."""

    def noun(self, side: str) -> str:
        return self.nouns[0] if side == "left" else self.nouns[1]

    def of_side(self, side: str) -> "TableOptions | None":
        return self.left_options if side == "left" else self.right_options


class RowNumbers(Field):
    json_schema = array_of({"type": "integer", "minimum": 1})

    def read(self, value: Any) -> tuple[int, ...]:
        rows = self.expect_list(value, "a list of row numbers")
        if len(rows) > MOST_LISTED or not all(type(n) is int and 0 < n < 2**31 for n in rows):
            raise self.expected(f"a list of at most {MOST_LISTED:,} row numbers from 1", value)
        return tuple(rows)


class Words(Field):
    json_schema = {
        "type": "object",
        "additionalProperties": {"type": ["number", "boolean", "null"]},
    }

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping) or len(value) > MOST_LISTED:
            raise self.expected('an object such as {"Prefer": 1, "No": null}', value)
        for word, meaning in value.items():
            is_finite = isinstance(meaning, float) and math.isfinite(meaning)
            if not is_finite and not isinstance(meaning, int | None):
                detail = f"A word means a number, true or null, not {quote(meaning)}."
                raise InvalidRequestError.at(pointer(word), detail)
        return {text_of(word): meaning for word, meaning in value.items()}


class LineRoles(Field):
    json_schema = {"type": "object", "additionalProperties": {"type": "string", "enum": ROLES}}

    def read(self, value: Any) -> dict[Any, str]:
        if not isinstance(value, Mapping) or len(value) > MOST_LISTED:
            raise self.expected(f"an object of at most {MOST_LISTED:,} names and roles", value)
        for name, role in value.items():
            if not isinstance(role, str) or role not in ROLES:
                detail = f"{quote(role)} is not a role. {suggest_name(role, ROLES)}"
                raise InvalidRequestError.at(pointer(name), detail)
        return dict(value)


class Blanks(Field):
    """The field that a value goes into checks its size."""

    json_schema = {"type": "object", "additionalProperties": {"type": ["number", "string", "null"]}}

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise self.expected('an object such as {"left_max": "unlimited"}', value)
        for name, meaning in value.items():
            if name not in BLANK_FIELDS:
                detail = f"{quote(name)} cannot be blank. {suggest_name(name, BLANK_FIELDS)}"
                raise InvalidRequestError.at(pointer(name), detail)
            if type(meaning) not in (int, float) and meaning not in ("unlimited", None):
                detail = f'A blank means a number, "unlimited" or null, not {quote(meaning)}.'
                raise InvalidRequestError.at(pointer(name), detail)
        return dict(value)


class SessionHours(Field):
    json_schema = {"type": "object", "additionalProperties": {"type": "string"}}

    def read(self, value: Any) -> dict[str, str]:
        is_small = isinstance(value, Mapping) and len(value) <= MOST_LISTED
        texts = [*value, *value.values()] if is_small else [None]
        if not all(isinstance(text, str) and len(text) <= _LONGEST_SESSION for text in texts):
            raise self.expected('an object such as {"Early": "07:00-15:00"}', value)
        return dict(value)


class Nouns(Field):
    json_schema = {**array_of({"type": "string"}), "minItems": 2, "maxItems": 2}

    def read(self, value: Any) -> tuple[str, ...]:
        nouns = self.expect_list(value, "a list of two nouns")
        are_short = all(isinstance(noun, str) and 0 < len(noun) <= _LONGEST_NOUN for noun in nouns)
        if len(nouns) != 2 or not are_short or not "".join(nouns).isprintable():
            raise self.expected('two short nouns, such as ["person", "shift"]', value)
        return tuple(nouns)


class SideOptions(Field):
    json_schema = {"type": "object"}

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> TableOptions:
        try:
            return self._read(value, data.budget)
        except InvalidRequestError as error:
            raise ValidationError(error.errors) from None

    def _read(self, value: Any, budget: Budget) -> TableOptions:
        if not isinstance(value, Mapping):
            raise self.expected('an object such as {"sheet": "Rooms"}', value)
        for name in value.keys() & _FOR_THE_WHOLE_REQUEST:
            raise InvalidRequestError.at(pointer(name), f"{name} is for the whole request.")
        return read_options(value, budget)


class Delimiter(Field):
    json_schema = {"type": "string"}

    def read(self, value: Any) -> str:
        mark = {**DELIMITERS, "\\t": "\t"}.get(value, value) if isinstance(value, str) else ""
        if (
            len(mark) != 1
            or mark.isalnum()
            or mark == '"'
            or not (" " <= mark <= "~" or mark == "\t")
        ):
            raise self.expected(f"a punctuation mark, or one of {', '.join(DELIMITERS)}", value)
        return str(mark)


class TableOptionsSchema(StrictSchema.from_dict(dict(column_fields()))):  # type: ignore[misc]
    layout = Choice(Layout, "Told from the table where only one makes sense.", load_default=None)
    sheet = Text("Needed if several sheets of a workbook hold data.", load_default=None)
    header_row = Count("The row of headings, from 1. 0 if there is none.", load_default=None)
    ignore_rows = RowNumbers("Rows to leave out, by their number.", load_default=None)
    values = Words(
        'What the table\'s words mean: a weight, or null for no edge. The key "" is a blank.',
        load_default=None,
    )
    labels = Choice(
        LabelRule, "Whether labels that differ only in case are two or one.", load_default=None
    )
    marks = Choice(MarksMean, "Whether a mark says can or cannot.", load_default=None)
    blanks = Blanks('What a blank bound means: {"left_max": "unlimited"}.', load_default=None)
    decimal = Choice(Mark, "The decimal mark, which settles what 1,200 is.", load_default=None)
    delimiter = Delimiter(f"A mark, or one of {', '.join(DELIMITERS)}.", load_default=None)
    choice_separator = Delimiter("What stands between choices in one cell.", load_default=None)
    encoding = Text("Of a text that is not Unicode, such as windows-1251.", load_default=None)
    column_roles = LineRoles(
        'What columns hold, by heading, letter or range: {"A:B": "left", "Most": "left_max"}.',
        load_default=None,
    )
    row_roles = LineRoles(
        'What rows hold, by label, number or range: {"2:3": "heading", "Needed": "right_min"}.',
        load_default=None,
    )
    repeated_labels = Choice(
        RepeatRule, "For a label that heads several rows or columns.", load_default=None
    )
    left_options = SideOptions("These same options, for the table left.", load_default=None)
    right_options = SideOptions("These same options, for the table right.", load_default=None)
    date_order = Choice(DateOrder, "Which settles what 03/04/2027 is.", load_default=None)
    weekdays = Choice(Weekdays, "For a weekday that comes again with no date.", load_default=None)
    label_times = Choice(
        LabelTimes, "Whether hours in labels, such as Mon 9-17, are times.", load_default=None
    )
    hours = SessionHours(
        'The hours that labels such as Mon Early lack: {"Early": "07:00-15:00"}.', load_default=None
    )
    max_per_day = Count(
        "The most partners on one day, where the table tells their days.", load_default=None
    )
    nouns = Nouns(
        "What sentences call a left and a right vertex: person,shift.",
        load_default=None,
    )
    echo = Flag(
        "Give back the graph as it was read, and the tables with their roles.", load_default=None
    )

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> TableOptions:
        return TableOptions(**{name: value for name, value in loaded.items() if value is not None})


TABLE_OPTIONS: StrictSchema = TableOptionsSchema()


def read_options(given: Mapping[str, Any], budget: Budget) -> TableOptions:
    stated = {name: value for name, value in given.items() if value is not None}
    options: TableOptions = load(TABLE_OPTIONS, stated, budget)
    return replace(options, given=stated)
