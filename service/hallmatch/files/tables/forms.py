"""Whose each row is: those who sent a form, and labels that come again."""

import re
from collections import Counter
from dataclasses import replace
from datetime import datetime

import numpy as np
from dateutil import parser

from hallmatch.core.graph import Flags, Label
from hallmatch.core.limits import Limits
from hallmatch.files.errors import DoubtError, doubt
from hallmatch.files.sheet import cell_name, key_of, text_of
from hallmatch.files.tables.labels import Labels, column_labels, row_labels
from hallmatch.files.tables.lines import Line, Viewer, is_mostly
from hallmatch.files.tables.roles import Purpose
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import EMAIL, TIMESTAMP, words_in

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


def _sender_columns(table: Table) -> tuple[int | None, int | None]:
    """The column that tells when each row was sent, and the one that has its sender's address."""
    viewer, rows = Viewer(table, Purpose(())), table.edge_rows[:_SAMPLE].tolist()
    ignored = [viewer.column(column, rows) for column in table.columns_of("ignore")[:_SAMPLE]]
    stamps = [column for column in ignored if is_timestamp(table, column)]
    stamps.sort(key=lambda column: column.key != "completion time")
    labels = [viewer.column(column, rows) for column in table.columns_of(table.row_side)]
    emails = [c for c in labels + ignored if is_mostly([bool(_EMAIL.fullmatch(k)) for k in c.keys])]
    return stamps[0].index if stamps else None, emails[0].index if emails else None


def one_column_each(table: Table, limits: Limits) -> Labels:
    """The vertices that are a table's columns."""
    found = column_labels(table, limits)
    count = len(found.lines)
    return _without_repeats(found, [0] * count, [""] * count, {})


def one_row_each(table: Table, limits: Limits) -> Labels:
    """The vertices that are a table's rows. In another block, a label is the same vertex."""
    found, rule = row_labels(table, table.row_side, limits), table.options.repeated_labels
    stamp, address = _sender_columns(table)
    addresses = [""] * len(found.lines)
    if address is not None:
        keys = (key_of(table.cell(row, address)) for row in found.lines.tolist())
        addresses = [key if "@" in key else "" for key in keys]
    if rule == "latest" or (rule != "merge" and None not in (stamp, address)):
        counts = _latest_rows(found, addresses, stamp)
        table.superseded = found.lines[~counts].tolist()
        found, addresses = found.only(counts), np.array(addresses, object)[counts].tolist()
    which = "lowest" if stamp is None else "latest"
    latest = {"latest": f"Yes, and the {which} row counts"}
    blocks = table.block_of(found.lines).tolist()
    return _without_repeats(found, blocks, addresses, latest, is_likely=stamp is not None)


def _without_repeats(
    found: Labels,
    blocks: list[int],
    addresses: list[str],
    further: dict[str, str],
    is_likely: bool = False,
) -> Labels:
    """Number the labels that come again in a block, or ask. `further` has one more answer."""
    rule = found.table.options.repeated_labels
    if len(found.labels) == len(found.lines) or rule == "merge":
        return found
    names: list[Label] = []
    firsts: dict[tuple[int, Label], int] = {}
    counts = Counter[tuple[int, Label]]()
    senders: set[tuple[int, Label, str]] = set()
    for mention, (block, address) in enumerate(zip(blocks, addresses, strict=True)):
        name = label = found.labels[found.numbers[mention]]
        first = firsts.setdefault((block, label), mention)
        is_namesake = address and senders.isdisjoint([(block, label, address), (block, label, "")])
        senders.add((block, label, address))
        if mention != first and rule != "number" and not is_namesake:
            meanings = {"number": "No, and the second gets a number"}
            meanings["merge"] = "Yes, and all cells count"
            meanings = further | meanings if is_likely else meanings | further
            raise _repeat_doubt(found, first, mention, meanings)
        while mention != first and name in found.firsts:
            counts[block, label] += 1
            name = f"{text_of(label)} ({counts[block, label] + 1})"
        names.append(name)
    return replace(found, numbers=np.arange(len(names), dtype=np.int32)).renamed(names)


def _repeat_doubt(found: Labels, first: int, again: int, meanings: dict[str, str]) -> DoubtError:
    cell = cell_name(*found.cells(again)[-1])
    question = f"{found.shown(first)} comes again in {cell}. Are they the same?"
    return doubt(found.place(again), question, "repeated_labels", meanings)


def _latest_rows(found: Labels, addresses: list[str], stamp: int | None) -> Flags:
    """Whether each mention is in the latest row of its sender."""
    table, rule = found.table, found.table.options.repeated_labels
    blocks, senders = table.block_of(found.lines).tolist(), dict[object, list[int]]()
    for mention, (address, number) in enumerate(zip(addresses, found.numbers, strict=True)):
        if address or rule == "latest":
            name = number if rule == "number" or not address else None
            senders.setdefault((blocks[mention], address, name), []).append(mention)
    repeated = [mentions for mentions in senders.values() if len(mentions) > 1]
    orders = _date_orders(table, stamp) if repeated and stamp is not None else []
    counts = np.ones(len(addresses), np.bool_)
    for mentions in repeated:
        if rule != "latest":
            _check_one_sender(found, mentions)
        rows = found.lines[mentions].tolist()
        latest = rows[-1] if stamp is None else _latest(table, rows, stamp, orders)
        counts[mentions] = found.lines[mentions] == latest
    return counts


def _check_one_sender(found: Labels, mentions: list[int]) -> None:
    """One address may have sent the form for several people, as a teacher's would."""
    names = {found.labels[found.numbers[mention]]: mention for mention in mentions}
    if len(names) > 1 and not set.intersection(*(set(words_in(key_of(name))) for name in names)):
        one, other, *_ = names.values()
        noun = found.table.options.noun(found.table.row_side)
        question = f"{found.shown(one)} and {found.shown(other)} have one address. "
        meanings = {"latest": "Yes, and the latest row counts", "number": "No, they differ"}
        question += f"Are they one {noun}?"
        raise doubt(found.place(other), question, "repeated_labels", meanings)


def _date_orders(table: Table, column: int) -> list[str]:
    """Those that a column of timestamps allows. One date such as 13/01 settles all."""
    if table.options.date_order:
        return [table.options.date_order]
    for cell in table.sheet.column(column):
        found = re.match(r"(\d\d?)[-./](\d\d?)[-./]", text_of(cell))
        if found and max(int(found[1]), int(found[2])) > 12:
            return ["day-first" if int(found[1]) > 12 else "month-first"]
    return ["day-first", "month-first"]


def _latest(table: Table, rows: list[int], column: int, orders: list[str]) -> int:
    """The row with the latest timestamp. Among equal ones, it is the lowest."""
    sheet = table.sheet

    def sent(row: int, order: str) -> datetime:
        text = text_of(sheet.value(row, column))
        is_day_first = order == "day-first" and not re.match(r"\d{4}", text)
        try:
            return parser.parse(text[:100], dayfirst=is_day_first, ignoretz=True)
        except (ValueError, OverflowError):
            what = "is no timestamp, and its sender has several rows"
            raise sheet.refusal((row, column), what) from None

    latest = {max((sent(row, order), row) for row in rows)[1] for order in orders}
    if len(latest) > 1:
        question = f"Which comes first in {sheet.shown(rows[0], column)}, the day or the month?"
        meanings = {order: f"The {order.replace('-', ' comes ')}" for order in orders}
        raise doubt(sheet.place(rows[0], column), question, "date_order", meanings)
    return latest.pop()
