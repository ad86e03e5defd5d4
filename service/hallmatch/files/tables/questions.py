"""The questions about rows and columns, each with every role that its cells allow."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from hallmatch.core.read_as import Candidate, Doubt
from hallmatch.files.errors import DoubtError, Question
from hallmatch.files.tables.lines import Line, Viewer, is_mostly
from hallmatch.files.tables.roles import FACTS, SIDES, Purpose, fact_of, other_side
from hallmatch.files.tables.stated import keys_of
from hallmatch.files.tables.table import Axis, Table, line_name
from hallmatch.files.tables.vocabulary import RANKING

_SHORTEST_RUN = 4
_MOST_COMPARED = 200


class Oddity(NamedTuple):
    """A line that needs a question."""

    line: Line
    reason: str
    """What follows "It", as in "adds up the others"."""
    roles: list[str]
    """Likeliest first."""


Run: TypeAlias = list[Oddity]
"""Lines that share a question."""


def oddity(table: Table, line: Line, reason: str, likely: list[str] | None = None) -> Oddity:
    """A line of a graph's table with every role that it could have, led by the `likely` ones.

    Without those, values likely say something of each vertex, and text is likely not needed.
    """
    side = table.row_side if line.axis == "column" else other_side(table.row_side)
    facts = fact_roles(line, side)
    if line.axis == "row":
        roles = ["edges", *facts, "heading"] if table.layout == "wide" and line.keys else ["edges"]
    elif table.layout == "long":
        roles = [*SIDES, "weight", *facts, *fact_roles(line, "right")]
    else:
        roles = ["edges" if table.layout == "wide" else "choice", side, *facts]
    if likely is None:
        likely = [*facts[:2], "ignore", *roles] if line.holds_values else ["ignore", *roles]
        if line.axis == "row" and line.holds_times:
            likely.insert(0, "heading")
    return Oddity(line, reason, [*likeliest_first(line, likely), "ignore", *roles])


def fact_roles(line: Line, side: str) -> list[str]:
    """The roles about a side's vertices that most of a line's cells fit."""
    is_number, is_text = line.kind == "number" or "unlimited" in line.distinct, line.kind == "text"
    fits = {
        "number": is_number,
        "maximum": is_number,
        "flag": line.kind == "mark" or line.holds_bits or (is_text and len(line.distinct) <= 2),
        "span": is_number or line.holds_times,
        "names": is_text or line.holds_integers,
    }
    usual = ["max", "min"] if line.axis == "column" else ["min", "max"]
    names = dict.fromkeys([*usual, "members", *FACTS])
    del names["exact"]
    return [f"{side}_{name}" for name in names if fits.get(FACTS[name].holds)]


def likeliest_first(line: Line, roles: Sequence[str]) -> list[str]:
    """The roles, led by those that the line's label suggests."""
    return sorted(roles, key=lambda role: role.rpartition("_")[2] != line.hint)


def roles_option(table: Table, axis: Axis, lines: list[int], role: str) -> dict[str, Any]:
    """The option that gives some lines a role, with what the caller had set in it."""
    option = f"{axis}_roles"
    stated = dict.fromkeys(keys_of(table, axis, lines), role)
    return {option: {**table.options.given.get(option, {}), **stated}}


def settle(viewer: Viewer, oddities: list[Oddity], purpose: Purpose) -> None:
    """Ask about the odd lines, and about whatever stands above the headings."""
    table = viewer.table
    top = table.heading_rows[0] if table.heading_rows else 0
    for row in range(top):
        if table.filled(row) and row not in table.row_roles:
            line = viewer.row(row, table.columns[1:], table.columns[:1])
            found = oddity(table, line, "stands above the headings")
            roles = [role for role in [*found.roles, "heading"] if role != "edges"]
            oddities.append(found._replace(roles=roles))
    if not oddities:
        table.is_settled = True
        return
    oddities = sorted(oddities, key=lambda odd: (odd.line.axis, odd.line.index))
    questions: list[Question] = []
    covered: set[tuple[Axis, int]] = set()
    for run in _with_possible_roles(table, _runs(oddities), purpose)[:_MOST_COMPARED]:
        line = run[0].line
        if (line.axis, line.index) not in covered:
            second = _second_table(viewer, line) if table.sheet.part == "graph" else []
            covered.update((line.axis, index) for index in second)
            asked = _about_a_table(table, second, run, purpose) if second else _about(table, run)
            place = table.sheet.place(*table.first_cell(line.axis, line.index))
            questions.append(Question(place, asked))
    raise DoubtError.asking(questions)


