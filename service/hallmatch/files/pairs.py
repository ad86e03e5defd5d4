"""A plan that comes as a table: `previous`, `pinned`, or an answer to verify.

It is a list of pairs, a report, or a grid of marks. It is read once the request's labels are known,
since they tell a heading from a pair, and what a cell stands for.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Any, NamedTuple, TypeAlias

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.forms.entries import CellRules
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.files.formats.opening import File, open_sheets
from hallmatch.files.frames import Frame, sheet_of_frame
from hallmatch.files.options import TableOptions
from hallmatch.files.reports import marks
from hallmatch.files.sheet import Cell, CellError, Sheet, key_of, text_of
from hallmatch.files.spellings import Spellings
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.vocabulary import NO, PAIRS_OF_SIDES, RESERVED, TOTAL, YES

Row: TypeAlias = list[Any]
"""Left, right, and an amount if the table states one."""

_MOST_TOP_ROWS, _MOST_NAME_COLUMNS = 40, 3
_HEADINGS_OF_IDS = "hyperedge", "hyperedges", "id", "matching"
_ARROWS = marks.DOWN, marks.ACROSS, "?"  # The last is what a code page leaves of them.


class _Grid(NamedTuple):
    """Where a grid has its labels, and what its cells mean. All other lines hold pairs."""

    heading_rows: list[int]
    name_columns: list[int]
    row_side: int
    amount_in: Callable[[Cell], int | float | None]
    """None if a cell is unclear."""
    advice: str
    skipped_rows: Sequence[int] = ()
    skipped_columns: Sequence[int] = ()


@dataclass(frozen=True)
class PlanTable:
    """An opened table of pairs, whose texts are exactly as they were saved."""

    sheet: Sheet
    is_csv: bool = False

    def rows(self, left: list[Label], right: list[Label], budget: Budget) -> list[Row]:
        """As JSON would have them. What is no label of the request stays as it was written."""
        spellings = Spellings(left, self.is_csv), Spellings(right, self.is_csv)
        grid = _report_grid(self.sheet, self.is_csv) or _grid_of_marks(self.sheet, spellings)
        if grid:
            found = list(_pairs_of_grid(self.sheet, grid, spellings))
        else:
            found = list(_pairs_of_list(self.sheet, spellings))
        budget.check(f"/{self.sheet.part}", edges=len(found))
        for side in 0, 1:
            restored = spellings[side].restored(self.sheet.part, {row[side] for row in found})
            for row in found:
                row[side] = restored.get(row[side], row[side])
        return found

    def ids(self, known: list[Label]) -> list[Label]:
        """Of hyperedges, which stand in one column."""
        lines = [[cell for cell in row if text_of(cell)] for row in self.sheet.rows]
        if any(len(line) > 1 for line in lines):
            detail = "The answer is one column of hyperedges' ids."
            raise InvalidRequestError.at(f"/{self.sheet.part}", detail)
        spellings = Spellings(known, self.is_csv)
        cells = [line[0] for line in lines if line]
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
    own = [sheet for sheet in named if sheet in reports] or reports or named
    if len(own or sheets) > 1:
        names = ", ".join(quote(sheet.name) for sheet in (own or sheets)[:20])
        detail = f"Several sheets could hold the pairs: {names}. Send a workbook with only one."
        raise InvalidRequestError.at(f"/{part}", detail)
    return PlanTable((own or sheets)[0], read_as.format == "csv")


def rows_of_graph(graph: TableGraph) -> list[Row]:
    """The edges of a table that was read as a graph, with their numbers as amounts."""
    amounts = [1] * len(graph.rows)
    if graph.values is not None:
        cells = graph.values.weights(CellRules(weighted=False), graph.table.options)
        amounts = (cells.values * cells.is_edge).tolist()
    lefts, rights = ([end.labels[n] for n in end.numbers] for end in (graph.left, graph.right))
    rows = zip(lefts, rights, amounts, strict=True)
    return [[*pair] if amount == 1 else [*pair, amount] for *pair, amount in rows if amount]


def _pairs_of_list(sheet: Sheet, spellings: Sequence[Spellings]) -> Iterator[Row]:
    """Rows that lack a side, such as a title or those of shortages, are no pairs."""
    rows = [n for n, row in enumerate(sheet.rows) if len(row) - row.count(None) > 1]
    if not rows:
        if sum(cell is not None for row in sheet.rows for cell in row) > 1:
            raise _misshapen(sheet)
        return
    columns = _named_columns(sheet.rows[rows[0]])
    if columns:
        del rows[0]
    else:
        columns = [n for n in range(sheet.width) if any(text_of(sheet.rows[r][n]) for r in rows)]
        if len(columns) not in (2, 3):
            raise _misshapen(sheet)
        one, other = ([sheet.rows[row][column] for row in rows] for column in columns[:2])
        if _known(one, other, spellings[::-1]) > _known(one, other, spellings):
            columns[:2] = columns[1], columns[0]
        if sheet.keeps_labels or _is_heading(sheet, rows, columns, spellings):
            del rows[0]
    for row in rows:
        cells = [sheet.rows[row][column] for column in columns]
        for column, cell in zip(columns, cells, strict=True):
            if isinstance(cell, CellError):
                raise _unclear(sheet, row, column, "is an error. Mend it")
        if not all(text_of(cells[side]) or cells[side] in spellings[side] for side in (0, 1)):
            continue
        pair: Row = [spellings[0].label(cells[0]), spellings[1].label(cells[1])]
        if len(cells) == 3 and text_of(cells[2]):
            amount = _plain_amount(cells[2])
            if amount is None:
                raise _unclear(sheet, row, columns[2], "is no amount. Type a number")
            pair.append(amount)
        yield pair


def _named_columns(headings: list[Cell]) -> list[int]:
    """Those of left, right and any amount, if the headings name the sides."""
    keys = list(map(key_of, headings))
    for sides in PAIRS_OF_SIDES:
        if set(sides) <= set(keys):
            return [keys.index(name) for name in (*sides, "amount") if name in keys]
    return []


def _known(lefts: list[Cell], rights: list[Cell], spellings: Sequence[Spellings]) -> int:
    return sum(cell in spellings[0] for cell in lefts) + sum(c in spellings[1] for c in rights)


def _is_heading(
    sheet: Sheet, rows: list[int], columns: list[int], spellings: Sequence[Spellings]
) -> bool:
    """Whether the first row has no label of the request, none that recurs, and no amount."""
    first = [sheet.rows[rows[0]][column] for column in columns]
    for side in 0, 1:
        recurs = any(sheet.rows[row][columns[side]] == first[side] for row in rows[1:])
        if recurs or first[side] in spellings[side]:
            return False
    return len(first) == 2 or number_in(first[2]) is None


def _plain_amount(cell: Cell) -> int | float | None:
    number, word = number_in(cell), key_of(cell)
    if number is not None:
        return int(number) if number % 1 == 0 else number
    if word in YES:
        return 1
    return 0 if word in NO else None


def _grid_of_marks(sheet: Sheet, spellings: Sequence[Spellings]) -> _Grid | None:
    """If the labels of one side stand in the first columns, under those of the other."""
    filled = [n for n, row in enumerate(sheet.rows[:_MOST_TOP_ROWS]) if row.count(None) < len(row)]
    if not filled or _named_columns(sheet.rows[filled[0]]):
        return None
    first = min(n for row in filled for n, cell in enumerate(sheet.rows[row]) if cell is not None)
    for side in 0, 1:
        down, across = spellings[side], spellings[1 - side]
        for end in range(first + 1, min(first + _MOST_NAME_COLUMNS + 1, sheet.width)):
            names = {row: _joined(sheet.rows[row][first:end], down) for row in filled}
            body = [row for row in filled if names[row] in down]
            above = [row for row in filled if body and row < body[0]]
            titles = [
                row for row in above if sheet.rows[row][end:].count(None) == sheet.width - end
            ]
            for top in takewhile(lambda row: row < body[0], above):  # noqa: B023
                heading_rows = [row for row in above if row >= top and row not in titles]
                headings = _headings(sheet, heading_rows, range(end, sheet.width), across)
                if not any(heading in across for heading in headings.values()):
                    continue
                is_list = any(sheet.rows[row][end] in across for row in body)
                if is_list and sheet.width - first <= 3 and names[top] is not None:
                    return None
                return _Grid(
                    heading_rows,
                    list(range(first, end)),
                    side,
                    _plain_amount,
                    "is no mark or amount. Type x or a number",
                    [row for row, cells in enumerate(sheet.rows) if _is_margin(cells[first], down)],
                    [column for column, name in headings.items() if _is_margin(name, across)],
                )
    return None


def _is_margin(heading: Cell, spellings: Spellings) -> bool:
    """A grid may keep the input's own, such as each one's maximum."""
    key = key_of(heading)
    return (key in RESERVED or bool(TOTAL.fullmatch(key))) and heading not in spellings


def _crossing(sheet: Sheet) -> tuple[int, int, marks.Form] | None:
    """The cell in which a report's row and column of loads cross, and what it says."""
    top = sheet.rows[:_MOST_TOP_ROWS]
    columns = [column for row in top for column, cell in enumerate(row) if cell == marks.LOADS]
    for column in columns[:_MOST_TOP_ROWS]:
        for row, cell in enumerate(sheet.column(column)):
            if form := marks.form_in(cell):
                return row, column, form
    return None


