"""A role for each row and column of a graph's table, or a question about it."""

import re
from dataclasses import replace
from itertools import pairwise

from hallmatch.files.sheet import Cell, key_of
from hallmatch.files.tables.forms import is_address, is_timestamp
from hallmatch.files.tables.layout import (
    describes,
    find_layout,
    holds_lists,
    likeliest_label,
    name_parts,
    pool_in,
)
from hallmatch.files.tables.lines import Line, Viewer, is_mostly, is_rising, names_a_time, shape_of
from hallmatch.files.tables.oddities import TESTS, Grid
from hallmatch.files.tables.outline import outline
from hallmatch.files.tables.questions import (
    Oddity,
    check_one_grid,
    fact_roles,
    likeliest_first,
    settle,
)
from hallmatch.files.tables.roles import SIDES, Purpose, fact_of, other_side
from hallmatch.files.tables.table import Axis, Table
from hallmatch.files.tables.vocabulary import (
    DENIAL,
    MISSING,
    NAME,
    NUMBERING,
    PAIRS_OF_SIDES,
    PEOPLE,
    RANKED_CHOICE,
    REMARK,
    RESERVED,
    TOTAL,
    WEIGHTS,
    names_a_thing,
)


def infer(table: Table, purpose: Purpose) -> None:
    """Fill in the table's layout and roles. Raises a DoubtError with every open question."""
    viewer = outline(table, purpose)
    rows = viewer.judged(table.body)
    if not rows:
        raise table.refusal("The table has headings, but no rows under them.")
    columns = [viewer.column(column, rows) for column in table.columns]
    _leave_out_asides(table, columns)
    roles = table.column_roles
    table.layout = find_layout(table, [c for c in columns if roles.get(c.index, "left") in SIDES])
    if table.layout == "wide":
        oddities = _wide(viewer, columns, purpose)
    elif table.layout == "long":
        oddities = _long(table, columns) + _odd_records(viewer)
    else:
        oddities = _choices(table, columns) + _odd_records(viewer)
    settle(viewer, oddities, purpose)


def _leave_out_asides(table: Table, columns: list[Line]) -> None:
    """Timestamps, addresses and a numbering need no question, if the rows have other labels."""
    roles = table.column_roles
    free = [column for column in columns if column.index not in roles]
    stamps = [column for column in free if is_timestamp(table, column)]
    addresses = [column for column in free if is_address(column)]
    rest = [column for column in free if column not in stamps + addresses]
    names = [c for c in rest if c.kind == "text" and c.is_full and not RANKED_CHOICE.search(c.key)]
    names = [column for column in names if column not in pool_in(rest, None) or not column.recurs]
    is_named = bool(names) or not set(SIDES).isdisjoint(roles.values())
    asides = [c for c in rest if not c.label and _is_blank(table, c.index)]
    asides += [c for c in rest if stamps and NAME.fullmatch(c.key) and _is_blank(table, c.index)]
    asides += addresses if is_named else [c for c in addresses if len(c.distinct) == 1]
    if is_named or addresses or (rest and rest[0].holds_integers and not rest[0].recurs):
        asides += stamps
    if len(rest) > 2 and _is_numbering(rest[0]):
        is_index = not rest[0].label and table.headings and names_a_thing(rest[1].key)
        follows = next((column for column in rest[1:] if column.keys), rest[1])
        if is_index or (is_named and follows.kind == "text" and rest[0].key in NUMBERING):
            asides.append(rest[0])
    for column in asides:
        roles[column.index] = "ignore"


def _is_blank(table: Table, column: int) -> bool:
    """Whether a column has nothing in any row of edges, also in those that are not judged."""
    return all(key_of(table.cell(row, column)) in MISSING for row in table.body)


def _is_numbering(column: Line) -> bool:
    numbers = column.numbers[:1000]
    counts = numbers[:1] in ([0], [1]) and numbers == [numbers[0] + n for n in range(len(numbers))]
    return counts and len(numbers) > 1


def _free(table: Table, columns: list[Line]) -> list[Line]:
    return [column for column in columns if column.index not in table.column_roles]


