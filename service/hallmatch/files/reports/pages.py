"""A report's sheets, laid out for A4: the grid, a list for each side, and the summary.

Widths are those of a digit in Arial of 10 points, and heights are in points.
"""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

from hallmatch.core.result import Label, Pairing
from hallmatch.files.reports.marks import ACROSS, DOWN, GRID_SHEET, LOADS
from hallmatch.files.reports.report import Axis, Entry, Report
from hallmatch.files.reports.summary import summary_of
from hallmatch.files.sheet import Area

_PORTRAIT, _LANDSCAPE = 94, 138
"""The width between the margins."""
_PORTRAIT_HEIGHT, _LANDSCAPE_HEIGHT = 745, 500
_LEAST_SCALE = 0.8
_PADDING, _BOLD = 1.2, 1.08
_LINE_POINTS, _DIGIT_POINTS = 13, 5.6
_LONGEST_UPRIGHT = 32
_MOST_LINES = 20
_LOWEST_ROW, _ROOMY_ROW = 16, 28
_NAMES_WIDTH, _LOAD_WIDTH, _NARROWEST, _EVEN_WIDTH, _WIDEST = 36, 15, 4.5, 13, 24
_EMPTY = Entry("", "empty")
_SHEET_NAME = re.compile(r"[\w -]{1,24}")


class Paper(NamedTuple):
    is_landscape: bool = False
    scale: float = 1
    breaks: tuple[int, ...] = ()
    """The columns that start a further page."""


class Page(NamedTuple):
    """A sheet, with all that it needs to be printed."""

    name: str
    widths: list[float]
    rows: Iterable[Sequence[Entry]]
    frozen: tuple[int, int]
    """So many rows and columns stay in view, and repeat on each page."""
    paper: Paper
    merged: Sequence[Area] = ()
    row_height: int = _LOWEST_ROW
    """The least."""


def pages_of(result: Pairing, report: Report) -> list[Page]:
    names = [_list_name(report, side) for side in (0, 1)]
    if names[0].casefold() == names[1].casefold():
        names = [_plain_list_name(report, side) for side in (0, 1)]
    lists = [_list(report, side, names[side]) for side in (0, 1)]
    return [_grid(report), *lists, _summary(result, report)]


def grid_rows(report: Report, is_upright: bool = False) -> Iterator[list[Entry]]:
    """`is_upright` turns the lowest headings by a right angle."""
    side = report.form.row_side
    down, across = report.axes[side], report.axes[1 - side]
    headings, depth = _headings(across), len(across.titles)
    for level in range(depth):
        style = "upright" if is_upright and level == depth - 1 else "heading"
        yield [
            *(Entry(title if level == depth - 1 else "", "title") for title in down.titles),
            Entry(DOWN if level else LOADS, "heading"),
            *(Entry(parts[level], style) for parts in headings),
        ]
    yield [
        *(Entry(ACROSS if n else LOADS, "title") for n in range(len(down.titles))),
        Entry(report.form.crossing(report.size), "load"),
        *(report.loads[1 - side][label] for label in across.parts),
    ]
    for label, parts in down.parts.items():
        pairs = ((other, label) if side else (label, other) for other in across.parts)
        yield [
            *(Entry(text, "name") for text in parts),
            report.loads[side][label],
            *(report.cells.get(pair, _EMPTY) for pair in pairs),
        ]
    yield []
    yield [Entry(report.key, "note")]


def _headings(axis: Axis) -> list[list[str]]:
    """Blanks come last, since one above a heading would be read as part of a span."""
    return [sorted(parts, key=lambda text: not text) for parts in axis.parts.values()]


