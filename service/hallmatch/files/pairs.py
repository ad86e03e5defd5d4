"""A plan that comes as a table: `previous`, `pinned`, or an answer to verify.

It is a list of pairs, a report, or a grid of marks. It is read once the request's labels are known,
since they tell a heading from a pair, and what a cell stands for.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile
from typing import Any, NamedTuple, TypeAlias

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.files import spellings as marks
from hallmatch.files.formats.opening import File, open_sheets
from hallmatch.files.frames import Frame, sheet_of_frame
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Cell, CellError, Sheet, key_of, text_of
from hallmatch.files.spellings import Spellings
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.vocabulary import NO, PAIRS_OF_SIDES, RESERVED, TOTAL, YES

Row: TypeAlias = list[Any]
"""Left, right, and an amount if the table states one."""
Sides: TypeAlias = Sequence[Spellings]

_FIRST_FEW = 40
"""The rows and columns among which a grid's headings and names are looked for."""
_HEADINGS_OF_IDS = "hyperedge", "hyperedges", "id", "matching"
_ARROWS = marks.DOWN, marks.ACROSS, "?"  # The last is what a code page leaves of them.


@dataclass(frozen=True)
class PlanTable:
    """An opened table of pairs, whose texts keep their spaces."""

    sheet: Sheet

    def rows(self, left: list[Label], right: list[Label], budget: Budget) -> list[Row]:
        """As JSON would have them. What is no label of the request stays as it was written."""
        sheet, sides = self.sheet, (Spellings(left), Spellings(right))
        grid = _report_grid(sheet) or _grid_of_marks(sheet, sides)
        found = list(_pairs_of_grid(sheet, grid, sides) if grid else _pairs_of_list(sheet, sides))
        budget.check(f"/{sheet.part}", edges=len(found))
        for side, spellings in enumerate(sides):
            restored = spellings.restored(sheet.part, {row[side] for row in found})
            for row in found:
                row[side] = restored.get(row[side], row[side])
            named = {row[side] for row in found}
            if sheet.part == "answer" and len(named) > 1 and not any(n in spellings for n in named):
                detail = (
                    f"This plan is for another table: it names {quote(found[0][side])} and "
                    f"{len(named) - 1:,} more, and none of them is in this one."
                )
                raise InvalidRequestError.at("/answer", detail)
        return found

    def ids(self, known: list[Label]) -> list[Label]:
        """Of hyperedges, which stand in one column."""
        lines = [[cell for cell in row if text_of(cell)] for row in self.sheet.rows]
        if any(len(line) > 1 for line in lines):
            detail = "The answer is one column of hyperedges' ids."
            raise InvalidRequestError.at(f"/{self.sheet.part}", detail)
        spellings, cells = Spellings(known), [line[0] for line in lines if line]
        is_heading = cells and key_of(cells[0]) in _HEADINGS_OF_IDS and cells[0] not in spellings
        if is_heading or self.sheet.keeps_labels:
            del cells[:1]
        return list(map(spellings.label, cells))


def read_pairs(part: str, source: File | Frame, budget: Budget) -> PlanTable:
    """Of a report's sheets only the grid is read, and of an answer's only the rows."""
    if isinstance(source, Frame):
        return PlanTable(sheet_of_frame(source, has_left_column=True, part=part))
    sheets, read_as = open_sheets(part, source, TableOptions(), budget, trims=False)
    reports = list(filter(_crossing, sheets))
    named = [sheet for sheet in sheets if sheet.name in (marks.ANSWER_SHEET, marks.GRID_SHEET)]
    sheet, *others = [sheet for sheet in named if sheet in reports] or reports or named or sheets
    if others:
        names = ", ".join(quote(one.name) for one in [sheet, *others[:20]])
        detail = f"Several sheets could hold the pairs: {names}. Send a workbook with only one."
        raise InvalidRequestError.at(f"/{part}", detail)
    if read_as.format == "csv":
        sheet = replace(sheet, cells=[cell and marks.unescaped(str(cell)) for cell in sheet.cells])
    return PlanTable(sheet)