def _find_labels(table: Table, columns: list[Line], texts: list[Line]) -> list[Oddity]:
    """Give the rows their column of labels, from among `texts` or else the first column."""
    side, roles = table.row_side, table.column_roles
    if table.columns_of(side) or not columns:
        return []
    if texts:
        labels = name_parts(table, texts) or [likeliest_label(table, texts)]
        roles.update({label.index: side for label in labels})
        return []
    first, *rest = [column for column in columns if roles.get(column.index) != "ignore"] or columns
    is_bare_matrix = table.layout == "wide" and not table.headings
    if first.index in roles or first.kind != "number" or is_bare_matrix:
        return []
    is_in_series = bool(first.label and rest) and (
        names_a_time(first.label) or shape_of(first.key) == shape_of(rest[0].key)
    )
    is_ordered = is_rising(first.numbers) and (len(first.numbers) > 3 or not first.label)
    is_label = (names_a_thing(first.key) or is_ordered) and not is_in_series
    if is_label or table.layout == "choices" or (table.sheet.has_index and first.index == 0):
        roles[first.index] = side
        return []
    offered = ["edges", side] if is_in_series else [side, "edges"]
    offered += [*fact_roles(first, side), "ignore"]
    return [Oddity(first, "holds numbers, where labels belong", likeliest_first(first, offered))]


def _detail(table: Table, column: Line, usual: str) -> Oddity:
    """The question about a column beside the labels. `usual` is the role of the main columns."""
    side = table.row_side
    labels = table.columns_of(side)
    facts = fact_roles(column, side)
    if column.kind == "number":
        roles = [*facts[:2], "ignore", side, usual, *facts]
    elif column.is_full and any(abs(column.index - label) == 1 for label in labels):
        roles = [side, "ignore", *facts, usual]
    else:
        roles = ["ignore", *facts, side, usual]
    what = {"number": "numbers", "mark": "marks"}.get(column.kind, "text")
    main = "the choices" if usual == "choice" else "the grid"
    return Oddity(column, f"holds {what}, unlike {main}", likeliest_first(column, roles))


def _wide(viewer: Viewer, columns: list[Line], purpose: Purpose) -> list[Oddity]:
    table = viewer.table
    if table.columns_of("right") and not table.columns_of("left"):
        table.row_side = "right"
    if table.columns_of(other_side(table.row_side)):
        raise table.refusal("In a wide table, only one side can have its labels in a column.")
    _take_reserved(viewer, purpose)
    rows = viewer.judged(table.body)
    columns = [viewer.column(column.index, rows) for column in columns]
    free = _free(table, columns)
    texts = [column for column in free if column.kind == "text" or NAME.fullmatch(column.key)]
    texts = [column for column in texts if column.keys]
    is_labelled = not texts or table.columns_of(table.row_side)
    label = None if is_labelled else likeliest_label(table, texts)
    used = [column for column in columns if table.column_roles.get(column.index) != "ignore"]
    answers = set(pool_in(used, label))
    answers |= {column for column in texts if column is not label and names_a_time(column.label)}
    texts = [column for column in texts if column not in answers]
    oddities = _find_labels(table, columns, texts)
    oddities += [_detail(table, column, "edges") for column in _free(table, texts)]
    oddities += _before_the_labels(table, _free(table, [c for c in free if c not in texts]))
    asked = {oddity.line.index for oddity in oddities}
    grid = [c for c in table.columns if table.column_roles.get(c, "edges") == "edges"]
    grid = [column for column in grid if column not in asked]
    check_one_grid(table, grid)
    margins = [c.index for c in columns if c.index in asked and c.kind == "number"]
    for oddity in _odd_lines(viewer, _with_suspects(table, rows), grid, margins):
        line = oddity.line  # A row's label may lie in a column that is still in doubt.
        is_bare = line.axis == "row" and not line.label
        if not is_bare or all(table.cell(line.index, text.index) is None for text in texts):
            oddities.append(oddity)
    asked = {oddity.line.index for oddity in oddities if oddity.line.axis == "column"}
    table.column_roles.update({column: "edges" for column in grid if column not in asked})
    return oddities


def _before_the_labels(table: Table, columns: list[Line]) -> list[Oddity]:
    """The grid lies on one side of the labels, and what is on the other side is asked about."""
    labels = table.columns_of(table.row_side)
    before = [column for column in columns if labels and column.index < labels[0]]
    if len(before) >= len(columns) - len(before) + len(table.columns_of("edges")) + 1:
        before = [column for column in columns if column not in before]
    return [_detail(table, column, "edges") for column in before]


