"""A table of pairs, such as an earlier answer, for `previous` and `pinned`."""

from typing import Any

from hallmatch.common.errors import InvalidRequestError
from hallmatch.common.limits import Budget
from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import Sheet, text_of
from hallmatch.tables.inference.labels import named_sides
from hallmatch.tables.inference.whole import start_draft
from hallmatch.tables.questions import Purpose, ask
from hallmatch.tables.weights import weigh


def read_pairs(sheet: Sheet, budget: Budget) -> list[list[Any]]:
    """Rows that lack a side, such as those of shortages, are no pairs."""
    draft = start_draft(sheet, TableOptions())
    table = draft.table
    ask(table, draft.questions, Purpose(()))
    if sides := named_sides(draft):
        rest = [column for column in table.columns if table.key(column) == "amount"]
    elif len(table.columns) in (2, 3):
        sides, rest = (table.columns[0], table.columns[1]), table.columns[2:]
    else:
        detail = f"The table {sheet.part} has the columns left, right and perhaps amount."
        raise InvalidRequestError.at(f"/{sheet.part}", detail)
    budget.check(f"/{sheet.part}", edges=len(table.cells(sides[0])))

    def by_row(column: int, values: Any) -> dict[int, Any]:
        return dict(zip(sheet.rows[table.cells(column)].tolist(), values, strict=True))

    lefts, rights = (by_row(c, map(_label, sheet.values(table.cells(c)))) for c in sides)
    amounts = {}
    for column in rest[:1]:
        amounts = by_row(column, weigh(sheet, table.cells(column), table.options).values())
    return [
        [label, rights[row], amounts.get(row, 1)] for row, label in lefts.items() if row in rights
    ]


def _label(value: Any) -> str:
    """Without the apostrophe that keeps a spreadsheet from running it."""
    text = text_of(value)
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text
