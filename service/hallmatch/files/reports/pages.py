"""A report's sheets, laid out for A4: the grid, a list for each side, and the summary.

Widths are those of a digit in Arial of 10 points, and heights are in points.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from hallmatch.core.result import Label, Pairing
from hallmatch.files.reports.report import Report
from hallmatch.files.reports.rows import display_width
from hallmatch.files.reports.summary import summary_of
from hallmatch.files.reports.workbook import Entry, Page
from hallmatch.files.sheet import Area
from hallmatch.files.spellings import ACROSS, DOWN, GRID_SHEET, LOADS

_PORTRAIT, _LANDSCAPE = (94, 745), (138, 500)
"""The width and the height between the margins."""
_LEAST_SCALE = 0.8
_PADDING, _LINE_POINTS, _DIGIT_POINTS, _HIGHEST_ROW = 1.4, 13, 5.6, 409
_NARROWEST, _WIDEST, _WIDEST_NAMES, _LONGEST_UPRIGHT = 3.2, 20, 32, 36
_OF_A_CHANGE = 7.5
"""The width of "(new)" under its mark, or of "(dropped)" in small type."""


def pages_of(result: Pairing, report: Report) -> list[Page]:
    plain = ["By row", "By column"][:: -1 if report.form.row_side else 1]
    names = [
        f"By {axis.noun}" if re.fullmatch(r"[\w -]{1,24}", axis.noun) else other
        for axis, other in zip(report.axes, plain, strict=True)
    ]
    if names[0].casefold() == names[1].casefold():
        names = plain
    summary = [[Entry("Summary", "title"), Entry(report.title, "title")]]
    summary += [[Entry(a, "owner"), Entry(b, "name")] for a, b in summary_of(result, report)]
    return [
        _grid(report),
        *(_fitted(_list(report, side, names[side])) for side in (0, 1)),
        _fitted(Page("Summary", summary, [16, _PORTRAIT[0] - 16])),
    ]


def grid_rows(report: Report) -> list[list[Entry]]:
    """The headings, the row of loads, a row for each name, and the key. All are equally long."""
    side, blank = report.form.row_side, Entry("", "empty")
    down, across = report.axes[side], report.axes[1 - side]
    # Blanks come last, since one above a heading would be read as part of a span.
    headings = [sorted(parts, key=lambda text: not text) for parts in across.parts.values()]
    rows = []
    for level in range(len(across.titles)):
        is_lowest = level == len(across.titles) - 1
        row = [Entry(title if is_lowest else "", "title") for title in down.titles]
        row.append(Entry(DOWN if level else LOADS, "heading"))
        rows.append(row + [Entry(parts[level], "heading") for parts in headings])
    row = [Entry(ACROSS if n else LOADS, "title") for n in range(len(down.titles))]
    row.append(Entry(report.form.crossing(report.size), "load"))
    rows.append(row + [across.loads[label] for label in across.parts])
    for label, parts in down.parts.items():
        pairs = ((other, label) if side else (label, other) for other in across.parts)
        row = [*(Entry(text, "name") for text in parts), down.loads[label]]
        rows.append(row + [report.cells.get(pair, blank) for pair in pairs])
    empty = [Entry("", "note")] * len(rows[0])
    return [*rows, empty, [Entry(report.key, "note"), *empty[1:]]]


def _grid(report: Report) -> Page:
    """The columns of pairs are equally wide. Their headings stand upright if that saves a page."""
    rows, side = grid_rows(report), report.form.row_side
    depth, first = len(report.axes[1 - side].titles), len(report.axes[side].titles) + 1
    count = len(rows[0]) - first
    named = [*rows[:depth], *rows[depth + 1 : -2]]
    margin = [
        _column_width((row[n] for row in named), _WIDEST_NAMES / (first - 1))
        for n in range(first - 1)
    ]
    margin.append(_column_width((row[first - 1] for row in named), 16))
    room = _LANDSCAPE[0] / _LEAST_SCALE - sum(margin)

    spans = [_spans(rows[: level + 1], first) for level in range(depth - 1)]
    planned = [cell for cell in report.cells.values() if cell.style == "planned"]
    narrow = max(_NARROWEST, _column_width(planned, 12))
    if len(planned) < len(report.cells):
        narrow = max(narrow, _OF_A_CHANGE)
    for level, found in enumerate(spans):
        narrow = max([narrow, *(_wrapped_width([rows[level][a]]) / (b - a) for a, b in found)])
    lowest = [*rows[depth - 1][first:], *rows[depth][first:]]
    roomy = min(_column_width(lowest, _WIDEST), (_PORTRAIT[0] - sum(margin)) / max(count, 1))
    flat = max(narrow, roomy, _wrapped_width(lowest))
    starts = [start for start, _ in spans[0]] if spans else range(first, first + count)
    width, breaks = flat, _breaks(starts, first + count, int(room / flat))
    fewer = _breaks(starts, first + count, int(room / narrow))
    if len(fewer) < len(breaks) and all(_width(text) <= _LONGEST_UPRIGHT for text, _ in lowest):
        width, breaks = narrow, fewer
        for row in rows[depth - 1 : depth + 1]:
            row[first:] = [Entry(text, f"upright {style}") for text, style in row[first:]]

    merged = [
        Area(level, start, level, end - 1)
        for level in range(depth - 1)
        for start, end in _spans(rows[: level + 1], first, breaks)
        if end - start > 1
    ]
    ends = [first, *breaks, first + count]
    merged.append(Area(len(rows) - 1, 0, len(rows) - 1, first - 1))
    page_width = sum(margin) + width * max(end - start for start, end in pairwise(ends))
    is_landscape = page_width > _PORTRAIT[0] / _LEAST_SCALE
    widths, frozen = margin + [width] * count, (depth + 1, first)
    page = Page(GRID_SHEET, rows, widths, (), frozen, merged, is_landscape, breaks=breaks)
    return _fitted(page, page_width)


def _spans(
    rows: list[list[Entry]], first: int, breaks: Sequence[int] = ()
) -> list[tuple[int, int]]:
    """For each heading in the last of some rows, its first column and the one after its last."""
    columns = list(zip(*rows, strict=True))
    starts = [
        n
        for n in range(first, len(columns))
        if n == first or n in breaks or columns[n] != columns[n - 1] or not columns[n][-1].text
    ]
    return list(pairwise([*starts, len(columns)]))


def _breaks(starts: Sequence[int], end: int, most: int) -> list[int]:
    """The columns that start further pages of at most so many, among `starts` where they can be."""

    def greedily(size: int) -> list[int]:
        found = list(starts[:1])
        while found and found[-1] + size < end:
            reach = range(found[-1] + 1, found[-1] + size + 1)
            found.append(max(allowed.intersection(reach), default=reach[-1]))
        return found[1:]

    allowed = set(starts)
    return min(
        (greedily(size) for size in range(1, most + 1)), key=len
    )  # The first is the evenest.


def _list(report: Report, side: int, name: str) -> Page:
    """Each one's partners stand side by side. A further row repeats the name, for a new page."""
    own, others = report.axes[side], report.axes[1 - side]
    places = {label: place for place, label in enumerate(others.parts)}
    has_words = report.form.has_amounts or len(set(report.words)) > 1
    partners: dict[Label, list[Entry]] = defaultdict(list)
    for pair in sorted(report.cells, key=lambda pair: places[pair[1 - side]]):
        (word, style), other = report.cells[pair], others.name(pair[1 - side])
        text = f"{other}: {word}" if has_words or style != "planned" else other
        partners[pair[side]].append(Entry(text, "name" if style == "planned" else style))

    titles = own.noun or "Name", LOADS, others.noun if others.noun not in ("", own.noun) else "With"
    heading, nobody = [Entry(title, "title") for title in titles], Entry("(none)", "name")
    owners = {label: Entry(own.name(label), "owner") for label in own.parts}
    entries = [entry for listed in partners.values() for entry in listed]
    widths = [
        _column_width([heading[0], *owners.values()], _WIDEST_NAMES),
        _column_width([heading[1], *own.loads.values()], _WIDEST),
        _column_width([heading[2], nobody, *entries], 40),
    ]
    fitting = int((_PORTRAIT[0] / _LEAST_SCALE - widths[0] - widths[1]) / widths[2])
    count = max(min(fitting, max(map(len, partners.values()), default=1)), 1)
    rows = [heading + [Entry("", "title")] * (count - 1)]
    for label, owner in owners.items():
        opening, listed = [owner, own.loads[label]], partners[label] or [nobody]
        for start in range(0, len(listed), count):
            cells = listed[start : start + count]
            rows.append(opening + cells + [Entry("", "name")] * (count - len(cells)))
            opening = [Entry(owner.text, "again"), Entry("", "again")]
    return Page(name, rows, widths + widths[2:] * (count - 1))


