"""From a sheet to its pairs, in whichever layout it has."""

from dataclasses import replace
from typing import Any, NamedTuple

from msgspec import Raw

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.limits import Budget
from hallmatch.model.read_as import ReadAs
from hallmatch.reading.files import File, open_graph
from hallmatch.reading.frame import Frame
from hallmatch.reading.market.matrix import MarketMatrix
from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import Sheet
from hallmatch.tables.choices import read_choices
from hallmatch.tables.frames import sheet_of_frame
from hallmatch.tables.layout import asides, find_layout, left_column
from hallmatch.tables.long import read_long
from hallmatch.tables.pairs import TablePairs
from hallmatch.tables.table import Table
from hallmatch.tables.wide import read_wide

_MOST_LISTED = 100


class Reading(NamedTuple):
    """A graph's file, read as far as that does not depend on the problem."""

    read_as: ReadAs
    contents: TablePairs | MarketMatrix | dict[str, Any]


def read_graph(
    graph: File | Frame | dict[str, Raw], options: TableOptions, budget: Budget, takes_bounds: bool
) -> Reading:
    contents, read_as = open_graph(graph, options, budget)
    if isinstance(contents, Frame):
        contents, options = sheet_of_frame(contents, options)
    if isinstance(contents, Sheet):
        return _read_table(contents, read_as, options, budget, takes_bounds)
    return Reading(read_as, contents)


def _read_table(
    sheet: Sheet, read_as: ReadAs, options: TableOptions, budget: Budget, takes_bounds: bool
) -> Reading:
    """`read_as` says what the format knows, and comes back with the rest."""
    table = Table(sheet, options)
    if not len(table.cells()) and len(table.columns) > 1:
        detail = f"The table has headings in row {table.first_row}, but no rows below them."
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    left = left_column(table)
    layout = find_layout(table, left)
    if layout != "long":
        table.ignore(asides(table, left))
    if layout == "wide":
        pairing = read_wide(table, left, budget, takes_bounds)
    else:
        pairing = (read_long if layout == "long" else read_choices)(table, left, budget)
    ignored = [table.title(column) for column in table.ignored[:_MOST_LISTED]]
    read_as = replace(
        read_as,
        layout=layout,
        decimal=pairing.weighed.decimal if pairing.weighed else None,
        header_row=0 if table.header_row is None else table.header_row + 1,
        columns=replace(pairing.columns, ignored=list(ignored)),
        skipped_rows=[row + 1 for row in sorted(set(table.skipped_rows))[:_MOST_LISTED]],
    )
    return Reading(read_as, pairing)