def _take_reserved(viewer: Viewer, purpose: Purpose) -> None:
    """A line named min, max or group has that role, unless it may be a vertex of that name."""
    table, rows = viewer.table, viewer.judged(viewer.table.body)
    first, *others = [c for c in table.columns if table.column_roles.get(c) != "ignore"] or [0]
    first = next(iter(table.columns_of(table.row_side)), first)
    by_side = {
        table.row_side: [viewer.column(column, rows) for column in others],
        other_side(table.row_side): [viewer.row(row, others, [first]) for row in rows],
    }
    for side, lines in by_side.items():
        named = [line for line in lines if line.key in RESERVED]
        rest = [line for line in lines if line.key not in RESERVED]
        are_marks = is_mostly([line.kind != "number" for line in rest if line.keys], 0.5)
        are_capitals = not any(
            line.label.islower() and not names_a_time(line.label) for line in rest
        )
        for line in named:
            role = f"{side}_{RESERVED[line.key]}"
            has_numbers = bool(line.numbers) or "unlimited" in line.distinct
            if line.key == "group":
                is_sure = line.kind != "mark" and line.label.islower()
            else:
                is_set_off = line.label.islower() and (are_capitals or len(named) > 1)
                is_sure = (are_marks and has_numbers) or (is_set_off and line.kind != "mark")
            if is_sure and purpose.takes(role):
                table.roles(line.axis).setdefault(line.index, role)


def _with_suspects(table: Table, judged: list[int]) -> list[int]:
    """The judged rows, and from the middle of a huge table those whose label gives them away."""
    body, labels = table.body, table.columns_of(table.row_side)
    if len(judged) == len(body) or not labels:
        return judged
    corner = table.own_heading(labels[0])
    cells: dict[Cell, list[int]] = {}
    for row in body:
        cells.setdefault(table.sheet.rows[row][labels[0]], []).append(row)
    keys = {cell: key_of(cell) for cell in cells}
    odd = [cell for cell, key in keys.items() if key and (key == corner or TOTAL.fullmatch(key))]
    return sorted({*judged, *(row for cell in odd for row in cells[cell][:1000])})


def _odd_lines(
    viewer: Viewer, rows: list[int], grid: list[int], margins: list[int]
) -> list[Oddity]:
    """An odd column would make every row look odd, so each axis is judged without the other's."""
    if not rows or not grid:
        return []
    odd_columns = _tested(viewer, "column", grid, rows, _corner_rows(viewer, rows, grid))
    margins = margins + [odd.line.index for odd in odd_columns]
    odd_rows = _tested(viewer, "row", rows, grid, margins)
    return _tested(viewer, "column", grid, rows, [odd.line.index for odd in odd_rows]) + odd_rows


def _corner_rows(viewer: Viewer, rows: list[int], grid: list[int]) -> list[int]:
    """The last rows, if they may be margins that meet a last column of margins."""
    lines = [viewer.row(row, grid, []) for row in rows]
    last = [line for line in lines[-3:] if line.cells[-1].kind == "blank"]
    inner = [line for line in lines if line not in last]
    if len(grid) < 3 or len(inner) < 2 or not all(line.is_full for line in inner):
        return []
    total = sum(line.cells[-1].number or 0 for line in lines[:-1])
    if total == lines[-1].cells[-1].number == sum(lines[-1].numbers[:-1]):
        return rows[-1:]
    return [line.index for line in last] if lines[-1] in last else []


def _tested(
    viewer: Viewer, axis: Axis, indices: list[int], crossing: list[int], odd: list[int]
) -> list[Oddity]:
    """The lines without a role that fail a test. The `odd` crossing lines count as margins."""
    table, oddities = viewer.table, []
    side = table.row_side if axis == "column" else other_side(table.row_side)
    crossing_roles = table.row_roles if axis == "column" else table.column_roles
    margins = odd + [index for index, role in crossing_roles.items() if fact_of(role)]
    inner = sorted(set(crossing) - set(odd)) or crossing
    grid = Grid(table, [viewer.line(axis, index, inner, margins[:10]) for index in indices])
    for line in grid.lines:
        is_continued = not line.label and table.options.repeated_labels == "merge"
        if line.index in table.roles(line.axis) or (is_continued and line.axis == "row"):
            continue
        for test, likeliest in TESTS.items():
            if reason := test(line, grid):
                labels, facts = "heading" if line.axis == "row" else side, fact_roles(line, side)
                roles = [*facts[:2], "ignore", "edges", *facts, labels]
                if line.kind == "text":
                    roles = [labels, "ignore", *roles] if line.holds_times else ["ignore", *roles]
                if likeliest:
                    roles.insert(0, likeliest)
                oddities.append(Oddity(line, reason, likeliest_first(line, roles)))
                break
    return oddities