def _report_grid(sheet: Sheet, is_csv: bool) -> _Grid | None:
    keys = {
        number: key_of(cell)
        for number, row in enumerate(sheet.rows)
        for cell in row[:_MOST_TOP_ROWS]
        if isinstance(cell, str) and cell.startswith(marks.KEY)
    }
    crossing = _crossing(sheet)
    if crossing is None and not keys:
        return None
    if crossing is None or marks.LOADS not in sheet.rows[crossing[0]]:
        detail = (
            f"The report has lost {quote(marks.LOADS)} before its row or above its column of "
            'counts, or the cell where they cross, such as "9 pairs in all". Put it back: the '
            "counts may be outdated."
        )
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    row, column, form = crossing
    advice = "a whole number" if form.has_amounts else marks.MARK
    key = " ".join(keys.values())
    return _Grid(
        _headed(sheet.column(column)),
        _headed(sheet.rows[row]),
        form.row_side,
        partial(marks.amount_in, has_amounts=form.has_amounts, key=key, is_escaped=is_csv),
        f"is not what the report's key allows. Type {advice}",
        [row],
        [column],
    )


def _headed(loads: list[Cell]) -> list[int]:
    """Where a line of loads has its heading, and the arrows that continue it."""
    first = loads.index(marks.LOADS)
    further = [n for n in range(first + 1, len(loads)) if loads[n] is not None]
    return [first, *takewhile(lambda n: loads[n] in _ARROWS, further)]


