"""An answer as people see it, in the input's own headings and words.

It has who is planned where, each one's load, and what is short or new.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from hallmatch.allocations.model import AllocationRequest
from hallmatch.allocations.result import AllocationResult
from hallmatch.core.errors import TooLargeError
from hallmatch.core.graph import UNLIMITED, in_units
from hallmatch.core.request import Request
from hallmatch.core.result import Label, Pairing, plain_numbers
from hallmatch.core.sentences import amount
from hallmatch.files.reports.workbook import Entry
from hallmatch.files.sheet import text_of
from hallmatch.files.spellings import ANY_NUMBER, KEY, MARK, Form, as_mark, spelled
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.labels import Labels
from hallmatch.files.tables.reading import Reading
from hallmatch.files.tables.roles import SIDES
from hallmatch.files.tables.table import Table

Pair: TypeAlias = tuple[Label, Label]

_MOST_CELLS, _LONGEST_SIDE = 500_000, 16_000
"""A sheet has 16,384 columns."""
_LONGEST_WORD, _MOST_WORDS, _LONGEST_TITLE = 40, 20, 80
RANK = re.compile(r"\d+(st|nd|rd|th)")


class Source:
    """What a report shows that is not in the answer: the rules, and the input's own table."""

    def __init__(self) -> None:
        self.request: Request | None = None
        self.reading: Reading | None = None

    def keep(self, request: Request, reading: Reading | None) -> None:
        """Refuses a graph that is too large before it is solved."""
        check_grid(*map(len, request.side_labels))
        self.keep_if_small(request, reading)

    def keep_if_small(self, request: Request, reading: Reading | None) -> None:
        """For the library, whose caller may ask for a report later."""
        if _fits(*map(len, request.side_labels)):
            self.request = request
            self.reading = reading

    @property
    def allocation(self) -> AllocationRequest | None:
        return self.request if isinstance(self.request, AllocationRequest) else None

    @property
    def graph(self) -> TableGraph | None:
        return self.reading.graph if self.reading else None


def _fits(left: int, right: int) -> bool:
    return left * right <= _MOST_CELLS and max(left, right) <= _LONGEST_SIDE


def check_grid(left: int, right: int) -> None:
    if not _fits(left, right):
        detail = (
            f"A report's grid may have {_MOST_CELLS:,} cells and {_LONGEST_SIDE:,} rows or "
            f"columns, and this one would be {left:,} by {right:,}. Leave view out to get a row "
            "for each pair."
        )
        raise TooLargeError.at("/view", detail)


class Axis(NamedTuple):
    """One side, in the order of the grid."""

    parts: dict[Label, list[str]]
    """Each label as the input divides it, such as a date and a session. Some may be blank."""
    titles: list[str]
    """The heading of each part, or a blank."""
    noun: str
    """What those of this side are called, or a blank."""
    loads: dict[Label, Entry]

    def name(self, label: Label) -> str:
        return " ".join(filter(None, self.parts[label]))


class Report(NamedTuple):
    form: Form
    axes: list[Axis]
    cells: dict[Pair, Entry]
    """By left and right label, for what is planned or was dropped."""
    size: int
    words: list[str]
    """What the cell of each planned pair says, but for any change."""
    key: str
    title: str


def report_of(result: Pairing, source: Source) -> Report:
    request, rows = source.allocation, result.pairs()
    table = source.graph.table if source.graph else None
    is_turned = table is not None and table.layout == "wide" and table.row_side == "right"
    form = Form(request is not None and request.pair_max > 1, int(is_turned))
    planned = [(row[0], row[1]) for row in rows]
    words = [str(row[2]) for row in rows] if form.has_amounts else _words(source, result, planned)
    cells = {pair: Entry(word, "planned") for pair, word in zip(planned, words, strict=True)}
    axes = [_axis(result, source, side) for side in (0, 1)]
    key, size = _key(form, [*words, *_other_words(table)]), len(rows)
    if isinstance(result, AllocationResult):
        size = result.size
        if result.changes is not None:
            cells |= dict(_changed(result, cells, form, axes))
            key += " (new) and (dropped) are changes from the earlier plan."
    return Report(form, axes, cells, size, words, key, _title(table))


