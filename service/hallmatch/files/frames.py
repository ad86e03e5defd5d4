"""A DataFrame's contents, whether it came from pandas, polars or JSON, and the sheet that it is."""

from numbers import Real
from typing import NamedTuple

from hallmatch.files.sheet import Cell, Sheet, key_of
from hallmatch.files.tables.vocabulary import NO, PAIRS_OF_SIDES, YES


class Frame(NamedTuple):
    headings: list[Cell]
    levels: list[list[Cell]]
    """Of the index. None of them, if it only counts the rows."""
    level_names: list[Cell]
    rows: list[list[Cell]]
    """A missing value is None."""


def sheet_of_frame(frame: Frame, has_left_column: bool = False, part: str = "graph") -> Sheet:
    """Its headings are in row 1, and its index is before its columns.

    An index that only counts the rows is there too, unless labels plainly follow it.
    """
    levels, names = frame.levels, frame.level_names
    if not levels and not has_left_column and not _starts_with_labels(frame):
        levels, names = [list(range(len(frame.rows)))], [None]
    rows = [[*names[: len(levels)], *frame.headings]]
    rows += [[*labels, *row] for *labels, row in zip(*levels, frame.rows, strict=True)]
    blanked = [[None if cell == "" else cell for cell in row] for row in rows]
    return Sheet.of(part, blanked, keeps_labels=True, has_index=bool(levels))


def may_be_pairs(frame: Frame) -> bool:
    """Whether two or three columns of integers could be numbered edges as well as a grid."""
    if frame.levels or len(frame.headings) not in (2, 3) or _starts_with_labels(frame):
        return False
    has_names = all(isinstance(heading, str) for heading in frame.headings)
    return has_names and all(type(cell) is int for row in frame.rows for cell in row[:2])


def names_sides(headings: list[Cell]) -> bool:
    keys = set(map(key_of, headings))
    return any(keys.issuperset(pair) for pair in PAIRS_OF_SIDES)


def _starts_with_labels(frame: Frame) -> bool:
    if not frame.rows or not frame.headings or names_sides(frame.headings):
        return True
    first = [row[0] for row in frame.rows[:100] if row[0] is not None]
    return not all(isinstance(value, Real) or key_of(value) in YES | NO for value in first)