def _fitted(page: Page, width: float = 0) -> Page:
    """With rows as high as their text, and in the largest type that takes no more pages.

    `width` is that of its widest printed page, if it has several across.
    """
    widths = {(a.top, a.left): sum(page.widths[a.left : a.right + 1]) for a in page.merged}
    widths |= {(a.top, n): math.inf for a in page.merged for n in range(a.left + 1, a.right + 1)}
    heights = [
        max(
            _height(entry, widths.get((number, column), page.widths[column]))
            for column, entry in enumerate(row)
            if isinstance(entry, Entry) and (entry.text or not column)
        )
        for number, row in enumerate(page.rows)
    ]
    paper_width, paper_height = _LANDSCAPE if page.is_landscape else _PORTRAIT
    top = sum(heights[: page.frozen[0]])
    body = sum(heights) - top
    down = math.ceil(body / max(paper_height / _LEAST_SCALE - top, 1)) or 1
    needed = top + body / down + _LINE_POINTS * min(down, 2)  # A page cannot break within a row.
    scale = min(1, paper_width / (width or sum(page.widths)), paper_height / needed)
    return page._replace(heights=heights, scale=max(scale, _LEAST_SCALE))


def _column_width(entries: Iterable[Entry], most: float) -> float:
    """Enough to have each text in one line, as far as `most` allows."""
    return min(max(map(_width, {entry.text for entry in entries}), default=0) + _PADDING, most)


