"""An answer as people see it: who is planned where, each one's load, and what is short or new."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from hallmatch.allocations.model import AllocationRequest
from hallmatch.core.exact import in_units
from hallmatch.core.graph import UNLIMITED
from hallmatch.core.sentences import amount
from hallmatch.files.reports.own_words import Axis, Pair, axis_of, other_words, title_of, words_of
from hallmatch.files.reports.source import Source
from hallmatch.files.tables.report_marks import ANY_NUMBER, KEY, MARK, Form
from hallmatch.files.tables.weights import number_in


class Cell(NamedTuple):
    text: str
    style: str
    """One of those in `printing.py`."""


class Report(NamedTuple):
    form: Form
    axes: tuple[Axis, Axis]
    cells: dict[Pair, Cell]
    """By left and right label, for what is planned or was dropped."""
    loads: tuple[dict[Any, Cell], dict[Any, Cell]]
    size: int
    words: Counter[str]
    """How many pairs have each of the input's words."""
    key: str
    is_choices: bool
    title: str


def report_of(result: Any, source: Source) -> Report:
    request, rows, reading = source.allocation, result.pairs(), source.reading
    inferred = reading.inferred if reading else None
    is_turned = inferred and inferred.roles.layout == "wide" and inferred.roles.row_side == "right"
    form = Form(request is not None and request.pair_max > 1, int(bool(is_turned)))
    planned = [(row[0], row[1]) for row in rows]
    words = [str(row[2]) for row in rows] if form.has_amounts else words_of(source, result, planned)
    cells = {pair: Cell(word, "planned") for pair, word in zip(planned, words, strict=True)}
    left, right = (axis_of(source, side, result.sides()[side]) for side in (0, 1))
    has_changes = request is not None and result.changes is not None
    if has_changes:
        cells |= dict(_changed(result, cells, form, left, right))
    loads = [_loads(result, request, n) if request else _matched(result, n) for n in (0, 1)]
    return Report(
        form,
        (left, right),
        cells,
        (loads[0], loads[1]),
        result.size if request else len(rows),
        Counter([] if form.has_amounts else words),
        _key(form, [*words, *other_words(source)], has_changes),
        bool(inferred and inferred.roles.layout == "choices"),
        title_of(source),
    )


def _changed(
    result: Any, cells: dict[Pair, Cell], form: Form, left: Axis, right: Axis
) -> Iterator[tuple[Pair, Cell]]:
    """Those who are gone have no cell, and are only in the summary."""
    now = {(one, other): count for one, other, count in result.allocation}
    spellings = [{str(label): label for label in axis.parts} for axis in (left, right)]
    for sign, rows in (-1, result.changes.added), (1, result.changes.removed):
        for one, other, by in rows:
            if str(one) not in spellings[0] or str(other) not in spellings[1]:
                continue
            pair = spellings[0][str(one)], spellings[1][str(other)]
            if pair not in now:
                yield pair, Cell(f"(dropped {by})" if form.has_amounts else "(dropped)", "dropped")
            else:
                was = now[pair] + sign * by
                yield pair, Cell(f"{cells[pair].text} ({f'was {was}' if was else 'new'})", "new")


def _loads(result: Any, request: AllocationRequest, side: int) -> dict[Any, Cell]:
    rules, scale, lacking = request.sides[side], request.scale, dict[Any, list[str]]()
    for shortage in result.shortages:
        for group, partner in (shortage.left_groups if side else shortage.right_groups) or ():
            lacking.setdefault(partner, []).append(f"short of {group}")
    loads = {}
    for vertex, (label, load) in enumerate(result.loads.right if side else result.loads.left):
        least, most = int(rules.minimums[vertex]), int(rules.maximums[vertex])
        if not load and rules.optional is not None and rules.optional[vertex]:
            loads[label] = Cell("closed", "load")
            continue
        missing = least - round(load * scale)
        notes = [f"short {amount(in_units(missing, scale))}"] if missing > 0 else []
        notes += lacking.get(label, ())
        text = ", ".join([f"{amount(load)} {_bounds(least, most, scale)}".strip(), *notes])
        loads[label] = Cell(text, "short" if notes else "load")
    return loads


def _bounds(least: int, most: int, scale: int) -> str:
    low, high = (amount(in_units(bound, scale)) for bound in (least, most))
    if least == most:
        return f"of {low}"
    if most >= UNLIMITED:
        return f"({low} or more)" if least else ""
    return f"({low} to {high})" if least else f"(up to {high})"


def _matched(result: Any, side: int) -> dict[Any, Cell]:
    loads = dict.fromkeys(result.sides()[side], Cell("0 of 1", "short"))
    if group := getattr(result, "hall_certificate", None):
        loads = dict.fromkeys(loads, Cell("0", "load"))
        mark = Cell("0, in demand" if side else "0, short", "short")
        return loads | dict.fromkeys(group.neighbors if side else group.left, mark)
    if side:  # Only the other side is in need.
        loads = dict.fromkeys(loads, Cell("0 of 1", "load"))
    return loads | {row[side]: Cell("1 of 1", "load") for row in result.pairs()}


def _key(form: Form, words: list[str], has_changes: bool) -> str:
    """The reader takes from this which words are marks, so that "sick" does not pass for one."""
    distinct = dict.fromkeys(words)
    numbers = {word for word in distinct if number_in(word) is not None}
    marks = [f'"{word}"' for word in distinct if word not in numbers and not _is_rank(word)]
    marks = ["how many"] if form.has_amounts else marks + [ANY_NUMBER] * bool(numbers)
    marks += ["which choice it is"] * any(map(_is_rank, distinct))
    said = " or ".join(marks or [f'"{MARK}"'])
    changes = " (new) and (dropped) are changes from the earlier plan." * has_changes
    return f"{KEY}{said}.{changes}"


def _is_rank(word: str) -> bool:
    return word[:-2].isdecimal() and word.endswith(("st", "nd", "rd", "th"))
