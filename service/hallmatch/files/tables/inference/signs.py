"""The search of a wide table for lines that are no vertices, from the plainest signs down."""

from collections import Counter
from itertools import product

import numpy as np

from hallmatch.files.sheet import key_of
from hallmatch.files.tables.inference import outliers
from hallmatch.files.tables.inference.draft import BLANK, NUMBER, WORD, YES_MARK
from hallmatch.files.tables.inference.grid import (
    AMONG_BITS,
    AMONG_MARKS,
    BREAKS_SERIES,
    NO_HEADING,
    NO_LABEL,
    PLAIN,
    TOTALS,
    Grid,
)
from hallmatch.files.tables.inference.lines import Line, hinted_kind
from hallmatch.files.tables.inference.outliers import Lines
from hallmatch.files.tables.inference.rows import follows_a_gap, row_lines, rows_labelled_total
from hallmatch.files.tables.inference.series import are_a_series, longest_series, series_breakers
from hallmatch.files.tables.roles import field_of
from hallmatch.files.tables.vocabulary import TOTAL

_MOST_ROWS_OF_TEXT = 20


def find_signs(grid: Grid) -> None:
    if not grid.cells.kinds.size:
        return
    _totals_by_label(grid)
    _unlabelled(grid)
    _rows_of_text(grid)
    _totals_by_sum(grid)
    if grid.draft.options.bounds != "labels":
        _other_types(grid)
        _corner(grid)
        for is_row in False, True:
            _unlike_neighbors(grid, is_row)


def _totals_by_label(grid: Grid) -> None:
    draft = grid.draft
    rows = [row for column in grid.label_columns for row in rows_labelled_total(draft, column)]
    columns = [Line(False, c) for c, key in draft.table.keys.items() if TOTAL.fullmatch(key[:80])]
    for line in dict.fromkeys([*row_lines(rows), *columns]):
        grid.note(line, TOTALS, PLAIN)


def _unlabelled(grid: Grid) -> None:
    headings, has_cells = grid.draft.table.headings, grid.cells.kinds != BLANK
    for column, is_used in zip(grid.columns, has_cells.any(axis=0), strict=True):
        if is_used and headings and column not in headings:
            grid.note(Line(False, column), NO_HEADING, PLAIN)
    if grid.label_columns and grid.draft.options.repeated_labels != "merge":
        for line, is_used in zip(row_lines(grid.rows), has_cells.any(axis=1), strict=True):
            if is_used and not grid.label(line):
                grid.note(line, NO_LABEL, PLAIN)


def _rows_of_text(grid: Grid) -> None:
    """Rows such as each shift's place, whose words occur in no other row."""
    lines, cells = grid.rest(True)
    words, filled = cells.count(WORD), cells.kinds.shape[1] - cells.count(BLANK)
    are_rare = 3 * np.count_nonzero(words) <= len(lines)
    by_column = [grid.draft.profile(column).words for column in grid.columns]
    for n in np.flatnonzero((words == filled) & (words > 1))[:_MOST_ROWS_OF_TEXT].tolist():
        own = set(grid.profile(lines[n]).words.values())
        others = {w for found in by_column for row, w in found.items() if row != lines[n].number}
        is_varied = len(own) > (1 if are_rare else len(others) + 1)
        if len(lines) > 2 and is_varied and own.isdisjoint(others):
            grid.note(lines[n], "holds text unlike the other rows", PLAIN)


def _totals_by_sum(grid: Grid) -> None:
    views = [grid.rest(True), grid.rest(False)]
    if not views[0][1].kinds.size:
        return
    rows, columns = ([key_of(grid.label(line)) for line in lines] for lines, _ in views)
    # A pivot table gives both its margins one label, whatever they work out.
    is_pivot = set(rows) & set(columns) == {rows[-1]} == {columns[-1]} != {""}
    is_pivot &= min(len(rows), len(columns)) > 1
    for (lines, cells), label in zip(views, (rows[-1], columns[-1]), strict=True):
        last, is_whole = len(lines) - 1, grid.draft.is_sampled_whole(lines[0].is_row)
        for n in outliers.ends(len(lines), 3)[1:] if cells.kinds.size > 12 else ():
            if outliers.adds_up(cells, n, is_whole=True):
                grid.note(lines[n], TOTALS, PLAIN)
        fractions = (cells.numbers % 1 != 0).any(axis=1)
        could_be_means = is_pivot or label in ("all", "overall")
        could_be_means |= min(cells.kinds.shape) > 2 and fractions.sum() == fractions[-1] == 1
        are_means = could_be_means and outliers.averages(cells, last)
        if are_means or (is_pivot and label == "all") or outliers.adds_up(cells, last, is_whole):
            grid.note(lines[last], TOTALS, PLAIN)
        elif is_pivot:
            grid.note(lines[last], "has the same label as the last line across it")


def _other_types(grid: Grid) -> None:
    (rows, cells), (columns, _) = grid.rest(True), grid.rest(False)
    if not cells.kinds.size:
        return
    finding, found = AMONG_MARKS, outliers.numbers_among_marks(cells)
    if found and any(flags.sum() > 2 * (~flags).sum() > 0 for flags in found):
        found = None  # Then the few lines of marks are what stands out.
    if found is None and not cells.count(YES_MARK, WORD).any():
        finding, found = AMONG_BITS, outliers.counts_among_bits(cells)
    # Where Monday has numbers and Tuesday marks, the table just mixes the two.
    are_alike = len(longest_series(list(map(grid.label, columns)))) == len(columns)
    if found and not (are_alike and found[1].any()):
        for lines, flags in zip((rows, columns), found, strict=True):
            for n in np.flatnonzero(flags).tolist():
                grid.note(lines[n], finding, PLAIN)
    for is_row in False, True:
        lines, cells = grid.rest(is_row)
        for n in outliers.marks_among_numbers(cells):
            grid.note(lines[n], "says yes or no, where the others hold numbers", PLAIN)


