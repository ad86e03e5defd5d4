"""A role for each row and column of a graph's table, or a question about it.

There are four steps: find the headings (outline.py), choose the layout (layout.py), find the
columns that the layout needs and the lines that are odd (here and oddities.py), and ask about
each line that is left (questions.py).
"""

from bisect import bisect
from itertools import pairwise

from hallmatch.files.sheet import key_of
from hallmatch.files.tables.forms import is_address, is_timestamp
from hallmatch.files.tables.layout import (
    find_layout,
    holds_lists,
    label_columns,
    name_parts,
    pool_in,
    repeat_in_rows,
    sharing,
)
from hallmatch.files.tables.lines import Line, Viewer, is_mostly, names_a_time, shape_of
from hallmatch.files.tables.oddities import odd_in_grid, odd_records
from hallmatch.files.tables.outline import outline
from hallmatch.files.tables.questions import Oddity, fact_roles, oddity, settle
from hallmatch.files.tables.roles import SIDES, Purpose, other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import (
    DENIAL,
    MISSING,
    NAME,
    NAME_PART,
    NUMBERING,
    PAIRS_OF_SIDES,
    PEOPLE,
    REMARK,
    RESERVED,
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
    _give(table, _asides(table, _free(table, columns)), "ignore")
    roles = table.column_roles
    table.layout = find_layout(table, [c for c in columns if roles.get(c.index, "left") in SIDES])
    if table.layout == "wide":
        oddities = _wide(viewer, purpose)
    else:
        blank = [column for column in _free(table, columns) if _is_blank(table, column)]
        _give(table, [column for column in blank if not column.is_ranked], "ignore")
        oddities = _long(table, columns) if table.layout == "long" else _choices(table, columns)
        oddities += odd_records(viewer)
    settle(viewer, oddities, purpose)


def _free(table: Table, columns: list[Line]) -> list[Line]:
    return [column for column in columns if column.index not in table.column_roles]


def _give(table: Table, columns: list[Line], role: str) -> None:
    table.column_roles.update({column.index: role for column in columns})


def _is_blank(table: Table, column: Line) -> bool:
    """Whether a column has nothing below its heading, also in the rows that are not judged."""
    if column.keys:
        return False
    filled = table.rows_where(column.index, lambda cell: key_of(cell) not in MISSING)
    return all(table.row_roles.get(row, "edges") != "edges" for row in filled)


def _asides(table: Table, columns: list[Line]) -> list[Line]:
    """The timestamps, addresses and numbering, as far as other columns can name the rows."""
    stamps = [column for column in columns if is_timestamp(table, column)]
    addresses = [column for column in columns if is_address(column)]
    rest = [column for column in columns if column not in stamps + addresses]
    # An anonymous form has an empty column for names.
    unused = [c for c in rest if not c.label or (stamps and NAME.fullmatch(c.key))]
    asides = [column for column in unused if _is_blank(table, column)]
    names = [c for c in label_columns(table, rest) if c.is_full and not c.is_ranked]
    is_stated = not set(SIDES).isdisjoint(table.column_roles.values())
    if is_stated or names or addresses or (rest and rest[0].holds_ids):
        asides += stamps
    are_people = any(_names_people(table, c) or (stamps and not c.recurs) for c in names)
    asides += [c for c in addresses if is_stated or are_people or len(c.distinct) == 1]
    if len(rest) > 2 and rest[0].counts_up and rest[0].numbers[0] in (0, 1):
        follows = next((column for column in rest[1:] if column.keys), rest[1])
        is_index = not rest[0].label and names_a_thing(follows.key)
        if is_index or (rest[0].key in NUMBERING and (follows in names or is_stated)):
            asides.append(rest[0])
    return asides


def _names_people(table: Table, column: Line) -> bool:
    key = table.own_heading(column.index)
    return key in PEOPLE or bool(NAME.fullmatch(key) or NAME_PART.fullmatch(key))


def _label_rows(table: Table, columns: list[Line]) -> None:
    """Find the labels of a row for each vertex: text, or else a first column of ids."""
    free = _free(table, columns)
    if table.columns_of(table.row_side) or not free:
        return
    labels = label_columns(table, free)
    if not labels and free[0] is columns[0] and _are_ids(table, free[0], free[1:]):
        labels = free[:1]
    _give(table, labels, table.row_side)


def _are_ids(table: Table, first: Line, rest: list[Line]) -> bool:
    """Whether a first column of numbers names the rows, and is no part of a grid."""
    is_index = table.sheet.has_index and first.index == 0
    if table.layout == "choices" or is_index or 0 < 2 * len(first.numbers) <= len(first.keys):
        return True
    is_like_the_next = any(shape_of(first.key) == shape_of(other.key) for other in rest[:1])
    if not table.headings or is_like_the_next or names_a_time(first.label):
        return False
    is_rising = len(first.numbers) > 3 and all(a < b for a, b in pairwise(first.numbers))
    is_alone = not first.label or all(column.kind != "number" for column in rest)
    return names_a_thing(first.key) or is_rising or (first.holds_ids and is_alone)


def _detail(table: Table, column: Line) -> Oddity:
    """The question about a column that is neither the labels nor one of the main columns."""
    side, likely = table.row_side, None
    is_beside = any(abs(column.index - label) == 1 for label in table.columns_of(side))
    if column.kind == "text" and column.is_full and not column.hint:
        is_name = _names_people(table, column) or (is_beside and not column.recurs)
        likely = [side] if is_name else ["ignore", side]
    elif (column.counts_up or names_a_thing(column.key)) and not column.hint:
        likely = ["ignore", side]
    main = "the choices" if table.layout == "choices" else "the grid"
    return oddity(table, column, f"is neither the labels nor like {main}", likely)


def _wide(viewer: Viewer, purpose: Purpose) -> list[Oddity]:
    """The grid is the columns of values or answers that lie on one side of the labels."""
    table, roles = viewer.table, viewer.table.column_roles
    if table.columns_of("right") and not table.columns_of("left"):
        table.row_side = "right"
    if table.columns_of(other_side(table.row_side)):
        raise table.refusal("In a wide table, only one side can have its labels in a column.")
    used = [column for column in table.columns if roles.get(column) != "ignore"]
    _take_reserved(viewer, used, purpose)
    rows = viewer.judged(table.body)
    columns = [viewer.column(column, rows) for column in used]
    timed = {c for c in columns[1:] if c.kind == "text" and names_a_time(c.label)}
    _label_rows(table, [column for column in columns if column not in timed])
    free, labels = _free(table, columns), table.columns_of(table.row_side)
    oddities = []
    if not labels and table.headings and _free(table, columns[:1]) and free[0].kind == "number":
        likely = "edges" if free[0].recurs or names_a_time(free[0].label) else table.row_side
        oddities.append(oddity(table, free.pop(0), "holds numbers, where labels belong", [likely]))
    answers = timed.union(pool_in([column for column in columns if column.index not in labels]))
    grid = [column.index for column in free if column.kind != "text" or column in answers]
    if labels:
        before, after = grid[: bisect(grid, labels[0])], grid[bisect(grid, labels[0]) :]
        grid = before if len(before) > len(after) + len(table.columns_of("edges")) else after
    oddities += odd_in_grid(viewer, sorted(grid + table.columns_of("edges")))
    asked = {odd.line.index for odd in oddities if odd.line.axis == "column"}
    roles.update({column: "edges" for column in grid if column not in asked})
    return oddities + [_detail(table, c) for c in _free(table, free) if c.index not in asked]


def _take_reserved(viewer: Viewer, columns: list[int], purpose: Purpose) -> None:
    """A line named min, max or group has that role, unless it may be a vertex of that name."""
    table, rows = viewer.table, viewer.judged(viewer.table.body)
    labels = table.columns_of(table.row_side)[:1] or columns[:1]
    by_side = {
        table.row_side: [viewer.column(column, rows) for column in columns[1:]],
        other_side(table.row_side): [viewer.row(row, columns[1:], labels) for row in rows],
    }
    for side, lines in by_side.items():
        named = [line for line in lines if line.key in RESERVED and line.kind != "mark"]
        rest = [line for line in lines if named and line.key not in RESERVED]
        are_marks = is_mostly([line.kind != "number" for line in rest if line.keys], 0.5)
        are_capitals = all(not line.label.islower() or names_a_time(line.label) for line in rest)
        for line in named:
            role = f"{side}_{RESERVED[line.key]}"
            is_set_off = are_capitals or len(named) > 1 or line.key == "group"
            is_count = are_marks and line.key != "group" and role in fact_roles(line, side)
            if (is_count or (is_set_off and line.label.islower())) and purpose.takes(role):
                table.roles(line.axis).setdefault(line.index, role)


def _choices(table: Table, columns: list[Line]) -> list[Oddity]:
    """The choices are the columns that are headed so, or else those that surely hold them."""
    if table.columns_of("right"):
        raise table.refusal("In a table of choices, the right side is in the role choice.")
    roles = table.column_roles
    ranked = [column for column in _free(table, columns) if column.is_ranked]
    _label_rows(table, [c for c in columns if c not in ranked and roles.get(c.index) != "ignore"])
    free = _free(table, columns)
    if len(free) > 1:  # Of a lone column of what is not wanted, reading asks what it means.
        free = [column for column in free if not DENIAL.search(column.key)]
    if not table.columns_of("choice") or ranked:
        _give(table, [c for c in free if c in ranked] or _unnamed_choices(free), "choice")
    chosen = {key for c in columns if roles.get(c.index) == "choice" for key in c.distinct}
    oddities = []
    for column in _free(table, columns):
        is_shared = is_mostly([key in chosen for key in column.keys], 0.5)
        is_listed = column.kind == "text" and (column.is_full or holds_lists(column))
        if not column.label and table.headings and roles.get(column.index - 1) == "choice":
            roles[column.index] = "choice"  # A list that is longer than the headings.
        elif DENIAL.search(column.key):
            oddities.append(oddity(table, column, "is headed as what is not wanted", ["ignore"]))
        elif is_shared or (is_listed and not chosen):
            oddities.append(oddity(table, column, "may hold choices", ["choice"]))
        else:
            oddities.append(_detail(table, column))
    return oddities


def _unnamed_choices(free: list[Line]) -> list[Line]:
    """All if they are one series, or else one run that shares its words, or one of lists."""
    if len({(shape_of(column.key), column.kind) for column in free}) == 1:
        # Without headings, a column that shares nothing with the rest may be a score or a count.
        series = free if free[0].label or len(sharing(free)) < 2 else sharing(free)
        return [] if repeat_in_rows(series) else series  # Repeats may be several rankings.
    pool = pool_in(free)
    if not pool:
        lists = [c for c in free if c.kind == "text" and c.is_full and holds_lists(c)]
        return lists if len(lists) == 1 else []
    stems = {shape_of(column.key) for column in pool if column.is_numbered}
    is_one_run = len({other.index - one.index for one, other in pairwise(pool)}) == 1
    if len(stems) > 1 or not is_one_run or repeat_in_rows(pool):
        return []
    return [column for column in free if column in pool or shape_of(column.key) in stems]


def _long(table: Table, columns: list[Line]) -> list[Oddity]:
    """Two columns of labels and one of weights are taken only where no other could be meant."""
    roles = table.column_roles
    _label_by_headings(table, _free(table, columns))
    _label_by_order(table, _free(table, columns))
    labels = {column: roles[column.index] for column in columns if roles.get(column.index) in SIDES}
    if not table.columns_of("weight"):
        _give(table, _weight(table, columns, labels), "weight")
    # What is left is asked about. Labels are likeliest to be those that come again.
    free = _free(table, columns)
    keys = sorted(filter(_may_be_labels, free), key=lambda column: not column.recurs)
    labels |= zip(keys, _missing_sides(table), strict=False)
    reason = "is one of more columns than two labels and a weight"
    return [oddity(table, column, reason, _likely_in_pairs(column, labels)) for column in free]


def _likely_in_pairs(column: Line, labels: dict[Line, str]) -> list[str]:
    """A column that goes with one side's labels is about that side, and any other about pairs."""
    if column in labels:
        return [labels[column]]
    for label, side in labels.items():
        if _describes(column, label):
            facts = fact_roles(column, side)
            return [*facts, "ignore"] if column.holds_values else ["ignore", *facts]
    if column.holds_values:
        return ["weight", "ignore"]
    return ["right"] if column.is_full and _may_be_labels(column) else ["ignore"]


def _missing_sides(table: Table) -> list[str]:
    return [side for side in SIDES if not table.columns_of(side)]


def _may_be_labels(column: Line) -> bool:
    if column.kind == "text":
        return not REMARK.fullmatch(column.key)
    return column.may_hold_ids and column.key not in WEIGHTS


def _label_by_headings(table: Table, free: list[Line]) -> None:
    """As in "source, target". People are the left side if they come first, or after a weight."""
    headed = {c.key: c for c in free if not (c.key == "from" and c.holds_times)}
    pair = next((pair for pair in PAIRS_OF_SIDES if headed.keys() >= set(pair)), None)
    people = [column for column in free if column.kind == "text" and _names_people(table, column)]
    if pair and len(_missing_sides(table)) == 2:
        table.column_roles.update({headed[pair[0]].index: "left", headed[pair[1]].index: "right"})
    elif people and not table.columns_of("left"):
        is_first = len(people) == 1 and (people[0] is free[0] or free[0].key in WEIGHTS)
        _give(table, people if is_first else name_parts(table, free), "left")


def _label_by_order(table: Table, free: list[Line]) -> None:
    """If just enough columns can be labels, the first is the left side, unless weights lead."""
    missing = _missing_sides(table)
    labels = list(filter(_may_be_labels, free))
    texts = [column for column in labels if column.kind == "text"]
    if len(texts) >= len(missing):
        labels = texts
    elif len(free) == len(labels) == len(missing) + 1 and free[-1] not in texts:
        is_numbering = free[0].counts_up and len(free[0].keys) > 3
        labels = [] if is_numbering else free[:-1]  # The last has the weights.
    if len(labels) == len(missing) and not (len(labels) == 2 and free[0].key in WEIGHTS):
        table.column_roles.update({c.index: side for c, side in zip(labels, missing, strict=True)})


def _weight(table: Table, columns: list[Line], labels: dict[Line, str]) -> list[Line]:
    """The one column that is headed as weights are, or else the only one that could hold them."""
    free = _free(table, columns)
    values = [column for column in columns if column.holds_values and column not in labels]
    named = [column for column in free if column.key in WEIGHTS and not column.holds_times]
    if len(named) == 1 and len(values) > 1:
        return named if named[0] in values and not named[0].hint else []  # Hours may be sizes.
    if len(named) == 1 and named in (values, free):
        return named
    if len(values) != 1 or values[0] not in free or _missing_sides(table):
        return []
    is_detail = len(values[0].distinct) > 1 and any(_describes(values[0], c) for c in labels)
    is_first = values[0].index < min(label.index for label in labels)
    return [] if is_detail or is_first or values[0].hint else values


def _describes(column: Line, label: Line) -> bool:
    """Whether a column is nearly always the same wherever a label comes again."""
    first: dict[str, str] = {}
    agree = []
    for own, cell in zip(label.cells, column.cells, strict=True):
        if own.key in first:
            agree.append(cell.key in (first[own.key], ""))
        first.setdefault(own.key, cell.key)
    return len(agree) > 1 and is_mostly(agree, 0.75)
