"""The input's own headings, and what its cells say about each pair."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from hallmatch.core.graph import NONE, Pairs
from hallmatch.core.plans import find_pairs
from hallmatch.core.result import plain_numbers
from hallmatch.files.reports.source import Source
from hallmatch.files.sheet import Sheet, text_of
from hallmatch.files.tables.extraction.labels import TableLabels
from hallmatch.files.tables.extraction.pairs import TablePairs
from hallmatch.files.tables.inference.whole import Inferred
from hallmatch.files.tables.report_marks import MARK, as_mark, spelled
from hallmatch.files.tables.roles import SIDES
from hallmatch.files.tables.weights import number_in

Pair = tuple[Any, Any]

_LONGEST_WORD, _MOST_WORDS, _LONGEST_TITLE = 40, 20, 80


class Axis(NamedTuple):
    """One side, in the order of the grid."""

    parts: dict[Any, list[str]]
    """Each label as the input divides it, such as a date and a session. Some may be blank."""
    titles: list[str]
    """The heading of each part, or a blank."""


def axis_of(source: Source, side: int, labels: list[Any]) -> Axis:
    titles, parts = [""], dict[Any, list[str]]()
    for inferred, labelled in _tables_of(source, side):
        own_titles, own_parts = _divided(inferred, labelled, SIDES[side])
        if not parts or len(own_titles) > len(titles):
            titles, parts = own_titles, own_parts
    blanks = [""] * (len(titles) - 1)
    ordered = _in_order(source, side, labels)
    return Axis({n: parts.get(n) or [spelled(str(n)), *blanks] for n in ordered}, titles)


def _tables_of(source: Source, side: int) -> Iterator[tuple[Inferred, TableLabels]]:
    if not (reading := source.reading):
        return
    if reading.inferred and isinstance(pairs := reading.contents, TablePairs):  # noqa: SIM102
        if labelled := pairs.labelled.get(SIDES[side]):
            yield reading.inferred, labelled
    if table := reading.sides.get(SIDES[side]):
        yield table.inferred, table.labelled


def _in_order(source: Source, side: int, labels: list[Any]) -> list[Any]:
    """Where the input has no row or column for each, its order of first mention is chance."""
    reading, request = source.reading, source.allocation
    layout = reading.read_as.layout if reading else None
    if not reading or layout not in ("long", "choices") or (layout, side) == ("choices", 0):
        return labels
    places: dict[Any, Any] = {}
    if table := reading.sides.get(SIDES[side]):
        places = {label: place for place, label in enumerate(table.labelled.labels)}
    elif request and (times := request.sides[side].times):
        places = {labels[n]: start for n, start in zip(times.vertices, times.starts, strict=True)}
    return sorted(labels, key=lambda label: (label not in places, places.get(label, 0)))


def _divided(
    inferred: Inferred, labelled: TableLabels, side: str
) -> tuple[list[str], dict[Any, list[str]]]:
    """The titles of a side's parts, and the parts of each label."""
    table, roles, sheet = inferred.table, inferred.roles, labelled.sheet
    columns = roles.columns_of(side)
    is_heading = not columns and roles.layout == "wide" and side != roles.row_side
    lines = table.heading_rows if is_heading else columns
    titles = [table.title(n) if not is_heading and n in table.headings else "" for n in lines]
    if len(lines) < 2:
        return titles or [""], {label: [spelled(str(label))] for label in labelled.labels}
    parts, above = {}, [""] * len(lines)
    numbers, firsts = np.unique(labelled.numbers, return_index=True)
    for number, cell in zip(numbers.tolist(), labelled.cells[firsts].tolist(), strict=True):
        row, column = int(sheet.rows[cell]), int(sheet.columns[cell])
        own = [_text(sheet, n, column) if is_heading else _text(sheet, row, n) for n in lines]
        above = [text or earlier for text, earlier in zip(own, above, strict=True)]
        label = labelled.labels[number]
        parts[label] = [text and spelled(text) for text in _parts(str(label), own, above)]
    return titles, parts