def _with_possible_roles(table: Table, runs: list[Run], purpose: Purpose) -> list[Run]:
    """Drop the roles that the problem lacks, or that a column has taken.

    A role that only one line can have leads only once, by choice where a label suggests it.
    """
    taken = {role for role in table.column_roles.values() if not _may_repeat(role)}
    led = set(taken)
    for run in sorted(runs, key=lambda run: not run[0].line.hint):
        roles = [role for role in run[0].roles if purpose.takes(role)]
        if roles[0] in led:
            roles.insert(0, "ignore")
        elif not _may_repeat(roles[0]):
            led.add(roles[0])
        run[0] = run[0]._replace(roles=[role for role in dict.fromkeys(roles) if role not in taken])
    return runs


def _may_repeat(role: str) -> bool:
    """Whether several lines of one block can have a role."""
    fact = fact_of(role)
    return fact.suffix == "groups" or fact.holds in ("span", "list") if fact else role != "weight"


def _runs(oddities: list[Oddity]) -> list[Run]:
    """Several like neighbors share a question, and so do rows with one label in several blocks."""
    neighbors: list[Run] = []
    for odd in oddities:
        if neighbors and _are_like_neighbors(neighbors[-1][-1], odd):
            neighbors[-1].append(odd)
        else:
            neighbors.append([odd])
    runs: dict[object, Run] = {}
    for run in neighbors:
        for odd in run:
            own = (
                (odd.line.key, odd.reason) if odd.line.axis == "row" and odd.line.key else odd.line
            )
            runs.setdefault(run[0].line if len(run) >= _SHORTEST_RUN else own, []).append(odd)
    return list(runs.values())


def _are_like_neighbors(one: Oddity, other: Oddity) -> bool:
    traits = [(o.line.axis, o.line.kind, o.reason, o.roles[0]) for o in (one, other)]
    return traits[0] == traits[1] and other.line.index - one.line.index <= 2


def _about(table: Table, run: Run) -> Doubt:
    first, reason, roles = run[0]
    axis, lines = first.axis, [odd.line.index for odd in run]
    name, alone = table.name(axis, first.index), []
    if len(run) == 1:
        question = f"What does {name} hold?"
    elif axis == "row" and first.key and first.key == run[-1].line.key:
        question = f"What do {name} and the other rows with that label hold?"
    else:
        question = f"What do {name} to {table.name(axis, lines[-1])} hold?"
        roles, alone = [role for role in roles if _may_repeat(role)], roles
    candidates = [one for role in roles for one in _candidates(table, first, lines, role)]
    differ = f"They differ, and {axis} {line_name(axis, first.index)} holds this: "
    candidates += [
        one for role in alone for one in _candidates(table, first, lines[:1], role, differ)
    ]
    if _may_be_pairs(table, first):
        meaning = f"Each row is a pair, and this is its {table.options.noun('right')}"
        pairs = roles_option(table, axis, lines[:1], "right") | {"layout": "long"}
        candidates.append(Candidate(meaning, pairs))
    names = [line_name(axis, line) for line in lines]
    subject = "It" if len(run) == 1 else "Each"
    return Doubt(f"{axis}_roles", question, candidates, names, f"{subject} {reason}.")


def _may_be_pairs(table: Table, line: Line) -> bool:
    """Whether a column of words stands in what was taken for a grid, whose labels come again."""
    if table.layout != "wide" or table.options.layout or table.sheet.part != "graph":
        return False
    if line.axis != "column" or line.kind != "text":
        return False
    rows, columns = table.body[:_MOST_COMPARED], table.columns_of("left")
    labels = {table.joined((row, column) for column in columns) for row in rows}
    return len(labels) < len(rows)


def _candidates(
    table: Table, first: Line, lines: list[int], role: str, lead: str = ""
) -> list[Candidate]:
    """One for a role. Priorities may run either way, and a minimum of 0 may be meant exactly."""
    meaning = lead + _meaning(table, first.axis, role)
    options = roles_option(table, first.axis, lines, role)
    if role.endswith("_min") and 0 in first.numbers:  # Otherwise a minimum is exact by default.
        exact = role.replace("_min", "_exact")
        return [
            Candidate(f"{meaning}: one with 0 may still get some", options),
            *_candidates(table, first, lines, exact, lead),
        ]
    if not role.endswith("_priority"):
        return [Candidate(meaning, options)]
    ends = ["lowest", "highest"] if RANKING.search(first.key) else ["highest", "lowest"]
    return [
        Candidate(f"{meaning}: the {end} first", options | {"most_urgent": end}) for end in ends
    ]


