"""What a table may say without words: by zeros, by blanks, or by the colours of empty cells."""

import numpy as np

from hallmatch.core.errors import InvalidRequestError
from hallmatch.files.sheet import cell_name, key_of
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.questions import Alternative, Condition, Question
from hallmatch.files.tables.vocabulary import DENIAL
from hallmatch.files.tables.weights import number_in

_MOST_TITLES = 20


def ask_about_blanks(draft: Draft) -> None:
    if not _is_zero_explained(draft):
        _ask_about_zeros(draft)
    if draft.sheet.coloured is not None and "" not in draft.options.values:
        _ask_about_colours(draft)
    if not draft.options.values:
        _ask_about_denial(draft)


def _ask_about_denial(draft: Draft) -> None:
    """Under a title such as "Put an X where you cannot", the blanks are the edges."""
    sheet, profiles = (
        draft.sheet,
        [draft.profile(c) for c in draft.sampled_columns if draft.columns[c] == "edges"],
    )
    marks = {key_of(value) for profile in profiles for value in profile.values.values()}
    above = range(min(sheet.start_of(min(draft.table.heading_rows, default=0)), _MOST_TITLES))
    titles = [cell for cell in above if DENIAL.search(key_of(sheet.value(cell)))]
    if not titles or len(marks) != 1:
        return
    mark = marks.pop()
    alternatives = [
        Alternative(
            "a mark means no, and an empty cell yes", 2.0, options={"values": {"": 1, mark: None}}
        ),
        Alternative("a mark means yes", 1.0, options={"values": {mark: 1}}),
    ]
    finding = f"{draft.table.shown(titles[0])} may say that a mark means no."
    draft.questions.append(
        Question(sheet.place(titles[0]), finding, alternatives, alternatives[1].meaning, "no_edge")
    )


def _is_zero_explained(draft: Draft) -> bool:
    return any(number_in(word) == 0 for word in draft.options.values)


def ask_about_bits(draft: Draft, column: int) -> None:
    """A long table's weights that are only 1 and 0 may say yes and no."""
    numbers = draft.profile(column).numbers
    if set(numbers.values()) != {0, 1} or _is_zero_explained(draft):
        return
    cell = cell_name(min(numbers, key=numbers.__getitem__), column)
    finding = f"The column of {cell} has only 1 and 0, which may say yes and no."
    draft.questions.append(_zero_question(draft, cell, finding, "unweighted"))


def _zero_question(draft: Draft, cell: str, finding: str, only_if: Condition) -> Question:
    alternatives = [
        Alternative("0 is no edge", 1.5, options={"values": {"0": None}}, value="0"),
        Alternative("0 is a cost", 1.0, options={"values": {"0": 0}}),
    ]
    place = f"/{draft.sheet.part}/{cell}"
    return Question(place, finding, alternatives, "0 is a cost", "no_edge", only_if)


def _ask_about_zeros(draft: Draft) -> None:
    """Among costs, many zeros and no blanks suggest that 0 stands for a pair that cannot be."""
    columns = [c for c in draft.sampled_columns if draft.columns[c] == "edges"]
    rows = list(draft.sample)
    numbers = [draft.profile(column).numbers for column in columns]
    zeros, size = sum(list(found.values()).count(0) for found in numbers), len(rows) * len(columns)
    if size < 6 or sum(map(len, numbers)) < size or not size / 3 <= zeros < size:
        return
    grid = np.array([[found[row] for row in rows] for found in numbers])
    is_zero = grid == 0
    shorter = int(len(columns) <= len(rows))
    is_diagonal = (is_zero.sum(axis=0) <= 1).all() and (is_zero.sum(axis=1) <= 1).all()
    if is_diagonal or not is_zero.any(axis=shorter).all() or grid.min() < 0:
        return
    row, column = np.argwhere(is_zero.T)[0].tolist()
    cell = cell_name(rows[row], columns[column])
    finding = f"Many cells are 0, as {cell} is, so the cheapest answer may be made of little else."
    draft.questions.append(_zero_question(draft, cell, finding, "minimizing"))


def _ask_about_colours(draft: Draft) -> None:
    """Fills that cover whole lines are decoration. Scattered ones may be the marks."""
    assert draft.sheet.coloured is not None
    sheet, table, columns = draft.sheet, draft.table, draft.columns_of("edges")
    coloured, filled = draft.sheet.coloured, table.cells_in(columns)
    rows = np.unique(sheet.rows[table.cells()])
    is_inside = np.isin(coloured.rows, rows) & np.isin(coloured.columns, columns)
    at, colours = (
        (coloured.rows[is_inside], coloured.columns[is_inside]),
        coloured.colours[is_inside],
    )
    is_decoration = np.zeros(len(colours), np.bool_)
    for lines, values, length in (
        (at[0], sheet.rows, len(columns)),
        (at[1], sheet.columns, len(rows)),
    ):
        keys = lines.astype(np.int64) << 32 | colours.astype(np.uint32)
        _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
        taken = np.bincount(values[filled], minlength=int(lines.max(initial=0)) + 1)[lines]
        is_decoration |= counts[which] + taken == length
    if not len(colours) or (len(filled) and is_decoration.all()):
        return
    first = int(np.argmin(is_decoration))
    cell = cell_name(int(at[0][first]), int(at[1][first]))
    place = f"/{sheet.part}/{cell}"
    finding = f"Some cells, such as {cell}, have a colour and no value, and colours are not read."
    if not len(filled):
        raise InvalidRequestError.at(
            place, f"{finding} Put a mark such as x in each that is an edge."
        )
    alternatives = [
        Alternative("no empty cell is an edge", 2.0, options={"values": {"": None}}),
        Alternative("every empty cell is an edge", 1.0, options={"values": {"": 1}}),
    ]
    draft.questions.append(
        Question(place, finding, alternatives, alternatives[0].meaning, "no_edge")
    )
