"""Which layout a table has: the only one that fits, or else a question."""

import itertools
import re
from collections import Counter

from hallmatch.core.read_as import Layout
from hallmatch.files.errors import doubt
from hallmatch.files.tables.lines import Line, is_mostly, names_a_time, shape_of
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import (
    NAME,
    NAME_PART,
    ORDINALS,
    RANKED_CHOICE,
    SEVERAL_CHOICES,
    WEIGHTS,
    names_a_thing,
    words_in,
)

_OF_ROLE: dict[str, Layout] = {"edges": "wide", "choice": "choices", "weight": "long"}
_SEPARATOR = re.compile(r" ?[,;|\n] ?")


def find_layout(table: Table, columns: list[Line]) -> Layout:
    """`columns` are those without a role so far, and those of labels."""
    stated = _stated_layout(table)
    if stated:
        return stated
    fitting = _fitting(table, columns)
    if "right" in table.column_roles.values():
        fitting = [layout for layout in fitting if layout != "choices"] or ["long"]
    if len(fitting) == 1:
        return fitting[0]
    left, right = table.options.nouns
    meanings = {
        "wide": f"A row for each {left}, and a column for each {right}",
        "long": f"A row for each pair of {left} and {right}",
        "choices": f"A row for each {left}, with what it chooses, best first",
    }
    place = table.sheet.place(*table.first_cell("row", table.body[0]))
    offered = {layout: meanings[layout] for layout in dict.fromkeys([*fitting, *meanings])}
    raise doubt(place, "How is the table laid out?", "layout", offered)


def _stated_layout(table: Table) -> Layout | None:
    roles = set(table.column_roles.values())
    layout = table.options.layout
    for role, own in _OF_ROLE.items():
        if role in roles and layout not in (None, own):
            raise table.refusal(f"The role {role} is for the layout {own}, and not for {layout}.")
        if role in roles:
            layout = own
    if layout is None and table.row_side == "right":
        return "wide"
    return layout or ("long" if roles >= {"left", "right"} else None)


def _fitting(table: Table, columns: list[Line]) -> list[Layout]:
    """The layouts that the cells allow, likeliest first."""
    ranked = [column for column in columns if RANKED_CHOICE.search(column.key)]
    if ranked and not any(map(_holds_ranks, ranked)):
        return ["choices", "wide"] if ranked[0].kind == "number" else ["choices"]
    keys = [column.key for column in columns]
    if len(keys) == 3 and all(map(names_a_thing, keys[:2])) and keys[2] in WEIGHTS:
        return ["long"]
    texts = [column for column in columns if column.kind == "text"]
    values = [column for column in columns if column.kind in ("mark", "number")]
    if not texts:
        return _of_numbers(table, columns)
    label = likeliest_label(table, texts)
    if sum(names_a_time(column.label) for column in columns if column is not label) > 1:
        return ["wide"]
    pool = pool_in(columns, label)
    if len(pool) > 1:
        return _of_pool(table, label, pool, [column for column in values if column not in pool])
    others = [c for c in texts if c is not label and c not in name_parts(table, texts)]
    lists = [column for column in texts[1:] or texts if holds_lists(column)]
    lists = [c for c in lists if c.index > 0 or not table.sheet.has_index]  # A tuple is a label.
    if lists and not texts[0].recurs and len(columns) > 1:
        return ["choices"] if _surely_lists(lists[-1]) else ["choices", "long"]
    if not others:
        return _of_one_label(table, label, values) if values else ["wide"]
    if len(values) > 1:
        return _of_several_labels(texts, values)
    if values and names_a_time(values[0].label):
        return ["wide", "long"]
    return ["long"] if len(others) == 1 or texts[0].recurs or values else ["choices", "long"]


def _of_numbers(table: Table, columns: list[Line]) -> list[Layout]:
    """For a table with no column of text."""
    if len(columns) < 2 or not columns[0].may_hold_ids:
        return ["wide"]
    first, *rest = columns
    if (table.headings and not first.label) or _are_a_series(rest):
        return ["wide"]
    if not rest[0].may_hold_ids and not first.recurs:
        return ["wide"]
    if len(rest) == 1 or (len(rest) == 2 and rest[1].key in WEIGHTS):
        return ["long"]
    if len(rest) == 2 or first.recurs or _may_be_ids(rest):
        return ["long", "wide"]
    return ["wide"] if table.headings else ["wide", "long"]


def _of_one_label(table: Table, label: Line, values: list[Line]) -> list[Layout]:
    """For one column of text, beside numbers or marks."""
    ids = [column for column in values if column.may_hold_ids and column.is_full]
    if not ids or (table.headings and not label.label) or _are_a_series(values):
        return ["wide"]
    if len(values) == 1:
        return ["long"] if names_a_thing(ids[0].key) or label.recurs else ["long", "wide"]
    is_named = len(values) <= 4 and (values[-1].key in WEIGHTS or _are_named_ids(ids))
    may_be_pairs = len(label.distinct) < len(label.keys) or names_a_thing(values[0].key)
    is_short = len(values) == 2 and (may_be_pairs or not table.headings)
    return ["long", "wide"] if is_named or is_short or label.recurs else ["wide"]


def _of_several_labels(texts: list[Line], values: list[Line]) -> list[Layout]:
    """For several columns of text, beside several of numbers or marks."""
    if _are_a_series(values) or is_mostly([column.kind == "mark" for column in values]):
        return ["wide"]
    has_weights = any(column.key in WEIGHTS for column in values)
    if not all(column.recurs for column in texts):
        return ["wide"] if len(values) > 3 and not has_weights else ["wide", "long"]
    loose = [value for value in values if not any(describes(value, text) for text in texts)]
    return ["long"] if len(loose) <= 1 else ["long", "wide"]