def _axis(result: Pairing, source: Source, side: int) -> Axis:
    """Its labels are divided as in the table that divides them most."""
    named = [source.graph.named[SIDES[side]]] if source.graph else []
    if source.reading and SIDES[side] in source.reading.sides:
        named.append(source.reading.sides[SIDES[side]])
    divisions = [({}, [""]), *(_divided(own, SIDES[side]) for own in named)]
    known, titles = max(divisions, key=lambda found: (len(found[1]), any(found[1])))
    parts = {}
    for label in _in_order(source, side, result.sides()[side]):
        own = list(map(spelled, known.get(label, [str(label)])))
        parts[label] = own + [""] * (len(titles) - len(own))
    noun = titles[0] if len(titles) == 1 else ""
    if source.reading and "nouns" in source.reading.options.given:
        noun = source.reading.options.nouns[side].capitalize()
    elif not noun and side == 1 and source.graph and source.graph.ranks is not None:
        noun = "Choice"
    if isinstance(result, AllocationResult) and source.allocation:
        return Axis(parts, titles, noun, _bounded_loads(result, source.allocation, side))
    return Axis(parts, titles, noun, _counted_loads(result, side))


def _divided(named: Labels, side: str) -> tuple[dict[Label, list[str]], list[str]]:
    """The labels that are written in several cells, with the texts of those."""
    titles = [named.table.heading(column) for column in named.table.columns_of(side)]
    return named.parts(), titles or [""] * named.at.shape[1]


def _in_order(source: Source, side: int, labels: list[Label]) -> list[Label]:
    """Where the input has no row or column for each, its order of first mention is chance."""
    layout = source.graph.table.layout if source.graph else "wide"
    if not source.reading or layout == "wide" or (layout, side) == ("choices", 0):
        return labels
    places = {}
    if listed := source.reading.sides.get(SIDES[side]):
        places = {label: place for place, label in enumerate(listed.labels)}
    elif source.allocation and (times := source.allocation.sides[side].times):
        timed = (source.allocation.labels(side)[vertex] for vertex in times.vertices)
        places = dict(zip(timed, times.starts, strict=True))
    return sorted(labels, key=lambda label: (label not in places, places.get(label, 0)))


def _title(table: Table | None) -> str:
    """A short text that has the first row to itself, above the headings."""
    if table is None or not table.heading_rows or table.rows[0] >= table.heading_rows[0]:
        return ""
    texts = [text_of(table.cell(table.rows[0], column)) for column in table.filled(table.rows[0])]
    title = " ".join(texts[0].split())
    return title if len(texts) == 1 and len(title) <= _LONGEST_TITLE else ""


def _words(source: Source, result: Pairing, planned: list[Pair]) -> list[str]:
    """For each planned pair: its cell as written, which choice it is, its weight, or a mark."""
    graph, weights = source.graph, _weights(source, result, planned)
    ranked = source.request.ranked_pairs() if source.request else None
    ranks = {(left, right): rank for left, right, rank in ranked or ()}
    # Several choices in one cell need not be in order, unless their ranks counted.
    if graph and graph.ranks is not None and (weights or graph.table.columns_of("choice")[1:]):
        ranks = ranks or dict(zip(graph.pairs(), graph.ranks.tolist(), strict=True))
    if ranks:
        return [_ordinal(ranks[pair]) for pair in planned]
    texts = [] if graph else list(map(text_of, weights))
    if graph and graph.values is not None:
        written = graph.texts()
        texts = [written.get(pair, "") for pair in planned]
    spellings: dict[str, str] = {}  # So that x and X are counted as one word.
    words = {t: spellings.setdefault(t.casefold(), _word(t)) for t in dict.fromkeys(texts)}
    if not texts or sum(number_in(text) is None for text in words) > _MOST_WORDS:  # For the key.
        return [MARK] * len(planned)
    return [words[text] for text in texts]


def _other_words(table: Table | None) -> list[str]:
    """Those that the input has for a pair, planned or not. A planner may type them."""
    meanings = table.options.values if table else {}
    words = [word for word, meaning in meanings.items() if word and meaning not in (None, False)]
    return [_word(text_of(word)) for word in words[:_MOST_WORDS]]


def _word(text: str) -> str:
    return as_mark(" ".join(text.split())) if len(text) <= _LONGEST_WORD else MARK


