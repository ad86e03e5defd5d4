"""From a sheet to its pairs, in whichever layout it has."""

from dataclasses import replace

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.limits import Budget
from hallmatch.model.read_as import ReadAs
from hallmatch.reading.table.choices import read_choices
from hallmatch.reading.table.layout import asides, find_layout, left_column
from hallmatch.reading.table.long import read_long
from hallmatch.reading.table.options import TableOptions
from hallmatch.reading.table.pairing import Pairing
from hallmatch.reading.table.sheet import Sheet
from hallmatch.reading.table.table import Table
from hallmatch.reading.table.wide import read_wide

_MOST_LISTED = 100


def read_table(
    sheet: Sheet, read_as: ReadAs, options: TableOptions, budget: Budget, takes_bounds: bool
) -> tuple[Pairing, ReadAs]:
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
    return pairing, replace(
        read_as,
        layout=layout,
        decimal=pairing.weighed.decimal if pairing.weighed else None,
        header_row=0 if table.header_row is None else table.header_row + 1,
        columns=replace(pairing.columns, ignored=list(ignored)),
        skipped_rows=[row + 1 for row in sorted(set(table.skipped_rows))[:_MOST_LISTED]],
    )
