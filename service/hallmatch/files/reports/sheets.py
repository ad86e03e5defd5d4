"""A report's sheets: the grid, the lists of each side, and the summary."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

from hallmatch.files.reports.fitting import PORTRAIT, Pages, column_width, paged
from hallmatch.files.reports.own_words import Axis
from hallmatch.files.reports.report import Cell, Report
from hallmatch.files.reports.summary import summary_of
from hallmatch.files.sheet import Area
from hallmatch.files.tables.report_marks import ACROSS, DOWN, GRID_SHEET, LOADS, MARK

_EMPTY = Cell("", "empty")
_NAMES_WIDTH, _LOAD_WIDTH, _NARROWEST, _EVEN_WIDTH, _WIDEST = 36, 15, 4.5, 13, 24
_SHEET_NAME = re.compile(r"[\w -]{1,24}")


class Page(NamedTuple):
    """A sheet, with all that it needs to be printed."""

    name: str
    widths: list[float]
    rows: Iterable[Sequence[Cell]]
    frozen: tuple[int, int]
    """So many rows and columns stay in view, and repeat on each page."""
    pages: Pages
    merged: Sequence[Area] = ()


def grid_rows(report: Report) -> Iterator[list[Cell]]:
    side = report.form.row_side
    down, across = report.axes[side], report.axes[1 - side]
    headings, depth = _headings(across), len(across.titles)
    for level in range(depth):
        corner = [title * (level == depth - 1) for title in down.titles]
        yield [
            *(Cell(text, "title") for text in corner),
            Cell(DOWN if level else LOADS, "heading"),
            *(Cell(parts[level], "heading") for parts in headings),
        ]
    yield [
        *(Cell(ACROSS if n else LOADS, "title") for n in range(len(down.titles))),
        Cell(report.form.crossing(report.size), "load"),
        *(report.loads[1 - side][label] for label in across.parts),
    ]
    for label, parts in down.parts.items():
        pairs = ((other, label) if side else (label, other) for other in across.parts)
        yield [
            *(Cell(text, "name") for text in parts),
            report.loads[side][label],
            *(report.cells.get(pair, _EMPTY) for pair in pairs),
        ]
    yield []
    yield [Cell(report.key, "note")]


def _headings(axis: Axis) -> list[list[str]]:
    """Blanks come last, since one above a heading would be read as part of a span."""
    return [sorted(parts, key=lambda text: not text) for parts in axis.parts.values()]


def sheets_of(result: Any, report: Report) -> list[Page]:
    names = [_list_name(report, side) for side in (0, 1)]
    if names[0].casefold() == names[1].casefold():
        names = ["By row", "By column"][:: -1 if report.form.row_side else 1]
    return [_grid(report), *(_lists(report, n, names[n]) for n in (0, 1)), _summary(result, report)]


def _grid(report: Report) -> Page:
    side = report.form.row_side
    down, across = report.axes[side], report.axes[1 - side]
    headings, depth, first = _headings(across), len(across.titles), len(down.titles) + 1
    names = [
        column_width([title, LOADS, *(p[n] for p in down.parts.values())], 1, _NAMES_WIDTH)
        for n, title in enumerate(down.titles)
    ]
    names = [width * min(1, _NAMES_WIDTH / sum(names)) for width in names]
    loads = (load.text.partition(", ")[0] for load in report.loads[side].values())
    names.append(column_width([LOADS, "altogether" * side, *loads], 1, _LOAD_WIDTH))
    spans = [_spans(headings, level, depth) for level in range(depth)]
    widths = _column_widths(report, headings, spans)
    pages = paged(sum(names), widths, [start for start, _ in spans[0]])
    merged = [
        Area(level, first + start, level, first + end - 1)
        for level in range(depth)
        for start, end in _spans(headings, level, depth, pages.breaks)
        if end - start > 1
    ]
    key_row = depth + len(down.parts) + 2
    merged.append(Area(key_row, 0, key_row, first - 1))
    pages = pages._replace(breaks=tuple(first + column for column in pages.breaks))
    return Page(GRID_SHEET, names + widths, grid_rows(report), (depth + 1, first), pages, merged)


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
    texts, loads = defaultdict[Any, set[str]](set), report.loads[side]
    for pair, cell in report.cells.items():
        texts[pair[side]].add(cell.text)
    widths = [
        max(
            column_width(texts[label], 1, _EVEN_WIDTH),
            column_width([loads[label].text], 3, _WIDEST),
        )
        for label in report.axes[side].parts
    ]
    for level, found in enumerate(spans):
        for start, end in found:
            share = column_width([headings[start][level]], 3, _WIDEST * (end - start))
            widths[start:end] = (max(width, share / (end - start)) for width in widths[start:end])
    even = max([_NARROWEST, *(width for width in widths if width <= _EVEN_WIDTH)])
    return [max(width, even) for width in widths]


def _noun(report: Report, side: int) -> str:
    """What the input calls those of a side, if it says."""
    titles = report.axes[side].titles
    return " ".join(filter(None, titles)) or "Choice" * (report.is_choices and side == 1)


def _list_name(report: Report, side: int) -> str:
    if _SHEET_NAME.fullmatch(noun := _noun(report, side)) and len(report.axes[side].titles) == 1:
        return f"By {noun}"
    return "By row" if side == report.form.row_side else "By column"


def _lists(report: Report, side: int, name: str) -> Page:
    """Each row repeats its owner's name, so that a list may run over a page."""
    own, others = (
        {label: " ".join(filter(None, parts)) for label, parts in report.axes[n].parts.items()}
        for n in (side, 1 - side)
    )
    places, partners = {label: n for n, label in enumerate(others)}, defaultdict(list)
    for pair, cell in report.cells.items():
        partners[pair[side]].append((pair[1 - side], cell))
    words = {cell.text for cell in report.cells.values()}
    detail = "Amount" if report.form.has_amounts else "Choice" if report.is_choices else "As marked"
    titles = [_noun(report, side) or "Name", LOADS, _noun(report, 1 - side) or "With", detail]
    if titles[2] == titles[0]:
        titles[2] = "With"
    if titles[2] == detail or titles[0] == detail:
        titles[3] = "Which"
    count = 3 if words <= {MARK} else 4

    def rows() -> Iterator[Sequence[Cell]]:
        yield [Cell(title, "title") for title in titles[:count]]
        for label, text in own.items():
            opening = [Cell(text, "owner"), report.loads[side][label]]
            found = sorted(partners[label], key=lambda each: places[each[0]])
            if not found:
                yield [*opening, Cell("(none)", "name"), _EMPTY][:count]
            for other, cell in found:
                style = "gone" if cell.style == "dropped" else "name"
                yield [*opening, Cell(others[other], style), cell][:count]
                opening = [Cell(text, "again"), Cell("", "again")]

    loads = {load.text for load in report.loads[side].values()}
    columns = zip(titles[:count], (own.values(), loads, others.values(), words), strict=False)
    widths = [
        column_width([title, *texts], 1, most)
        for (title, texts), most in zip(columns, (31, 17, 31, 15), strict=False)
    ]
    return Page(name, widths, rows(), (1, 0), Pages(scale=min(1, PORTRAIT / sum(widths))))


def _summary(result: Any, report: Report) -> Page:
    lines = ([Cell(a, "owner"), Cell(b, "name")] for a, b in summary_of(result, report))
    heading = [Cell("Summary", "title"), Cell(report.title, "title")]
    return Page("Summary", [16, PORTRAIT - 16], chain([heading], lines), (1, 0), Pages())