def _grid(report: Report) -> Page:
    side = report.form.row_side
    down, across = report.axes[side], report.axes[1 - side]
    headings, depth, first = _headings(across), len(across.titles), len(down.titles) + 1
    names = [
        _column_width([title, LOADS, *(p[n] for p in down.parts.values())], 1, _NAMES_WIDTH)
        for n, title in enumerate(down.titles)
    ]
    names = [width * min(1, _NAMES_WIDTH / sum(names)) for width in names]
    loads = [load.text.partition(", ")[0] for load in report.loads[side].values()]
    names.append(
        _column_width([LOADS, report.form.crossing(0).split()[-1], *loads], 1, _LOAD_WIDTH)
    )
    spans = [_spans(headings, level, depth) for level in range(depth)]
    starts, key_row = [start for start, _ in spans[0]], depth + len(down.parts) + 2
    widths = _column_widths(report, headings, spans)
    lines = key_row + 6  # Headings that wrap, and the key, take a few more.
    paper = _paper(sum(names), widths, starts, lines)
    longest = max((_width_of(parts[-1]) for parts in headings), default=0)
    is_upright = False
    if paper.breaks and longest <= _LONGEST_UPRIGHT:
        narrow = _column_widths(report, headings, spans[:-1])
        more_lines = lines + int(longest * _DIGIT_POINTS / _LOWEST_ROW) - 2
        other = _paper(sum(names), narrow, starts, more_lines)
        if _page_count(other, more_lines) < _page_count(paper, lines):
            is_upright, widths, paper, lines = True, narrow, other, more_lines
    merged = [
        Area(level, first + start, level, first + end - 1)
        for level in range(depth)
        for start, end in _spans(headings, level, depth, paper.breaks)
        if end - start > 1
    ]
    merged.append(Area(key_row, 0, key_row, first - 1))
    row_height = int(max(min(_height(paper) / (lines - 2), _ROOMY_ROW), _LOWEST_ROW))
    paper = paper._replace(breaks=tuple(first + column for column in paper.breaks))
    rows = grid_rows(report, is_upright)
    return Page(GRID_SHEET, names + widths, rows, (depth + 1, first), paper, merged, row_height)


def _spans(
    headings: list[list[str]], level: int, depth: int, breaks: Iterable[int] = ()
) -> list[tuple[int, int]]:
    """The first column of each heading of a level, and the one after its last."""
    keys = [tuple(parts[: level + 1]) for parts in headings]
    starts = {
        n
        for n, key in enumerate(keys)
        if not n or level == depth - 1 or not key[-1] or key != keys[n - 1]
    }
    return list(pairwise([*sorted({*starts, *breaks}), len(headings)]))


def _column_widths(
    report: Report, headings: list[list[str]], spans: list[list[tuple[int, int]]]
) -> list[float]:
    side = 1 - report.form.row_side
    texts: dict[Label, set[str]] = defaultdict(set)
    for pair, cell in report.cells.items():
        texts[pair[side]].add(cell.text)
    widths = [
        max(
            (_column_width(texts[label], 1, _EVEN_WIDTH) - _PADDING) / _BOLD + _PADDING,
            _column_width([report.loads[side][label].text], 3, _WIDEST),
        )
        for label in report.axes[side].parts
    ]
    for level, found in enumerate(spans):
        for start, end in found:
            share = _column_width([headings[start][level]], 3, _WIDEST * (end - start))
            widths[start:end] = (max(width, share / (end - start)) for width in widths[start:end])
    return [max(width, _NARROWEST) for width in widths]


def _paper(repeated: float, widths: list[float], starts: list[int], rows: int) -> Paper:
    """The way round that takes fewer pages, with the largest type that takes no more."""
    papers = []
    for is_landscape, room in (False, _PORTRAIT), (True, _LANDSCAPE):
        for percent in range(100, round(100 * _LEAST_SCALE) - 1, -1):
            breaks = _breaks(widths, starts, room * 100 / percent - repeated)
            widest = max(sum(widths[a:b]) for a, b in pairwise([0, *breaks, len(widths)]))
            scale = min(percent / 100, room / (repeated + widest))
            papers.append(Paper(is_landscape, scale, breaks))
    return min(papers, key=lambda paper: (_page_count(paper, rows), -paper.scale))


def _page_count(paper: Paper, rows: int) -> int:
    return (len(paper.breaks) + 1) * math.ceil(rows * _LOWEST_ROW / _height(paper))


def _height(paper: Paper) -> float:
    return (_LANDSCAPE_HEIGHT if paper.is_landscape else _PORTRAIT_HEIGHT) / paper.scale


def _breaks(widths: list[float], starts: list[int], room: float) -> tuple[int, ...]:
    """The columns that start a page. Where they can, those are among `starts`."""
    breaks, used = [], 0.0
    for start, end in pairwise([*starts, len(widths)]):
        span = sum(widths[start:end])
        for column in range(start, end):
            if used and used + (span if column == start else widths[column]) > room:
                breaks.append(column)
                used = 0
            used += widths[column]
    return tuple(breaks)


def _noun(report: Report, side: int) -> str:
    """What the input calls those of a side, if it says."""
    titled = " ".join(filter(None, report.axes[side].titles))
    return titled or ("Choice" if report.is_choices and side == 1 else "")


