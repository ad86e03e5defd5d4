"""The roles in a wide table, which has a line for each vertex of either side."""

import numpy as np

from hallmatch.files.errors import doubt
from hallmatch.files.sheet import key_of
from hallmatch.files.tables import vocabulary as usual
from hallmatch.files.tables.inference.blanks import ask_about_blanks
from hallmatch.files.tables.inference.details import leave_out_details
from hallmatch.files.tables.inference.draft import NUMBER, Draft, Profile
from hallmatch.files.tables.inference.grid import Grid
from hallmatch.files.tables.inference.labels import complete_row_labels
from hallmatch.files.tables.inference.lines import Line, question_about
from hallmatch.files.tables.inference.pools import find_pool
from hallmatch.files.tables.inference.series import longest_series
from hallmatch.files.tables.inference.signs import find_signs
from hallmatch.files.tables.inference.suspects import ask_about_suspects


def infer_wide(draft: Draft) -> None:
    if len(draft.table.columns) < 2:
        detail = (
            "The table has only one column. If its cells are divided by something other than a "
            "comma, a semicolon, a tab or |, give that as the option delimiter."
        )
        raise doubt(
            f"/{draft.sheet.part}", detail, "delimiter", {"space": "Spaces divide the cells"}
        )
    find_reserved(draft, with_rows=True)
    _leave_out_asides(draft)
    details = _details(draft)
    complete_row_labels(
        draft, [c for c in details if not draft.profile(c).holds_values] + _ids_beside_labels(draft)
    )
    leave_out_details(
        draft, [column for column in details if column not in draft.columns], edges=0.2
    )
    find_signs(grid := Grid(draft))
    ask_about_suspects(grid)
    draft.set_columns(draft.table.columns, "edges")
    ask_about_blanks(draft)


def _ids_beside_labels(draft: Draft) -> list[int]:
    """A column of numbers that is unlike the marks of the grid, such as a period after its day."""
    free, labels = draft.free, draft.columns_of(draft.row_side)
    counts = [c for c in free if draft.profile(c).numbers and not draft.profile(c).is_bits]
    if 2 * len(counts) >= len(free):
        return []
    return [c for c in counts if draft.profile(c).is_whole and {c - 1, c + 1} & set(labels)]


def _leave_out_asides(draft: Draft) -> None:
    """Columns such as Comments. One without any cell may be a shift that nobody can take."""
    found = [c for c, key in draft.table.keys.items() if usual.ASIDE.fullmatch(key)]
    for column in found if len(found) < len(draft.free) else ():
        if column in draft.free and not draft.profile(column).values:
            odds = {"ignore": 1.0, "edges": 1.0}
            lines = [Line(False, column)]
            draft.questions.append(question_about(draft, lines, "is empty", odds, "ignore"))
            draft.set_columns([column], "ignore")


def _details(draft: Draft) -> list[int]:
    """Columns of text outside the grid of edges, and any before the labels."""
    free, table = draft.free, draft.table
    pool = find_pool(draft, free).columns
    series = [free[n] for n in longest_series([table.key(column) for column in free])]
    valued = [c for c in free if draft.profile(c).holds_values] + draft.columns_of("edges")
    if (
        pool
        and not _shares_marks(draft, pool)
        and len(valued) > len(pool)
        and not set(pool) & set(series)
    ):
        pool = []
    grid = {*valued, *pool, *series}
    if not grid:  # Nothing but words, which the option values will have to explain.
        return []
    first, last = min(grid), max(grid)
    known = {word for column in grid for word in draft.profile(column).words.values()}
    details = []
    for column in (column for column in free if column not in grid):
        words = set(draft.profile(column).words.values())
        is_answers = (
            bool(words & known)
            or len(words) < len(draft.profile(column).kinds) - len(draft.profile(column).words) + 1
        )
        is_lone_mark = (
            len(words) == 1 and column > first and not usual.ASIDE.fullmatch(table.key(column))
        )
        if not (is_answers or is_lone_mark) or (column > last and len(words - known) > 2):
            details.append(column)
    labels = draft.columns_of(draft.row_side)
    before = [
        c
        for c in free
        if labels
        and c < labels[0]
        and (
            draft.profile(c).is_counter
            or table.key(c) in {"id", *usual.SERIALS}
            or (draft.sheet.keeps_labels and c not in table.headings)
        )
    ]
    return sorted({*details, *before}) if labels and labels[0] < last else details