def _pairs_of_list(sheet: Sheet, sides: Sides) -> Iterator[Row]:
    """Rows that lack a side, such as a title or those of shortages, are no pairs."""
    rows = [n for n, row in enumerate(sheet.rows) if len(row) - row.count(None) > 1]
    if not rows and (sheet.grid != 0).sum() <= 1:
        return
    columns = _named_columns(sheet.rows[rows[0]]) if rows else []
    has_headings = bool(columns)
    if not columns:
        columns = [n for n in range(sheet.width) if any(text_of(sheet.rows[r][n]) for r in rows)]
        if len(columns) not in (2, 3):
            detail = (
                "This table is no plan for these names. A plan is a report or an answer of ours, "
                "a grid of marks, or a table with the columns left, right and perhaps amount."
            )
            raise InvalidRequestError.at(f"/{sheet.part}", detail)
        one, other = ([sheet.rows[row][column] for row in rows] for column in columns[:2])
        as_written = _known(one, sides[0]) + _known(other, sides[1])
        if _known(other, sides[0]) + _known(one, sides[1]) > as_written:
            columns[:2], one, other = columns[1::-1], other, one
        # A heading is no label of the request, does not recur, and has no amount beside it.
        is_pair = one[0] in sides[0] or other[0] in sides[1]
        is_pair |= one[0] in one[1:] or other[0] in other[1:]
        is_pair |= any(number_in(sheet.rows[rows[0]][n]) is not None for n in columns[2:])
        has_headings = sheet.keeps_labels or not is_pair
    for row in rows[1:] if has_headings else rows:
        cells = [sheet.rows[row][column] for column in columns]
        for column, cell in zip(columns, cells, strict=True):
            if isinstance(cell, CellError):
                raise _unclear(sheet, row, column, "is an error. Mend it")
        if not all(text_of(cells[side]) or cells[side] in sides[side] for side in (0, 1)):
            continue
        pair: Row = [sides[0].label(cells[0]), sides[1].label(cells[1])]
        if len(cells) == 3 and text_of(cells[2]):
            pair.append(_plain_amount(cells[2]))
            if pair[2] is None:
                raise _unclear(sheet, row, columns[2], "is no amount. Type a number")
        yield pair


def _named_columns(headings: list[Cell]) -> list[int]:
    """Those of left, right and any amount, if the headings name the sides."""
    keys = list(map(key_of, headings))
    for sides in PAIRS_OF_SIDES:
        if set(sides) <= set(keys):
            return [keys.index(name) for name in (*sides, "amount") if name in keys]
    return []


def _known(cells: Iterable[Cell], spellings: Spellings) -> int:
    """How many of the request's labels are among some cells."""
    return sum(cell in spellings for cell in set(cells))


def _plain_amount(cell: Cell) -> int | float | None:
    number, word = number_in(cell), key_of(cell)
    if number is not None:
        return int(number) if number % 1 == 0 else number
    if word in YES:
        return 1
    return 0 if word in NO else None


class _Grid(NamedTuple):
    """Where a grid has its labels, and what its cells mean. All other lines hold pairs."""

    heading_rows: list[int]
    name_columns: list[int]
    row_side: int
    amount_in: Callable[[Cell], int | float | None]
    """None if a cell is unclear."""
    advice: str
    skipped_rows: list[int]
    skipped_columns: list[int]


def _grid_of_marks(sheet: Sheet, sides: Sides) -> _Grid | None:
    """If up to three rows have the labels of one side, and the first columns those of the other."""
    filled = [n for n, row in enumerate(sheet.rows[:_FIRST_FEW]) if row.count(None) < len(row)]
    if not filled or _named_columns(sheet.rows[filled[0]]):
        return None
    first = int(sheet.grid[filled].any(axis=0).argmax())
    columns = range(first + 1, min(first + _FIRST_FEW, sheet.width))
    for side, down, across in (0, sides[0], sides[1]), (1, sides[1], sides[0]):
        choices = [filled[top : top + depth] for top in range(len(filled)) for depth in (1, 2, 3)]
        counts = [_known(_headings(sheet, rows, columns, across), across) for rows in choices]
        top = choices[counts.index(max(counts))]
        body = [sheet.rows[row] for row in filled if row > top[-1]]
        ends = columns[:3]
        named = [_known((_joined(row[first:end], down) for row in body), down) for end in ends]
        if not max(counts) or not any(named):
            continue
        end, corner = ends[named.index(max(named))], sheet.rows[top[0]][first]
        is_list = corner in down or any(row[end] in across for row in body)
        if is_list and sheet.width - first <= 3 and corner is not None:
            return None
        headings = _headings(sheet, top, range(end, sheet.width), across)
        return _Grid(
            top,
            list(range(first, end)),
            side,
            _plain_amount,
            "is no mark or amount. Type x or a number",
            [row for row, cells in enumerate(sheet.rows) if _is_margin(cells[first], down)],
            [column for column, name in enumerate(headings, end) if _is_margin(name, across)],
        )
    return None