def _weights(source: Source, result: Pairing, planned: list[Pair]) -> list[int | float]:
    """Of the planned pairs, or none if weights played no part."""
    request = source.allocation
    if request is None or request.weights is None:
        return [row[2] for row in result.pairs()] if "weight" in result.pair_columns else []
    left, right = request.labels(0), request.labels(1)
    ends = zip(request.edges.left.tolist(), request.edges.right.tolist(), strict=True)
    pairs = ((left[one], right[other]) for one, other in ends)
    weights = dict(zip(pairs, plain_numbers(request.weights), strict=True))
    return [weights[pair] for pair in planned]


def _ordinal(rank: int) -> str:
    ending = "th" if rank % 100 // 10 == 1 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{ending}"


def _changed(
    result: AllocationResult, cells: dict[Pair, Entry], form: Form, axes: list[Axis]
) -> Iterator[tuple[Pair, Entry]]:
    """Those who are gone have no cell, and are only in the summary."""
    now = {(one, other): count for one, other, count in result.allocation}
    lefts, rights = ({str(label): label for label in axis.parts} for axis in axes)
    for sign, rows in (-1, result.changes.added), (1, result.changes.removed):
        for one, other, by in rows:
            if str(one) not in lefts or str(other) not in rights:
                continue
            pair = lefts[str(one)], rights[str(other)]
            if pair not in now:
                yield pair, Entry(f"(dropped {by})" if form.has_amounts else "(dropped)", "dropped")
                continue
            was = now[pair] + sign * by
            change = f"was {was}" if was else "new"
            yield pair, Entry(f"{cells[pair].text} ({change})", "new")


def _bounded_loads(
    result: AllocationResult, request: AllocationRequest, side: int
) -> dict[Label, Entry]:
    rules, scale = request.sides[side], request.scale
    lacking: dict[Label, list[str]] = defaultdict(list)
    for shortage in result.shortages:
        for group, partner in (shortage.left_groups if side else shortage.right_groups) or ():
            lacking[partner].append(f"short of {group}")
    loads = {}
    vertices = {label: vertex for vertex, label in enumerate(request.labels(side))}
    for label, load in result.loads.right if side else result.loads.left:
        vertex = vertices[label]
        least, most = int(rules.minimums[vertex]), int(rules.maximums[vertex])
        if not load and rules.optional is not None and rules.optional[vertex]:
            loads[label] = Entry("closed", "load")
            continue
        missing = least - round(load * scale)
        notes = [f"short {amount(in_units(missing, scale))}"] if missing > 0 else []
        notes += lacking[label]
        text = ", ".join([f"{amount(load)} {_bounds(least, most, scale)}".strip(), *notes])
        loads[label] = Entry(text, "short" if notes else "load")
    return loads


def _bounds(least: int, most: int, scale: int) -> str:
    low, high = (amount(in_units(bound, scale)) for bound in (least, most))
    if least == most:
        return f"of {low}"
    if most >= UNLIMITED:
        return f"({low} or more)" if least else ""
    return f"({low} to {high})" if least else f"(up to {high})"


def _counted_loads(result: Pairing, side: int) -> dict[Label, Entry]:
    """For a problem without bounds. A left vertex that has no partner stands out."""
    labels = result.sides()[side]
    if group := getattr(result, "hall_certificate", None):
        mark = Entry("0, in demand" if side else "0, short", "short")
        marked = dict.fromkeys(group.neighbors if side else group.left, mark)
        return dict.fromkeys(labels, Entry("0", "load")) | marked
    counts = Counter(row[side] for row in result.pairs())
    return {
        label: Entry(f"{counts[label]:,}", "load" if side or counts[label] else "short")
        for label in labels
    }


def _key(form: Form, words: list[str]) -> str:
    """The reader takes from this which words are marks, so that "sick" does not pass for one."""
    if form.has_amounts:
        return f"{KEY}how many."
    distinct = list(dict.fromkeys(words))
    numbers = {word for word in distinct if number_in(word) is not None}
    ranks = set(filter(RANK.fullmatch, distinct))
    kinds = [f'"{word}"' for word in distinct if word not in numbers and word not in ranks]
    if numbers:
        kinds.append(ANY_NUMBER)
    if ranks:
        kinds.append("which choice it is")
    said = " or ".join(kinds) or f'"{MARK}"'
    return f"{KEY}{said}."
