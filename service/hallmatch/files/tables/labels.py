"""The labels of a table's rows and columns."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Self
from unicodedata import normalize

import numpy as np

from hallmatch.core.errors import quote
from hallmatch.core.forms.labels import number_labels
from hallmatch.core.graph import Flags, Grid, Ints, Label
from hallmatch.core.limits import Limits
from hallmatch.core.read_as import Candidate
from hallmatch.files.errors import DoubtError, ask, doubt
from hallmatch.files.sheet import Position, cell_name, first_seen, text_of
from hallmatch.files.tables.cells import check_no_error
from hallmatch.files.tables.questions import roles_option
from hallmatch.files.tables.table import Table

_MOST_ROWS_ASKED = 500
_HYPHEN = re.compile(r"-(?<=[^\W\d]-)(?=[^\W\d])")


@dataclass(frozen=True, eq=False)
class Labels:
    """Each mention of a side's vertices in a table. The nth is of labels[numbers[n]]."""

    table: Table
    labels: list[Label]
    """Distinct, in order of first mention."""
    numbers: Ints
    lines: Ints
    """The row or the column that each mention names."""
    at: Grid
    """For each mention, the cells that spell it together, as `Sheet.position` takes them."""

    @cached_property
    def firsts(self) -> dict[Label, int]:
        """Each label's first mention."""
        return dict(zip(self.labels, first_seen(self.numbers)[0].tolist(), strict=True))

    def cells(self, mention: int) -> list[Position]:
        sheet = self.table.sheet
        cells = list(dict.fromkeys(map(sheet.position, self.at[mention])))
        return [cell for cell in cells if sheet.value(*cell) is not None] or cells

    def shown(self, mention: int) -> str:
        label = self.labels[self.numbers[mention]]
        return f"{quote(label)} in {cell_name(*self.cells(mention)[-1])}"

    def place(self, mention: int) -> str:
        return self.table.sheet.place(*self.cells(mention)[-1])

    def parts(self) -> dict[Label, list[str]]:
        """The labels that are written in several cells, with the texts of those."""
        parts = {}
        for label, mention in self.firsts.items():
            written = (text_of(self.table.cell(*cell)) for cell in self.cells(mention))
            *leading, _ = [text for text, _ in groupby(written) if text] or [""]
            if leading:  # The last part keeps a number that tells namesakes apart.
                parts[label] = [*leading, str(label)[len(" ".join(leading)) + 1 :]]
        return parts

    def renamed(self, names: list[Label]) -> Self:
        """With a name in place of each label. Those that get the same name become one."""
        merged = number_labels(names)
        return replace(self, labels=merged.labels, numbers=merged.numbers[self.numbers])

    def only(self, is_kept: Flags) -> Self:
        kept = self.numbers[is_kept]
        firsts, numbers = first_seen(kept)
        labels = [self.labels[number] for number in kept[firsts].tolist()]
        return type(self)(self.table, labels, numbers, self.lines[is_kept], self.at[is_kept])


def row_labels(table: Table, side: str, limits: Limits, may_lack: bool = False) -> Labels:
    """Of the rows of edges. A row without one is asked about, unless it `may_lack` it."""
    sheet, rows = table.sheet, table.edge_rows
    at = sheet.crossing(rows, table.columns_of(side))
    is_filled = sheet.grid.take(at) > 0
    is_kept = np.count_nonzero(is_filled, axis=1) > 0
    # A first column that is often blank spans rows, as a date does its sessions.
    if at.shape[1] > 1 and is_filled[:, 0].mean() <= 0.75:
        at[:, 0] = at[_last_above(is_filled[:, 0]), 0]
    if not may_lack and not is_kept.all():
        used = [column for column, role in table.column_roles.items() if role != "ignore"]
        is_bare = ~is_kept & (np.count_nonzero(sheet.grid[rows][:, used], axis=1) > 0)
        may_continue = bool(is_kept[: is_bare.argmax()].any())
        if may_continue and table.options.repeated_labels == "merge":
            at, is_kept = at[_last_above(is_kept)], is_kept | is_bare
        elif is_bare.any():
            raise unlabelled_doubt(table, rows[is_bare], may_continue)
    return _read(table, rows[is_kept], at[is_kept], limits)