def _wrapped_width(entries: Iterable[Entry]) -> float:
    """Enough to have each text in about three lines, with no word divided."""
    texts = {entry.text for entry in entries}
    widths = [_width(text) / 3 for text in texts] + [_width(w) for t in texts for w in t.split()]
    return min(max(widths, default=0) + _PADDING, _WIDEST)


@lru_cache(4096)
def _height(entry: Entry, width: float) -> float:
    """Of a text that wraps in a column of this width."""
    if entry.style.startswith("upright"):
        return (_width(entry.text) + _PADDING) * _DIGIT_POINTS
    room, lines = width - _PADDING + 0.01, 0
    for paragraph in entry.text.split("\n"):
        lines, used = lines + 1, -_width(" ")
        for word in paragraph.split():
            if used > 0 and used + _width(f" {word}") > room:
                lines, used = lines + 1, -_width(" ")
            further, used = divmod(used + _width(f" {word}"), room)
            lines += int(further)
    return min(lines * _LINE_POINTS + 4, _HIGHEST_ROW)


def _width(text: str) -> float:
    """About that of bold type."""
    wide, thin = sum(c.isupper() or c in "mw" for c in text), sum(c in " ijlft.,:()-" for c in text)
    return 1.05 * display_width(text) + 0.45 * (wide - thin)
