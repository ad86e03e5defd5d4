"""The preview of a table, which the option echo asks for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hallmatch.core.read_as import Preview, PreviewColumn, PreviewRow
from hallmatch.files.sheet import Sheet, column_letters, text_of
from hallmatch.files.tables.extraction.pairs import TablePairs
from hallmatch.files.tables.inference.whole import Inferred
from hallmatch.files.tables.questions import Purpose, usable
from hallmatch.files.tables.stated import column_keys

_COLUMNS, _ROWS = (90, 10), (180, 20)
"""How many of the first and of the last are shown."""
_LONGEST_TEXT = 200
_MOST_WORDS = 20_000


def bare_preview(sheet: Sheet, name: str | None) -> Preview:
    """Without roles, as is needed where even the stated ones are refused."""
    every_row, every_column = np.unique(sheet.rows), np.unique(sheet.columns)
    rows, columns = _ends(every_row, *_ROWS), _ends(every_column, *_COLUMNS)
    cells = np.flatnonzero(np.isin(sheet.rows, rows) & np.isin(sheet.columns, columns))
    values, which = sheet.contents.distinct(cells.astype(np.int32))
    places = zip(sheet.rows[cells].tolist(), sheet.columns[cells].tolist(), strict=True)
    texts = dict(zip(places, map(_texts(values).__getitem__, which.tolist()), strict=True))
    letters = list(map(column_letters, columns))
    return Preview(
        sheet.part,
        name,
        [PreviewColumn(letter, f"{letter}:{letter}", None, False) for letter in letters],
        [
            PreviewRow(row + 1, None, False, [texts.get((row, column), "") for column in columns])
            for row in rows
        ],
        len(rows) == len(every_row) and len(columns) == len(every_column),
    )


def with_roles(preview: Preview, inferred: Inferred, purpose: Purpose) -> Preview:
    table, roles = inferred.table, inferred.roles
    questions = filter(None, (usable(question, purpose) for question in inferred.questions))
    answers = [answer for question in questions for answer in question.alternatives]
    doubted_rows = {row for answer in answers for row in answer.rows}
    doubted_columns = {column for answer in answers for column in answer.columns}
    positions = _ends(np.unique(table.sheet.columns), *_COLUMNS)
    columns = [
        PreviewColumn(
            shown.letter,
            next(iter(column_keys(table, {column: "ignore"})), shown.key),
            roles.columns.get(column, None if column in table.columns else "ignore"),
            column in doubted_columns,
        )
        for column, shown in zip(positions, preview.columns, strict=True)
    ]
    rows = [
        replace(
            row,
            role=roles.rows.get(row.number - 1, "edges"),
            doubted=row.number - 1 in doubted_rows,
        )
        for row in preview.rows
    ]
    return replace(preview, columns=columns, rows=rows)


def with_words(preview: Preview, pairs: TablePairs) -> Preview:
    if pairs.weighed is None or len(odd := pairs.weighed.odd) > _MOST_WORDS:
        return preview
    values, which = pairs.sheet.contents.distinct(pairs.weighed.cells[odd])
    lefts, rights = (
        map(side.labels.__getitem__, side.numbers[odd].tolist())
        for side in (pairs.left, pairs.right)
    )
    texts = map(_texts(values).__getitem__, which.tolist())
    return replace(preview, words=list(zip(lefts, rights, texts, strict=True)))


def _ends(lines: Any, first: int, last: int) -> list[int]:
    return [*lines[:first].tolist(), *lines[first:][-last:].tolist()]


def _texts(values: Sequence[Any]) -> list[str]:
    texts = map(text_of, values)
    return [text[:_LONGEST_TEXT] + "…" * (len(text) > _LONGEST_TEXT) for text in texts]