def _choices(table: Table, columns: list[Line]) -> list[Oddity]:
    roles = table.column_roles
    if table.columns_of("right"):
        raise table.refusal("In a table of choices, the right side is in the role choice.")
    free = _free(table, columns)
    ranked = [column for column in free if RANKED_CHOICE.search(column.key)]
    texts = [column for column in free if column.kind == "text" and column not in ranked]
    is_one_text = len(texts) == 1 and not ranked and "choice" not in roles.values()
    if is_one_text and free[0].kind == "number":
        texts = []  # Numbers name the rows, and the one column of text holds the choices.
    shared = pool_in(free, texts[0] if texts and not texts[0].recurs else None)
    names = [column for column in texts if column not in shared]
    oddities = _find_labels(table, [c for c in columns if c not in ranked], names)
    free = _free(table, columns)
    chosen = ranked or ([] if "choice" in roles.values() else _unnamed_choices(table, free))
    denied = [column for column in chosen if len(chosen) > 1 and DENIAL.search(column.key)]
    roles.update({column.index: "choice" for column in chosen if column not in denied})
    vocabulary = {key for c in columns if roles.get(c.index) == "choice" for key in c.distinct}
    for column in _free(table, columns):
        is_shared = is_mostly([key in vocabulary for key in column.keys], 0.5)
        if _is_blank(table, column.index):
            roles[column.index] = "ignore"
        elif not column.label and table.headings and roles.get(column.index - 1) == "choice":
            roles[column.index] = "choice"  # A list that is longer than the headings.
        elif DENIAL.search(column.key):
            reason = "is headed as what is not wanted, which must not become a choice"
            oddities.append(Oddity(column, reason, _detail(table, column, "choice").roles))
        elif is_shared or not vocabulary:
            offered = ["choice", *_detail(table, column, "choice").roles]
            oddities.append(Oddity(column, "may hold choices", offered))
        else:
            oddities.append(_detail(table, column, "choice"))
    return oddities


def _unnamed_choices(table: Table, free: list[Line]) -> list[Line]:
    """The columns that surely hold choices, though no heading ranks them."""
    filled = [column for column in free if column.keys]
    if len(filled) == 1 or all(column.kind == "number" for column in filled):
        is_one_series = len({shape_of(column.key) for column in filled}) == 1
        return filled if is_one_series else []
    pool = pool_in(free, None)
    if len(pool) < 2:
        lists = [column for column in filled if column.kind == "text" and holds_lists(column)]
        pool = lists if len(lists) == 1 else []
    stems = {shape_of(column.key) for column in pool if re.search(r"\d", column.key)}
    is_together = len({other.index - one.index for one, other in pairwise(pool)}) <= 1
    if len(stems) > 1 or not is_together:
        return []
    return [column for column in free if column in pool or shape_of(column.key) in stems]


def _long(table: Table, columns: list[Line]) -> list[Oddity]:
    roles = table.column_roles
    roles.update({c.index: "ignore" for c in _free(table, columns) if _is_blank(table, c.index)})
    _find_both_labels(table, columns)
    labels = [column for column in columns if roles.get(column.index) in SIDES]
    free = _free(table, columns)
    is_labelled = set(SIDES) <= set(roles.values())
    weight = _sure_weight(table, columns, labels if is_labelled else [])
    oddities = []
    for column in free:
        about = [roles[label.index] for label in labels if describes(column, label)]
        facts = [role for side in [*about, *SIDES] for role in fact_roles(column, side)]
        if column is weight:
            roles[column.index] = "weight"
            continue
        if not is_labelled and (column.kind == "text" or column.may_hold_ids):
            missing = [side for side in SIDES if side not in roles.values()]
            offered = [*missing, *SIDES, "weight", "ignore", *facts]
        elif column.kind == "text":
            offered = ["ignore", *SIDES] if about or not column.is_full else ["right", "ignore"]
            offered += [*SIDES, "weight", *facts]
        else:
            offered = [*(facts[:2] if about else []), "weight", "ignore", *facts, *SIDES]
        if column.key in WEIGHTS:
            offered.insert(0, "weight")
        reason = "is one of more columns than two labels and a weight"
        oddities.append(Oddity(column, reason, likeliest_first(column, offered)))
    return oddities