def _last_above(flags: Flags) -> Ints:
    """For each position, the last one up to it that is flagged, or else 0."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), 0))


def column_labels(table: Table, limits: Limits) -> Labels:
    """Of the columns of edges, in each block of headings."""
    grid, width = table.columns_of("edges"), table.sheet.width
    if not table.headings:
        return numbered(table, np.array(grid), table.sheet.crossing(table.edge_rows[:1], grid).T)
    headings = [(c, block[c]) for block in table.blocks.values() for c in grid if c in block]
    depth = max((len(cells) for _, cells in headings), default=1)
    at: Grid = np.empty((len(headings), depth), np.int32)
    for mention, (_, cells) in enumerate(headings):
        padded = cells[:1] * (depth - len(cells)) + cells
        at[mention] = [row * width + column for row, column in padded]
    return _read(table, np.array([column for column, _ in headings], np.int64), at, limits)


def numbered(table: Table, lines: Ints, at: Grid) -> Labels:
    """For lines without labels, which are numbered from 0."""
    return Labels(table, list(range(len(lines))), np.arange(len(lines), dtype=np.int32), lines, at)


def _read(table: Table, lines: Ints, at: Grid, limits: Limits) -> Labels:
    """The labels in some cells. Each distinct one is looked at once."""
    sheet = table.sheet
    keys, *others = sheet.grid.take(at).T
    for other in others:
        keys = np.unique(keys.astype(np.int64) * len(sheet.cells) + other, return_inverse=True)[1]
    firsts, numbers = first_seen(keys)
    written: list[Label]
    if others:
        written = [table.joined(map(sheet.position, cells)) for cells in at[firsts].tolist()]
    else:
        written = table.as_labels(sheet.values(at[firsts, 0]))
    found = Labels(table, written, numbers, lines, at)
    return checked(found.renamed(written) if len(set(written)) < len(written) else found, limits)


def folded(label: Label) -> str:
    """What two spellings of one label may share."""
    text = normalize("NFKC", str(label)).casefold().rstrip(".,; ")
    return _HYPHEN.sub(" ", text) if "-" in text else text


def checked(found: Labels, limits: Limits) -> Labels:
    """Refuse what cannot be a label, and settle those that differ in case, stops or hyphens."""
    sheet, rule = found.table.sheet, found.table.options.labels
    if sheet.keeps_labels:
        return found
    for text in map(str, found.labels):
        if len(text) > limits.max_label_length:
            what = "A label has more than {} characters"
            raise limits.exceeded("max_label_length", what, found.place(found.firsts[text]))
        if not text:
            cell = found.cells(found.firsts[text])[-1]
            raise sheet.refusal(cell, "is invisible, where a label belongs")
        if "#" in text or "Err:" in text:
            check_no_error(sheet, found.cells(found.firsts[text]))
    if rule == "exact" or len(set(map(folded, found.labels))) == len(found.labels):
        return found
    spellings: dict[str, Label] = {}
    names = [spellings.setdefault(folded(label), label) for label in found.labels]
    for label, name in zip(found.labels, names, strict=True):
        if label != name and rule is None:
            raise _spelling_doubt(found.shown(found.firsts[name]), found, label)
    return found.renamed(names)


def spelled_as(found: Labels, known: list[Label], rule: str | None) -> Labels:
    """The labels of a side's table, as the graph spells them. `rule` is the option labels."""
    exact = {text_of(label): label for label in known}
    loose = {} if rule == "exact" else {folded(text): label for text, label in exact.items()}
    names = []
    for label in found.labels:
        text = text_of(label)
        names.append(exact.get(text, loose.get(folded(text), label)))
        if text not in exact and names[-1] != label and rule is None:
            raise _spelling_doubt(quote(names[-1]), found, label)
    found = found.renamed(names)
    absent = [label for label in known if label not in found.firsts]
    added = [mention for label, mention in found.firsts.items() if text_of(label) not in exact]
    if added and absent and rule != "exact":
        question = f"Is {found.shown(added[0])} another than {quote(absent[0])}?"
        reason = "Each is in only one of the two tables. If they are one, spell them alike."
        meanings = {"exact": "Yes, they are different"}
        raise doubt(found.place(added[0]), question, "labels", meanings, reason)
    return found


def _spelling_doubt(first: str, found: Labels, label: Label) -> DoubtError:
    mention = found.firsts[label]
    question = f"Are {first} and {found.shown(mention)} the same?"
    meanings = {"merge": "Yes, they are one", "exact": "No, they are two"}
    return doubt(found.place(mention), question, "labels", meanings)


def unlabelled_doubt(table: Table, unlabelled: Ints, may_continue: bool = False) -> DoubtError:
    rows = unlabelled[:_MOST_ROWS_ASKED].tolist()
    candidates = [Candidate("Nothing that is needed", roles_option(table, "row", rows, "ignore"))]
    if may_continue:
        above = Candidate("More about the label above", {"repeated_labels": "merge"})
        candidates.insert(0 if len(rows) > 1 else 1, above)
    question = f"What does {table.name('row', rows[0])} hold?"
    reason = "It has no label. If it should have one, fill that in."
    place = table.sheet.place(*table.first_cell("row", rows[0]))
    return ask(place, question, "row_roles", candidates, reason, [str(row + 1) for row in rows])
