"""The export of a form: who sent each row, and which of a sender's rows counts."""

import re
from datetime import datetime

from dateutil import parser

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.graph import Label
from hallmatch.files.errors import doubt
from hallmatch.files.sheet import key_of, text_of
from hallmatch.files.tables.lines import Line, Viewer, is_mostly
from hallmatch.files.tables.roles import Purpose
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import EMAIL, TIMESTAMP, words_in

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


class Form:
    """The ignored columns of a table that tell who sent a row, and when."""

    def __init__(self, table: Table) -> None:
        self.table = table
        viewer = Viewer(table, Purpose(()))
        rows = table.body[:100]
        ignored = [viewer.column(column, rows) for column in table.columns_of("ignore")[:100]]
        labels = [viewer.column(column, rows) for column in table.columns_of(table.row_side)]
        stamps = [column for column in ignored if is_timestamp(table, column)]
        stamps.sort(key=lambda column: column.key != "completion time")
        emails = [
            column
            for column in labels + ignored
            if is_mostly([bool(_EMAIL.fullmatch(key)) for key in column.keys])
        ]
        self.stamp = stamps[0].index if stamps else None
        self.address = emails[0].index if emails else None

    def address_of(self, row: int) -> str:
        """Empty if the row has none."""
        key = "" if self.address is None else key_of(self.table.cell(row, self.address))
        return key if "@" in key else ""

    def superseded(self, names: dict[int, Label]) -> set[int]:
        """The rows whose sender has sent a later one."""
        rule = self.table.options.repeated_labels
        if rule == "merge" or (rule != "latest" and (self.stamp is None or self.address is None)):
            return set()
        senders: dict[object, list[int]] = {}
        for row, name in names.items():
            address = self.address_of(row)
            if address:
                senders.setdefault((address, name) if rule == "number" else address, []).append(row)
            elif rule == "latest":
                senders.setdefault(name, []).append(row)
        earlier = set()
        for rows in senders.values():
            if len(rows) > 1 and rule != "latest":
                self._check_one_sender(rows, names)
            if len(rows) > 1:
                earlier |= set(rows) - {self._latest(rows)}
        return earlier

    def _check_one_sender(self, rows: list[int], names: dict[int, Label]) -> None:
        """One address may have sent the form for several people, as a teacher's would."""
        words = [set(words_in(key_of(names[row]))) for row in rows]
        if len({names[row] for row in rows}) > 1 and not set.intersection(*words):
            sheet, column = self.table.sheet, self.table.columns_of(self.table.row_side)[0]
            other = next(row for row in rows if names[row] != names[rows[0]])
            question = (
                f"{sheet.shown(rows[0], column)} and {sheet.shown(other, column)} have one "
                f"address. Are they one {self.table.options.noun(self.table.row_side)}?"
            )
            meanings = {"latest": "Yes, and the latest row counts", "number": "No, they differ"}
            raise doubt(sheet.place(other, column), question, "repeated_labels", meanings)

    def _latest(self, rows: list[int]) -> int:
        """Without timestamps, and among equal ones, the lowest row is the latest."""
        if self.stamp is None:
            return rows[-1]
        sheet, column = self.table.sheet, self.stamp
        latest = {
            order: max(rows, key=lambda row: (self._sent(row, column, order), row))
            for order in self._date_orders(column)
        }
        if len(set(latest.values())) > 1:
            question = f"Which comes first in {sheet.shown(rows[0], column)}, the day or the month?"
            meanings = {order: f"The {order.replace('-', ' comes ')}" for order in latest}
            raise doubt(sheet.place(rows[0], column), question, "date_order", meanings)
        return next(iter(latest.values()))

    def _date_orders(self, column: int) -> list[str]:
        """Those that the column allows. One date such as 13/01 settles all."""
        if self.table.options.date_order:
            return [self.table.options.date_order]
        for row in self.table.body[:2000]:
            found = re.match(r"(\d\d?)[-./](\d\d?)[-./]", text_of(self.table.cell(row, column)))
            if found and max(int(found[1]), int(found[2])) > 12:
                return ["day-first" if int(found[1]) > 12 else "month-first"]
        return ["day-first", "month-first"]

    def _sent(self, row: int, column: int, order: str) -> datetime:
        text = text_of(self.table.cell(row, column))
        is_day_first = order == "day-first" and not re.match(r"\d{4}", text)
        try:
            return parser.parse(text[:100], dayfirst=is_day_first, ignoretz=True)
        except (ValueError, OverflowError):
            sheet = self.table.sheet
            detail = f"{sheet.shown(row, column)} is no timestamp, and its sender has several rows."
            raise InvalidRequestError.at(sheet.place(row, column), detail) from None
