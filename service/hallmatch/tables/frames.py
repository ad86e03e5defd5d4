"""A DataFrame as a sheet: its headings in row 1, and its index before its columns."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from hallmatch.common.file_errors import doubt
from hallmatch.reading.frame import Frame
from hallmatch.reading.options import TableOptions
from hallmatch.reading.sheet import Sheet, key_of, sheet_of_grid
from hallmatch.tables.vocabulary import PAIRS_OF_SIDES, PEOPLE, THINGS, WEIGHTS


def sheet_of_frame(frame: Frame, options: TableOptions) -> tuple[Sheet, TableOptions]:
    levels, names = frame.levels, frame.level_names
    if not levels and not _has_labels_in_a_column(frame, options):
        levels, names = [list(range(len(frame.values)))], [""]
    is_named = options.named_columns or names_sides(frame.headings)
    if len(levels) == 1 and is_named and key_of(names[0]) not in map(key_of, options.named_columns):
        is_needed = options.left_column is None and not names_sides(frame.headings)
        levels = levels if is_needed else []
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


def _has_labels_in_a_column(frame: Frame, options: TableOptions) -> bool:
    """For a frame whose index only counts its rows, which are then the left labels or nothing."""
    if options.named_columns or options.layout in ("long", "choices") or not frame.values.size:
        return True
    first, top = frame.values[:100, 0].tolist(), key_of(frame.headings[0])
    if not all(isinstance(value, Real) or value in ("", "x", "X") for value in first):
        return True
    if top in THINGS | PEOPLE or names_sides(frame.headings):
        return True
    if top in WEIGHTS and any(key_of(name) in THINGS | PEOPLE for name in frame.headings):
        return True
    could_be_long = len(frame.headings) in (2, 3) and isinstance(frame.headings[0], str)
    are_ids = set(map(type, frame.values[:100, :2].ravel())) == {int}
    if could_be_long and are_ids and options.layout is None:
        if key_of(frame.headings[-1]) in WEIGHTS and top not in WEIGHTS:
            return True
        detail = "This DataFrame could be a matrix, or have an edge in each row. Set layout."
        readings = {"wide": "It is a matrix", "long": "Each row is an edge"}
        raise doubt("/graph", detail, "layout", readings)
    return False