def _pairs_of_grid(sheet: Sheet, grid: _Grid, spellings: Sequence[Spellings]) -> Iterator[Row]:
    down, across = spellings[grid.row_side], spellings[1 - grid.row_side]
    other_columns = {*grid.name_columns, *grid.skipped_columns}
    other_rows = {*grid.heading_rows, *grid.skipped_rows}
    columns = [column for column in range(sheet.width) if column not in other_columns]
    headings = _headings(sheet, grid.heading_rows, columns, across)
    for row, cells in enumerate(sheet.rows):
        if row in other_rows:
            continue
        name = _joined([cells[column] for column in grid.name_columns], down)
        for column in columns:
            amount = 0 if cells[column] is None else grid.amount_in(cells[column])
            if amount == 0:
                continue
            ends = [name, headings[column]]
            if row < grid.heading_rows[0] and (None in ends or amount is None):
                continue  # A title, and not a row that was moved up.
            if name is None:
                raise _unclear(sheet, row, column, "has no name in its row. Fill that in")
            if ends[1] is None:
                raise _unclear(sheet, row, column, "has no heading above it. Fill that in")
            if amount is None:
                raise _unclear(sheet, row, column, grid.advice)
            pair: Row = [ends[grid.row_side], ends[1 - grid.row_side]]
            yield pair if amount == 1 else [*pair, amount]


def _headings(
    sheet: Sheet, rows: list[int], columns: Sequence[int], spellings: Spellings
) -> dict[int, Label | None]:
    """A merged heading that was saved as CSV leaves blanks above the headings that it spans."""
    headings = {}
    before: list[Cell] = [None] * len(rows)
    for column in columns:
        parts = [sheet.rows[row][column] for row in rows]
        if parts.count(None) < len(parts):
            blanks = len(list(takewhile(lambda part: part is None, parts)))
            before = parts = before[:blanks] + parts[blanks:]
        headings[column] = _joined(parts, spellings)
    return headings


def _joined(parts: list[Cell], spellings: Spellings) -> Label | None:
    """The label that some cells spell together, as a date and a session do."""
    return spellings.joined([part for part in parts if text_of(part)])


def _misshapen(sheet: Sheet) -> InvalidRequestError:
    detail = f"The table {sheet.part} needs the columns left, right and perhaps amount."
    return InvalidRequestError.at(f"/{sheet.part}", detail)


def _unclear(sheet: Sheet, row: int, column: int, why: str) -> InvalidRequestError:
    detail = f"{sheet.shown(row, column)} {why}, or clear the cell."
    return InvalidRequestError.at(sheet.place(row, column), detail)