def _meaning(table: Table, axis: Axis, role: str) -> str:
    noun, fact = table.options.noun, fact_of(role)
    side, _, name = role.partition("_")
    if side not in SIDES:
        is_across = role == "edges" and axis == "column"
        side = other_side(table.row_side) if is_across else table.row_side
    each = f"each {noun(side)}"
    meanings = {
        "members": f"Whether {each} is in this group",
        "groups": f"The groups of {each}: a partner gets at most one of a group",
        "exact": f"Exactly how many {each} gets: one with 0 gets none",
        "optional": f"Whether {each} is optional",
        "edges": f"One more {'pair' if table.layout == 'long' else noun(side)}, like the others",
        side: f"What {each} is called, or a part of that",
        "heading": "Headings, for the rows below",
        "weight": "The cost or score of each pair, or whether it is possible",
        "choice": f"What {each} chooses",
        "ignore": "Nothing that is needed",
    }
    if fact and name not in meanings:
        return f"{fact.noun.capitalize()} of {each}"
    return meanings[name or role]


def _second_table(viewer: Viewer, line: Line) -> list[int]:
    """The lines from an odd one on, if it follows an empty one and they repeat the labels."""
    table, axis = viewer.table, line.axis
    top = table.heading_rows[-1] if axis == "row" and table.heading_rows else 0
    lines = table.columns if axis == "column" else table.rows
    start = bisect_left(lines, line.index)
    if line.index <= max(top, lines[0]) or lines[start - 1] in (line.index - 1, top or None):
        return []
    first, second = lines[bisect_left(lines, top) : start], lines[start:]
    if len(second) < 2 or len(_words(viewer, axis, first) & _words(viewer, axis, second)) < 2:
        return []
    if axis == "column":
        _check_one_grid(table, first, second)
    return second


def _about_a_table(table: Table, lines: list[int], run: Run, purpose: Purpose) -> Doubt:
    """The answers about its first lines alone, which are the `run`, stay on offer."""
    axis, alone = run[0].line.axis, _about(table, run)
    rest = roles_option(table, axis, list(range(lines[0], lines[-1] + 1)), "ignore")
    own = {alone.option: {f"{line_name(axis, 0)}:{line_name(axis, lines[0] - 1)}": "ignore"}}
    whole = [
        Candidate(
            "A second table, about " + " and ".join(f"each {table.options.noun(s)}" for s in sides),
            rest | {f"{side}_options": own for side in sides},
        )
        for sides in (["right"], ["left"], ["right", "left"])
        if purpose.takes("left_max") and not any(map(table.options.of_side, sides))
    ]
    whole.append(Candidate("Nothing that is needed", rest))
    single = [Candidate(f"The first alone: {c.meaning}", c.options) for c in alone.candidates]
    is_next_block = axis == "row" and (run[0].roles[0] == "heading" or not run[0].line.keys)
    question = f"What do {table.name(axis, lines[0])} and the {axis}s after it hold?"
    reason = f"They lie beyond an empty {axis}, and repeat labels of the table."
    names = [line_name(axis, line) for line in lines[:_MOST_COMPARED]]
    return Doubt(
        alone.option, question, single + whole if is_next_block else whole + single, names, reason
    )


def _words(viewer: Viewer, axis: Axis, lines: list[int]) -> set[str]:
    across = (viewer.table.rows if axis == "column" else viewer.table.columns)[:_MOST_COMPARED]
    cells = (cell for n in lines[:_MOST_COMPARED] for cell in viewer.line(axis, n, across).cells)
    return {cell.key for cell in cells if cell.kind == "text"}


def _check_one_grid(table: Table, first: list[int], second: list[int]) -> None:
    """Refuse grids side by side that have the same rows and headings, under other names."""
    (corner, *headings), (other, *others) = (map(table.own_heading, own) for own in (first, second))
    rows = table.body[:_MOST_COMPARED]
    has_same_rows = is_mostly([table.cell(n, first[0]) == table.cell(n, second[0]) for n in rows])
    if headings and others[: len(headings)] == headings and has_same_rows and corner != other:
        left, right = table.options.nouns
        raise table.refusal(
            f"There are several grids side by side: {table.name('column', second[0])} starts the "
            f"second. Make them one table, with a row for each {left} and a column for each "
            f"{right}, or with a row for each pair. Or delete all but one.",
            "To read only the first, give the other columns the role ignore.",
        )