def _of_pool(table: Table, label: Line, pool: list[Line], values: list[Line]) -> list[Layout]:
    """For columns that share their words: answers such as Maybe, or choices."""
    cells = zip(*(column.cells for column in pool), strict=True)
    rows = [[cell.key for cell in row if cell.kind != "blank"] for row in cells]
    repeats = is_mostly([len(set(row)) < len(row) for row in rows], 0.2)
    words = {key for column in pool for key in column.distinct}
    has_marks = any(cell.kind == "mark" for column in pool for cell in column.cells)
    if all(map(_holds_ranks, pool)) or (repeats and (has_marks or len(pool) >= 2 * len(words))):
        return ["wide"]
    if repeats or has_marks:
        return ["wide", "choices"]
    if label.recurs or (values and len(pool) == 2 and not _are_a_series(pool)):
        return ["choices", "long"]
    is_ranking = len(words) <= len(pool) and table.headings and not _are_a_series(pool)
    return ["choices", "wide"] if is_ranking else ["choices"]


def _holds_ranks(column: Line) -> bool:
    """Whether its cells say "1st choice" and the like, as in a form's grid."""
    return is_mostly([bool(RANKED_CHOICE.search(key)) or key in ORDINALS for key in column.keys])


def _are_a_series(columns: list[Line]) -> bool:
    """Whether most headings are times, or share a stem and differ in a number."""
    shapes = Counter("#" if names_a_time(c.label) else shape_of(c.key) for c in columns)
    count = max((count for shape, count in shapes.items() if "#" in shape), default=0)
    if len(columns) == 1:
        return names_a_time(columns[0].label)
    return count >= max(0.6 * len(columns), 2)


def _are_named_ids(columns: list[Line]) -> bool:
    return any(words_in(column.key)[-1:] in (["id"], ["no"], ["nr"]) for column in columns)


def _may_be_ids(columns: list[Line]) -> bool:
    """Whether two columns of recurring integers tell all rows apart, or headings say as much."""
    ids = [column for column in columns[:4] if column.may_hold_ids and column.is_full]
    if _are_named_ids(ids) or columns[-1].key in WEIGHTS:
        return True
    return any(
        len(set(zip(one.keys, other.keys, strict=True))) == len(one.keys)
        for one, other in itertools.pairwise(ids)
        if one.recurs or other.recurs
        if len(columns) <= 4 or (one.recurs and other.recurs)
    )


def name_parts(table: Table, columns: list[Line]) -> list[Line]:
    """The columns headed as the parts of one name, such as given name and family name."""
    keys = {column: table.own_heading(column.index) for column in columns}
    parts = [column for column, key in keys.items() if NAME_PART.fullmatch(key)]
    if len(parts) == 1:
        parts = [c for c, key in keys.items() if c in parts or NAME.fullmatch(key)]
    return parts if len({keys[column] for column in parts}) == len(parts) > 1 else []


def likeliest_label(table: Table, texts: list[Line]) -> Line:
    """The column of text that names the rows: by its heading, or by telling most of them apart."""
    for column in texts:
        if table.column_roles.get(column.index) == "left":
            return column
    for column in texts:
        if NAME.fullmatch(table.own_heading(column.index)):
            return column
    most = max(len(column.distinct) for column in texts)
    return next(column for column in texts if len(column.distinct) >= 0.7 * most)


def pool_in(columns: list[Line], label: Line | None) -> list[Line]:
    """The columns of words that draw on one vocabulary, if any of them holds more than marks."""
    words = [c for c in columns if c.kind in ("text", "mark") and c is not label]
    counts = Counter(key for column in words for key in column.distinct)
    pool = [
        column
        for column in words
        if column.kind == "mark" or is_mostly([counts[key] > 1 for key in column.keys], 0.25)
    ]
    return pool if any(column.kind == "text" for column in pool) else []


def holds_lists(column: Line) -> bool:
    """Whether some cells list several things, of which one comes again in another cell."""
    lists = [_SEPARATOR.split(key) for key in column.distinct]
    counts = Counter(piece for pieces in lists for piece in set(pieces))
    recurs = any(counts[piece] > 1 for pieces in lists if len(pieces) > 1 for piece in pieces)
    are_several = is_mostly([len(pieces) > 1 for pieces in lists], 0.5)
    return recurs or are_several or bool(SEVERAL_CHOICES.fullmatch(column.key))


def _surely_lists(column: Line) -> bool:
    lists = [_SEPARATOR.split(key) for key in column.keys]
    pieces = [piece for pieces in lists for piece in pieces]
    are_uneven = {len(pieces) for pieces in lists} != {2}  # Two pieces may be "Lee, Ann".
    is_named = bool(SEVERAL_CHOICES.fullmatch(column.key))
    return is_named or (are_uneven and 2 * len(set(pieces)) <= len(pieces))


def describes(column: Line, label: Line) -> bool:
    """Whether a column is nearly always the same wherever a label recurs."""
    first: dict[str, str] = {}
    agree = []
    for own, cell in zip(label.cells, column.cells, strict=True):
        if own.key in first:
            agree.append(cell.key in (first[own.key], ""))
        first.setdefault(own.key, cell.key)
    return len(agree) > 1 and is_mostly(agree, 0.75)
