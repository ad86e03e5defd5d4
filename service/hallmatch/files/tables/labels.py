"""The labels of a table's rows and columns."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import Self

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.core.limits import Limits
from hallmatch.core.read_as import Candidate
from hallmatch.files.errors import DoubtError, ask, doubt
from hallmatch.files.sheet import Cell, Position, cell_name, text_of
from hallmatch.files.tables.cells import formula_error, is_error
from hallmatch.files.tables.forms import Form
from hallmatch.files.tables.questions import roles_option
from hallmatch.files.tables.table import Block, Table
from hallmatch.files.times import is_time

_MOST_COMPARED = 200
_SEVERAL = re.compile(r" ?[-–/&+] ?| (?:and|or|to) ")


@dataclass(frozen=True)
class Labels:
    """The label of each of some lines."""

    table: Table
    of_line: dict[int, Label]
    cells: Callable[[int], list[Position]]
    """Those in which a line's label is written."""

    def first_lines(self) -> dict[Label, int]:
        first: dict[Label, int] = {}
        for line, label in self.of_line.items():
            first.setdefault(label, line)
        return first

    def shown(self, line: int) -> str:
        return f"{quote(self.of_line[line])} in {cell_name(*self.cells(line)[-1])}"

    def place(self, line: int) -> str:
        return self.table.sheet.place(*self.cells(line)[-1])

    def only(self, lines: Iterable[int]) -> Self:
        return replace(self, of_line={n: self.of_line[n] for n in lines if n in self.of_line})


def label_in(table: Table, cell: Cell) -> Label:
    return cell if table.sheet.keeps_labels else text_of(cell)  # type: ignore[return-value]


def row_labels(table: Table, side: str, limits: Limits) -> Labels:
    """Of the rows of edges that have one. Those in several columns are joined with a space."""
    columns, rows, body = table.columns_of(side), table.sheet.rows, table.body
    if len(columns) == 1:
        column = columns[0]
        cells = {row: rows[row][column] for row in body if rows[row][column] is not None}
        found = {row: label_in(table, cell) for row, cell in cells.items()}
        return checked(Labels(table, found, lambda row: [(row, column)]), limits)
    first, *rest = columns
    is_spanning = sum(rows[row][first] is None for row in body) >= len(body) / 4
    parts: dict[int, list[Position]] = {}
    above: list[Position] = []
    for row in body:  # A first column that is often blank spans rows, as a date does its sessions.
        own = [(row, column) for column in rest if rows[row][column] is not None]
        if rows[row][first] is not None:
            above = [(row, first)]
            parts[row] = above + own
        elif own:
            parts[row] = above + own if is_spanning else own
    found = {row: table.joined(cells) for row, cells in parts.items()}
    return checked(Labels(table, found, parts.__getitem__), limits)


def column_labels(table: Table, blocks: list[Block], limits: Limits) -> Labels:
    """Of the grid's headings. Column c of block b is the line b * width + c."""
    grid, width = table.columns_of("edges"), table.sheet.width
    if not table.headings:
        numbers: dict[int, Label] = {column: number for number, column in enumerate(grid)}
        return Labels(table, numbers, lambda column: [table.first_cell("column", column)])
    parts = {
        number * width + column: block.headings[column]
        for number, block in enumerate(blocks)
        for column in grid
        if column in block.headings
    }
    found = {
        line: label_in(table, table.cell(*cells[0])) if len(cells) == 1 else table.joined(cells)
        for line, cells in parts.items()
    }
    return without_repeats(checked(Labels(table, found, parts.__getitem__), limits))


def folded(label: str) -> str:
    """What two spellings of one label may share."""
    return label.casefold().rstrip(".,; ")


def checked(found: Labels, limits: Limits) -> Labels:
    """Refuse what cannot be a label, and settle those that differ only in case or a full stop."""
    sheet, rule = found.table.sheet, found.table.options.labels
    if sheet.keeps_labels:
        return found
    first = {str(label): line for label, line in found.first_lines().items()}
    spellings: dict[str, str] = {}
    for label, line in first.items():
        if len(label) > limits.max_label_length:
            what = "A label has more than {} characters"
            raise limits.exceeded("max_label_length", what, found.place(line))
        for cell in found.cells(line) if "#" in label or "Err:" in label else ():
            if is_error(sheet.value(*cell)):
                raise formula_error(sheet, cell)
        if not label:
            detail = f"{found.shown(line)} is invisible, where a label belongs."
            raise InvalidRequestError.at(found.place(line), detail)
        twin = spellings.setdefault(folded(label), label)
        if twin != label and rule is None:
            raise spelling_doubt(found.shown(first[twin]), found.shown(line), found.place(line))
    if rule != "merge" or len(spellings) == len(first):
        return found
    merged = {line: spellings[folded(str(label))] for line, label in found.of_line.items()}
    return replace(found, of_line=dict(merged))