def _corner(grid: Grid) -> None:
    (rows, cells), (columns, _) = grid.rest(True), grid.rest(False)
    for down, across in product((1, -1), repeat=2):
        turned = cells.part(slice(None, None, down), slice(None, None, across))
        if signs := outliers.corner_evidence(turned):
            for line in columns[::across][-1], rows[::down][-1]:
                grid.note(line, "looks like a margin, by the corner of the table", signs)
            return


def _unlike_neighbors(grid: Grid, is_row: bool) -> None:
    """The weaker signs. A vertex may be unusual, so all but a usual word count as one."""
    lines, cells = grid.rest(is_row)
    if len(lines) < 2 or not cells.kinds.size:
        return
    labels = list(map(grid.label, lines))
    are_amounts = (cells.count(NUMBER) > 0) & (cells.count(YES_MARK, WORD) == 0)
    kinds = list(map(hinted_kind, labels))
    unusual = outliers.beyond_the_rest(cells) if are_amounts.any() else set()
    for n, kind in enumerate(kinds):
        is_fitting = kind != "ignore" or n in unusual or (n == 0 and not is_row)  # Such as "id".
        if kind and is_fitting and are_amounts[n] and 2 * kinds.count(kind) <= len(kinds):
            grid.note(lines[n], "has a label that is usual for bounds or details")
    breakers = series_breakers(labels, unusual) if all(labels) else set()
    apart = _rows_apart(grid, lines, cells) if is_row else _columns_apart(grid, lines)
    unlike = outliers.unlike_numbers(cells)
    if unlike and are_a_series(labels):  # Between Task 1 and Task 3 there is only Task 2.
        unlike &= {0, len(lines) - 1}
    found = {
        BREAKS_SERIES: breakers,
        "has numbers unlike the others": unlike,
        "has other marks than the rest": _other_marks(grid, lines, cells),
        "is set apart from the others": apart | _beyond_bounds(grid, lines),
    }
    for n in sorted(set().union(*found.values())):
        grid.note(lines[n], ", and ".join(sign for sign in found if n in found[sign]))


def _other_marks(grid: Grid, lines: list[Line], cells: Lines) -> set[int]:
    """Outer lines that say yes and no in words of their own, such as "ja" beside crosses."""
    if len(lines) < 3 or cells.is_count.any():
        return set()
    marks = [set(map(key_of, set(grid.values(line).values()))) for line in lines]
    counts = Counter(word for found in marks for word in found)
    if max(counts.values(), default=0) < 2:
        return set()
    filled = (cells.kinds != BLANK).sum(axis=1)
    outer = (n for n in outliers.ends(len(lines), 3) if filled[n] > 1)
    return {n for n in outer if all(counts[word] == 1 for word in marks[n])}


def _beyond_bounds(grid: Grid, lines: list[Line]) -> set[int]:
    """The last line or two, if a line of bounds or totals divides them from the others."""
    is_row = lines[0].is_row
    roles = grid.draft.rows if is_row else grid.draft.columns
    fences = [number for number, role in roles.items() if field_of(role)]
    totals = (line for line, findings in grid.findings.items() if TOTALS in findings)
    fences += [line.number for line in totals if line.is_row == is_row]
    fence = min((number for number in fences if number > lines[0].number), default=np.inf)
    beyond = {n for n, line in enumerate(lines) if line.number > fence}
    return beyond if len(beyond) <= 2 and 2 * len(beyond) < len(lines) else set()


def _columns_apart(grid: Grid, lines: list[Line]) -> set[int]:
    """The last few columns, after the only empty one."""
    used = set(grid.draft.table.columns)
    gaps = [n for n in range(1, len(lines)) if lines[n].number - 1 not in used]
    return set(range(gaps[0], len(lines))) if len(gaps) == 1 and 2 * gaps[0] > len(lines) else set()


def _rows_apart(grid: Grid, lines: list[Line], cells: Lines) -> set[int]:
    """Rows that head a section, and rows that lack a detail which all the others have."""
    draft, count, blanks = grid.draft, len(lines), cells.count(BLANK)
    is_bare = blanks == cells.kinds.shape[1]
    bare, found = set(np.flatnonzero(is_bare).tolist()), set()
    if count > 3 and cells.kinds.shape[1] > 1 and not blanks[~is_bare].any():
        found |= bare
    merged = {area.top for area in draft.sheet.merged if area.right > area.left + 1}
    gaps = {n for n in range(1, count if bare else 0) if follows_a_gap(draft, lines[n].number)}
    heads = {n for n in bare if lines[n].number in merged or (n in gaps and 2 * len(gaps) < count)}
    if heads:
        # The first section needs no gap, and a title may take several rows.
        found |= bare if len(heads) > 1 else heads | (bare & {0})
    edges = {line.number for line in grid.rest(False)[0]}
    for column in set(draft.sampled_columns) - edges - set(grid.label_columns):
        lacking = {n for n, line in enumerate(lines) if column not in draft.sample[line.number]}
        is_margin = count > 3 and lacking == {count - 1} and cells.count(NUMBER)[-1]
        if is_margin or (2 * len(lacking) < count and lacking <= bare):
            found |= lacking
    return found
