"""A DataFrame as a sheet: its headings in row 1, and its index before its columns."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from hallmatch.files.frame import Frame
from hallmatch.files.options import TableOptions
from hallmatch.files.sheet import Sheet, key_of, sheet_of_grid
from hallmatch.files.tables.vocabulary import NO, PAIRS_OF_SIDES, YES


def sheet_of_frame(frame: Frame, options: TableOptions) -> tuple[Sheet, TableOptions]:
    """An index that only counts the rows is there too, unless labels plainly follow it."""
    levels, names = frame.levels, frame.level_names
    if not levels and not _starts_with_labels(frame, options):
        levels, names = [list(range(len(frame.values)))], [""]
    skipped = len(levels)
    grid = np.empty((len(frame.values) + 1, skipped + len(frame.headings)), object)
    grid[0] = np.fromiter([*names[:skipped], *frame.headings], object, grid.shape[1])
    grid[1:, skipped:] = frame.values
    for column, labels in enumerate(levels):
        grid[1:, column] = np.fromiter(labels, object, len(labels))
    return sheet_of_grid("graph", grid), replace(options, header_row=1)


def names_sides(headings: list[Any]) -> bool:
    keys = set(map(key_of, headings))
    return any(keys.issuperset(pair) for pair in PAIRS_OF_SIDES)


def _starts_with_labels(frame: Frame, options: TableOptions) -> bool:
    """It goes by the released options alone, so that setting roles does not move the letters."""
    if options.left_column is not None or not frame.values.size or names_sides(frame.headings):
        return True
    first = frame.values[:100, 0].tolist()
    return not all(isinstance(value, Real) or key_of(value) in YES | NO for value in first)
