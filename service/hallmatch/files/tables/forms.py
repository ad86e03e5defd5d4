"""The export of a form: the columns that tell who sent each row, and when."""

import re

from hallmatch.files.tables.lines import Line, Viewer, is_mostly
from hallmatch.files.tables.roles import Purpose
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import EMAIL, TIMESTAMP

_SAMPLE = 100
_EMAIL = re.compile(r"[^@\s]+@[^@\s.]+\.[^@\s]+")
_OTHER_ADDRESS = re.compile(r"https?://\S+|(?:\d{1,3}\.){3}\d{1,3}")
_DATE_AND_CLOCK = re.compile(r"\d+[-./]\d+[-./]\d+.{1,4}?\d:(\d\d)(?::(\d\d))?")


def is_address(column: Line) -> bool:
    if column.keys and EMAIL.fullmatch(column.key) and column.distinct == {"anonymous"}:
        return True
    return is_mostly(
        [bool(_EMAIL.fullmatch(k) or _OTHER_ADDRESS.fullmatch(k)) for k in column.keys]
    )


def is_timestamp(table: Table, column: Line) -> bool:
    """Whether a column tells when each row was sent. Planned times have no seconds."""
    stamps = [found for key in column.keys[:100] if (found := _DATE_AND_CLOCK.match(key))]
    if not stamps or len(stamps) < 0.8 * len(column.keys[:100]):
        return False
    named = [key for key in map(table.own_heading, table.headings) if TIMESTAMP.fullmatch(key)]
    if column.key in named or (column.key == "start time" and named):
        return True
    return any(stamp[2] not in (None, "00") for stamp in stamps)


def sender_columns(table: Table) -> tuple[int | None, int | None]:
    """The column that tells when each row was sent, and the one that has its sender's address."""
    viewer, rows = Viewer(table, Purpose(())), table.edge_rows[:_SAMPLE].tolist()
    ignored = [viewer.column(column, rows) for column in table.columns_of("ignore")[:_SAMPLE]]
    stamps = [column for column in ignored if is_timestamp(table, column)]
    stamps.sort(key=lambda column: column.key != "completion time")
    labels = [viewer.column(column, rows) for column in table.columns_of(table.row_side)]
    emails = [c for c in labels + ignored if is_mostly([bool(_EMAIL.fullmatch(k)) for k in c.keys])]
    return stamps[0].index if stamps else None, emails[0].index if emails else None