def _find_both_labels(table: Table, columns: list[Line]) -> None:
    """Give a long table its columns of labels, as far as there is no choice."""
    roles = table.column_roles
    free = _free(table, columns)
    keys = {column.key: column for column in free}
    named = next((pair for pair in PAIRS_OF_SIDES if keys.keys() >= set(pair)), ())
    if named and set(SIDES).isdisjoint(roles.values()) and not keys[named[0]].holds_times:
        roles.update({keys[key].index: side for key, side in zip(named, SIDES, strict=True)})
    if "left" not in roles.values():
        roles.update({column.index: "left" for column in name_parts(table, free)})
    people = [column for column in free if column.key in PEOPLE or NAME.fullmatch(column.key)]
    is_first = len(people) == 1 and (people[0] is free[0] or free[0].key in WEIGHTS)
    if "left" not in roles.values() and is_first and people[0].kind == "text":
        roles[people[0].index] = "left"
    missing = [side for side in SIDES if side not in roles.values()]
    free = _free(table, columns)
    labels = [column for column in free if column.kind == "text"]
    lacks_weight = not table.columns_of("weight")
    if len(labels) > len(missing):
        labels = [c for c in labels if c.key not in WEIGHTS or c.key == "time"]
        labels = [column for column in labels if not REMARK.fullmatch(column.key)]
    elif len(labels) < len(missing) and len(free) <= len(missing) + int(lacks_weight):
        labels = [c for c in free if c in labels or (c.may_hold_ids and c.key not in WEIGHTS)]
        labels = labels[: len(missing)]
    is_in_order = len(labels) < 2 or free[0] is labels[0] or free[0].key not in WEIGHTS
    if len(labels) == len(missing) and is_in_order:  # After a weight, either may be the left.
        roles.update({column.index: side for column, side in zip(labels, missing, strict=True)})


def _sure_weight(table: Table, columns: list[Line], labels: list[Line]) -> Line | None:
    """The one column that is named as weights are, or else the only one that could hold them."""
    if table.columns_of("weight"):
        return None
    free = _free(table, columns)
    named = [c for c in free if c.key in WEIGHTS and (c.kind != "text" or len(free) == 1)]
    values = [c for c in columns if c.kind in ("mark", "number") and c not in labels]
    named = [column for column in named if not column.holds_times]
    if named:
        may_be_a_size = named[0].hint and len(values) > 1
        return named[0] if len(named) == 1 and not may_be_a_size else None
    values = [column for column in values if labels and column.index > labels[0].index]
    if len(values) != 1 or values[0] not in free or values[0].hint:
        return None
    is_detail = len(values[0].distinct) > 1 and any(describes(values[0], c) for c in labels)
    return None if is_detail else values[0]


def _odd_records(viewer: Viewer) -> list[Oddity]:
    """The rows of a long table or of choices that may be totals, notes or the headings again."""
    table = viewer.table
    labels = [column for side in SIDES for column in table.columns_of(side)]
    used = [column for column, role in table.column_roles.items() if role != "ignore"]
    rows = _with_suspects(table, viewer.judged(table.body))
    oddities = []
    for before, row in zip([-1, *rows], rows, strict=False):
        if row in table.row_roles or not labels:
            continue
        keys = {column: viewer.see(row, column).key for column in used}
        keys = {column: key for column, key in keys.items() if key}
        is_apart = before >= 0 and not table.filled(row - 1)
        if len(keys) > 1 and all(key == table.own_heading(c) for c, key in keys.items()):
            reason = "repeats the headings"
        elif any(TOTAL.fullmatch(keys.get(column, "")) for column in labels):
            reason = "is named as totals are"
        elif len(keys) == 1 and (is_apart or len(next(iter(keys.values())).split()) > 4):
            reason = "has one cell, as a note would"
        else:
            continue
        line = replace(viewer.row(row, used, labels), cells=[])
        oddities.append(Oddity(line, reason, ["ignore", "edges"]))
    return oddities