def _parts(label: str, own: list[str], filled: list[str]) -> list[str]:
    """The cells that join to this very label. `filled` repeats earlier ones in place of blanks."""
    last = max((n for n, text in enumerate(own) if text), default=0)
    spanned = filled[: last + 1] + own[last + 1 :]
    for parts in own, spanned, *([text for text, _ in groupby(p)] for p in (own, spanned)):
        joined = " ".join(filter(None, parts))
        if joined and (label == joined or label.startswith(f"{joined} (")):  # A numbered repeat.
            parts = parts + [""] * (len(own) - len(parts))
            parts[max(n for n, text in enumerate(parts) if text)] += label[len(joined) :]
            return parts
    return [label] + [""] * (len(own) - 1)


def _text(sheet: Sheet, row: int, column: int) -> str:
    start, end = sheet.start_of(row), sheet.start_of(row + 1)
    cell = start + int(sheet.columns[start:end].searchsorted(column))
    return text_of(sheet.value(cell)) if cell < end and sheet.columns[cell] == column else ""


def title_of(source: Source) -> str:
    """A short text that has the first row to itself, above the headings."""
    if not (source.reading and source.reading.inferred):
        return ""
    table = source.reading.inferred.table
    row, title = int(table.sheet.rows[0]), " ".join(text_of(table.sheet.value(0)).split())
    is_alone = row < min(table.heading_rows, default=0) and len(table.sheet.cells_of(row)) == 1
    return title if is_alone and len(title) <= _LONGEST_TITLE else ""


def words_of(source: Source, result: Any, planned: list[Pair]) -> list[str]:
    """For each planned pair: its cell as written, which choice it is, its weight, or a mark."""
    reading, weights = source.reading, _weights(source, result, planned)
    if not (reading and reading.inferred and isinstance(pairs := reading.contents, TablePairs)):
        return [_word(text_of(weight)) for weight in weights] if weights else [MARK] * len(planned)
    ends = Pairs(pairs.left.numbers, pairs.right.numbers)
    entries = _find(planned, pairs.left.labels, pairs.right.labels, ends)
    if pairs.ranks is not None and (
        weights or len(reading.inferred.roles.columns_of("choice")) > 1
    ):
        return list(map(_ordinal, pairs.ranks[entries].tolist()))
    if pairs.weighed is None:
        return [MARK] * len(planned)
    values, which = pairs.sheet.contents.distinct(pairs.cells[entries[entries != NONE]])
    if sum(number_in(value) is None for value in values) > _MOST_WORDS:  # Too many for the key.
        return [MARK] * len(planned)
    words, numbers = [_word(text_of(value)) for value in values], iter(which.tolist())
    return [_word("") if entry == NONE else words[next(numbers)] for entry in entries.tolist()]


def other_words(source: Source) -> list[str]:
    """Those that the input has for a pair, planned or not. A planner may type them."""
    inferred = source.reading.inferred if source.reading else None
    meanings = inferred.table.options.values if inferred else {}
    words = (text_of(w) for w, meaning in meanings.items() if w and meaning not in (None, False))
    return list(map(_word, words))[:_MOST_WORDS]


def _word(text: str) -> str:
    return as_mark(" ".join(text.split())) if len(text) <= _LONGEST_WORD else MARK


def _weights(source: Source, result: Any, planned: list[Pair]) -> Sequence[int | float]:
    if (request := source.allocation) and request.weights is not None:
        edges = _find(planned, request.graph.left, request.graph.right, request.edges)
        return plain_numbers(request.weights[edges])
    return [row[2] for row in result.pairs()] if "weight" in result.pair_columns else []


def _find(planned: list[Pair], left: list[Any], right: list[Any], among: Pairs) -> Any:
    numbers = [{label: n for n, label in enumerate(labels)} for labels in (left, right)]
    ends = (np.array([numbers[n].get(p[n], NONE) for p in planned], np.int32) for n in (0, 1))
    return find_pairs(among, Pairs(*ends))


def _ordinal(rank: int) -> str:
    ending = "th" if rank % 100 // 10 == 1 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{ending}"