def _is_margin(heading: Cell, spellings: Spellings) -> bool:
    """A grid may keep the input's own, such as each one's maximum."""
    key = key_of(heading)
    return (key in RESERVED or bool(TOTAL.fullmatch(key))) and heading not in spellings


def _crossing(sheet: Sheet) -> tuple[int, int] | None:
    """The cell in which a report's row and column of loads cross."""
    top = sheet.rows[:_FIRST_FEW]
    columns = [column for row in top for column, cell in enumerate(row) if cell == marks.LOADS]
    for column in columns[:_FIRST_FEW]:
        for row, cell in enumerate(sheet.column(column)):
            if marks.CROSSING.fullmatch(str(cell)):
                return row, column
    return None


def _report_grid(sheet: Sheet) -> _Grid | None:
    key = " ".join(key_of(cell) for cell in sheet.cells if str(cell).startswith(marks.KEY))
    crossing = _crossing(sheet)
    if crossing is None and not key:
        return None
    if crossing is None or marks.LOADS not in sheet.rows[crossing[0]]:
        detail = (
            f"The report has lost {quote(marks.LOADS)} before its row or above its column of "
            'counts, or the cell where they cross, such as "9 pairs in all". Put it back: the '
            "counts may be outdated."
        )
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    row, column = crossing
    form = marks.Form.of(str(sheet.value(row, column)))
    advice = "a whole number" if form.has_amounts else marks.MARK
    return _Grid(
        _headed(sheet.column(column)),
        _headed(sheet.rows[row]),
        form.row_side,
        partial(marks.amount_in, has_amounts=form.has_amounts, key=key),
        f"is not what the report's key allows. Type {advice}",
        [row],
        [column],
    )


def _headed(loads: list[Cell]) -> list[int]:
    """Where a line of loads has its heading, and the arrows that continue it."""
    first = loads.index(marks.LOADS)
    further = [n for n in range(first + 1, len(loads)) if loads[n] is not None]
    return [first, *takewhile(lambda n: loads[n] in _ARROWS, further)]


def _pairs_of_grid(sheet: Sheet, grid: _Grid, sides: Sides) -> Iterator[Row]:
    down, across = sides[grid.row_side], sides[1 - grid.row_side]
    rows = sorted(set(range(sheet.height)) - {*grid.heading_rows, *grid.skipped_rows})
    columns = sorted(set(range(sheet.width)) - {*grid.name_columns, *grid.skipped_columns})
    headings = _headings(sheet, grid.heading_rows, columns, across)
    for row in rows:
        cells = sheet.rows[row]
        name = _joined([cells[column] for column in grid.name_columns], down)
        for column, heading in zip(columns, headings, strict=True):
            amount = 0 if cells[column] is None else grid.amount_in(cells[column])
            if amount == 0 or (row < grid.heading_rows[0] and None in (name, heading, amount)):
                continue  # Above the headings is a title, unless it is a whole row, moved up.
            if name is None:
                raise _unclear(sheet, row, column, "has no name in its row. Fill that in")
            if heading is None:
                raise _unclear(sheet, row, column, "has no heading above it. Fill that in")
            if amount is None:
                raise _unclear(sheet, row, column, grid.advice)
            pair: Row = [heading, name] if grid.row_side else [name, heading]
            yield pair if amount == 1 else [*pair, amount]


def _headings(
    sheet: Sheet, rows: list[int], columns: Iterable[int], spellings: Spellings
) -> list[Label | None]:
    """A merged heading that was saved as CSV leaves blanks above the headings that it spans."""
    headings = []
    before: list[Cell] = [None] * len(rows)
    for column in columns:
        parts = [sheet.rows[row][column] for row in rows]
        if parts.count(None) < len(parts):
            blanks = len(list(takewhile(lambda part: part is None, parts)))
            before = parts = before[:blanks] + parts[blanks:]
        headings.append(_joined(parts, spellings))
    return headings


def _joined(parts: list[Cell], spellings: Spellings) -> Label | None:
    """The label that some cells of a grid spell together, as a date and a session do."""
    filled = [marks.unspelled(part) for part in parts if text_of(part)]
    return spellings.label(*filled) if filled else None


def _unclear(sheet: Sheet, row: int, column: int, why: str) -> InvalidRequestError:
    return sheet.refusal((row, column), f"{why}, or clear the cell")