def _list_name(report: Report, side: int) -> str:
    noun = _noun(report, side)
    if _SHEET_NAME.fullmatch(noun) and len(report.axes[side].titles) == 1:
        return f"By {noun}"
    return _plain_list_name(report, side)


def _plain_list_name(report: Report, side: int) -> str:
    return "By row" if side == report.form.row_side else "By column"


def _list(report: Report, side: int, name: str) -> Page:
    """Each one's partners stand side by side. A further row repeats the name, for a new page."""
    own, others = (
        {label: " ".join(filter(None, parts)) for label, parts in report.axes[n].parts.items()}
        for n in (side, 1 - side)
    )
    places = {label: place for place, label in enumerate(others)}
    has_words = report.form.has_amounts or len({cell.text for cell in report.cells.values()}) > 1
    partners: dict[Label, list[Entry]] = defaultdict(list)
    for pair in sorted(report.cells, key=lambda pair: places[pair[1 - side]]):
        cell, other = report.cells[pair], others[pair[1 - side]]
        text = f"{other}: {cell.text}" if has_words or cell.style != "planned" else other
        partners[pair[side]].append(Entry(text, "name" if cell.style == "planned" else cell.style))

    titles = [_noun(report, side) or "Name", LOADS, _noun(report, 1 - side) or "With"]
    if titles[2] == titles[0]:
        titles[2] = "With"
    widths = [
        _column_width([titles[0], *own.values()], 1, 31),
        _column_width([LOADS, *(load.text for load in report.loads[side].values())], 1, 17),
    ]
    texts = (entry.text for entries in partners.values() for entry in entries)
    width = _column_width([titles[2], "(none)", *texts], 1, 40)
    fitting = int((_PORTRAIT / _LEAST_SCALE - sum(widths)) / width)
    count = max(min(fitting, max(map(len, partners.values()), default=1)), 1)
    widths += [width] * count

    def rows() -> Iterator[Sequence[Entry]]:
        yield [Entry(title, "title") for title in titles + [""] * (count - 1)]
        for label, text in own.items():
            opening = [Entry(text, "owner"), report.loads[side][label]]
            entries = partners[label] or [Entry("(none)", "name")]
            for start in range(0, len(entries), count):
                yield [*opening, *entries[start : start + count]]
                opening = [Entry(text, "again"), Entry("", "again")]

    return Page(name, widths, rows(), (1, 0), Paper(scale=min(1, _PORTRAIT / sum(widths))))


def _summary(result: Pairing, report: Report) -> Page:
    lines = ([Entry(a, "owner"), Entry(b, "name")] for a, b in summary_of(result, report))
    heading = [Entry("Summary", "title"), Entry(report.title, "title")]
    return Page("Summary", [16, _PORTRAIT - 16], chain([heading], lines), (1, 0), Paper())


def _column_width(texts: Iterable[str], lines: int, most: float) -> float:
    """Enough to have each text in so many lines with no word divided, as far as `most` allows."""
    width = least = 0.0
    for text in set(texts):
        whole = _width_of(text)
        width = max(width, whole / lines, *map(_width_of, text.split()))
        least = max(least, whole / _MOST_LINES)
    return max(min(width + _PADDING, most), least + _PADDING)


@lru_cache(4096)
def height_of(entry: Entry, width: float) -> int:
    """Of a text that wraps in a column of this width."""
    if entry.style == "upright":
        return math.ceil((_width_of(entry.text) + _PADDING) * _DIGIT_POINTS)
    room, count = max(width - _PADDING, 1) + 0.01, 0
    if entry.style == "planned":  # It is not bold.
        room *= _BOLD
    for paragraph in entry.text.split("\n"):
        used = math.inf
        for word in paragraph.split() or [""]:
            used += _width_of(f" {word}")
            if used > room:
                further, used = divmod(_width_of(word), room)
                count += 1 + int(further)
    return count * _LINE_POINTS + 3


def _width_of(text: str) -> float:
    return _BOLD * sum(map(_letter_width, text))


@lru_cache(4096)
def _letter_width(char: str) -> float:
    if char in " ijlftrI.,:;'!|()[]-/":
        return 0.58
    if char in "mwMW@%&":
        return 1.62
    if char.isascii():
        return 1.3 if char.isupper() else 1
    if unicodedata.combining(char):
        return 0
    if unicodedata.east_asian_width(char) in "WF":
        return 1.9
    return 1.4 if char.isupper() else 1.15