def check_typed(found: Labels) -> None:
    """Ask about a choice that looks like a slip of the pen, or like several of the others."""
    counts = Counter(label for label in found.of_line.values() if isinstance(label, str))
    if found.table.options.labels == "exact" or len(counts) > _MOST_COMPARED:
        return
    has_days = any(map(_is_weekday, counts))
    usual = [label for label, count in counts.items() if count > 1]
    for label, line in found.first_lines().items():
        text, parts = str(label), _SEVERAL.split(str(label))
        is_run = has_days and all(map(_is_weekday, parts))
        if len(parts) > 1 and (is_run or all(part in counts for part in parts)):
            reason = "It seems to name several. If it does, list each of them."
        elif counts[text] == 1 and (meant := [one for one in usual if _is_slip(text, one)]):
            reason = f"It is almost {quote(meant[0])}. If that is meant, spell them alike."
        else:
            continue
        question = f"Is {found.shown(line)} one {found.table.options.noun('right')} of its own?"
        candidates = [Candidate("Yes, as it is written", {"labels": "exact"})]
        raise ask(found.place(line), question, "labels", candidates, reason)


def _is_weekday(text: str) -> bool:
    return text.isalpha() and is_time(text)


def _is_slip(one: str, other: str) -> bool:
    """Whether they differ slightly, and only in one long word."""
    words = set(one.casefold().split()) ^ set(other.casefold().split())
    if len(words) != 2 or not all(word.isalpha() and 5 <= len(word) <= 40 for word in words):
        return False
    first, second = sorted(words)
    return SequenceMatcher(None, first, second).ratio() > 0.85


def spelling_doubt(one: str, other: str, place: str) -> DoubtError:
    meanings = {"merge": "Yes, they are one", "exact": "No, they are two"}
    return doubt(place, f"Are {one} and {other} the same?", "labels", meanings)


def one_row_each(found: Labels, blocks: list[Block]) -> Labels:
    """Settle the labels that head several rows of a block, and drop a sender's earlier rows."""
    form = Form(found.table)
    settled: dict[int, Label] = {}
    for block in blocks:
        own = found.only(block.rows)
        earlier = form.superseded(own.of_line)
        own = own.only(row for row in own.of_line if row not in earlier)
        settled |= without_repeats(own, form).of_line
    return replace(found, of_line=settled)


def without_repeats(found: Labels, form: Form | None = None) -> Labels:
    """Apply the option repeated_labels. Namesakes with different addresses need no question."""
    rule, first = found.table.options.repeated_labels, found.first_lines()
    if len(first) == len(found.of_line) or rule == "merge":
        return found
    counts = Counter[Label]()
    senders: set[tuple[Label, str]] = set()
    numbered: dict[int, Label] = {}
    for line, label in found.of_line.items():
        address = form.address_of(line) if form else ""
        is_namesake = address and senders.isdisjoint([(label, address), (label, "")])
        senders.add((label, address))
        numbered[line] = label
        if line == first[label]:
            continue
        if rule != "number" and not is_namesake:
            raise _repeat_doubt(found, first[label], line, form)
        while numbered[line] in first:
            counts[label] += 1
            numbered[line] = f"{text_of(label)} ({counts[label] + 1})"
    return replace(found, of_line=numbered)


def _repeat_doubt(found: Labels, first: int, again: int, form: Form | None) -> DoubtError:
    meanings = {"number": "No, and the second gets a number", "merge": "Yes, and all cells count"}
    if form and form.stamp is not None:
        meanings = {"latest": "Yes, and the latest row counts", **meanings}
    elif form:
        meanings["latest"] = "Yes, and the lowest row counts"
    question = f"{found.shown(first)} comes again in {cell_name(*found.cells(again)[-1])}. "
    return doubt(found.place(again), f"{question}Are they the same?", "repeated_labels", meanings)


def with_every_row(found: Labels) -> Labels:
    """Ask about rows that hold something and have no label, or give them the label above."""
    table = found.table
    used = [column for column, role in table.column_roles.items() if role != "ignore"]
    bare = [row for row in table.body if row not in found.of_line]
    bare = [row for row in bare if any(table.cell(row, column) is not None for column in used)]
    if not bare:
        return found
    may_continue = min(found.of_line, default=bare[0]) < bare[0]
    if may_continue and table.options.repeated_labels == "merge":
        sources: dict[int, int] = {}
        for row in sorted([*found.of_line, *bare]):
            sources[row] = row if row in found.of_line else sources[next(reversed(sources))]
        labels = {row: found.of_line[source] for row, source in sources.items()}
        return Labels(table, labels, lambda row: found.cells(sources[row]))
    raise unlabelled_doubt(table, bare, may_continue)


def unlabelled_doubt(table: Table, rows: list[int], may_continue: bool = False) -> DoubtError:
    rows = rows[:500]
    candidates = [Candidate("Nothing that is needed", roles_option(table, "row", rows, "ignore"))]
    if may_continue:
        above = Candidate("More about the label above", {"repeated_labels": "merge"})
        candidates.insert(0 if len(rows) > 1 else 1, above)
    question = f"What does {table.name('row', rows[0])} hold?"
    reason = "It has no label. If it should have one, fill that in."
    place = table.sheet.place(*table.first_cell("row", rows[0]))
    return ask(place, question, "row_roles", candidates, reason, [str(row + 1) for row in rows])