def _shares_marks(draft: Draft, columns: list[int]) -> bool:
    profiles = [draft.profile(column) for column in columns]
    return any(len(profile.words) < len(profile.kinds) for profile in profiles)


def find_reserved(draft: Draft, with_rows: bool) -> None:
    """Lines headed min, max or group. Max and Min are people too, so their cells must agree."""
    if draft.options.bounds == "labels":
        return
    table, found = draft.table, dict[Line, str]()
    for column, key in table.keys.items():
        if key in usual.RESERVED and column not in draft.columns:
            found[Line(False, column)] = table.title(column)
    peers = {False: [table.title(column) for column in draft.free], True: []}
    for column in draft.columns_of(draft.row_side)[: with_rows and bool(table.headings)]:
        cells, labels, which = table.distinct(column)
        peers[True] = [label for label in labels[:100] if isinstance(label, str)]
        numbers = [
            n for n, v in enumerate(labels) if isinstance(v, str) and v.lower() in usual.RESERVED
        ]
        for at in np.flatnonzero(np.isin(which, numbers)).tolist():
            if (row := int(draft.sheet.rows[cells[at]])) not in draft.rows:
                found[Line(True, row)] = labels[which[at]]
    for line, label in found.items():
        side = draft.column_side if line.is_row else draft.row_side
        role = f"{side}_{usual.RESERVED[label.lower()]}"
        could_be_name = label in ("Max", "Min") or (
            label in ("MAX", "MIN") and all(map(str.isupper, peers[line.is_row]))
        )
        if could_be_name and draft.options.bounds is None and with_rows:
            role = _bound_or_name(draft, line, role, list(found))
        if draft.options.bounds == "ignore":
            role = "ignore"
        elif role != "edges":
            draft.reserved.append(line.cell(draft))
        (draft.set_rows if line.is_row else draft.set_columns)([line.number], role)


def _bound_or_name(draft: Draft, line: Line, role: str, reserved: list[Line]) -> str:
    rows, columns = (
        {one.number for one in reserved if one.is_row == is_row} for is_row in (True, False)
    )
    grid = [column for column in draft.free if column not in columns]
    if line.is_row:
        values = {c: v for c, v in draft.row_profile(line.number).values.items() if c in grid}
    else:
        values = {r: v for r, v in draft.profile(line.number).values.items() if r not in rows}
    own = draft.profile_of(values)
    if not _could_be_bounds(own):
        return "edges"
    others = {n for c in grid for r, n in draft.profile(c).numbers.items() if r not in rows}
    if not others or (others <= {0, 1} and not set(own.numbers.values()) <= {0, 1}):
        return role
    later = [row for row in draft.sample if row not in rows] if line.is_row else grid
    is_last = line.number > max(later, default=-1)
    if is_last and len(rows if line.is_row else columns) > 1:
        return role
    is_likely = is_last and draft.sheet.value(line.cell(draft)).isupper()  # As a heading is.
    assumed = role if is_likely else None if is_last else "edges"
    finding = "could give bounds, or be a vertex of that name"
    odds, words = {role: 1.0 + is_last, "edges": 1.5}, {role: "read", "edges": "labels"}
    draft.questions.append(question_about(draft, [line], finding, odds, assumed, "bounds", words))
    return assumed or "edges"


def _could_be_bounds(profile: Profile) -> bool:
    are_amounts = all(number >= 0 and number % 1 == 0 for number in profile.numbers.values())
    is_unlimited = any(key_of(value) in usual.UNLIMITED for value in profile.values.values())
    return (
        profile.count(NUMBER) == len(profile.kinds)
        and are_amounts
        and bool(profile.numbers or is_unlimited)
    )
