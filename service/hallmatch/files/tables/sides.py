"""The roles in the table of a side, whose labels may run down a column or across a row."""

from hallmatch.files.sheet import key_of
from hallmatch.files.tables.forms import is_address
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.layout import name_parts
from hallmatch.files.tables.lines import Line, Viewer, is_mostly
from hallmatch.files.tables.outline import outline
from hallmatch.files.tables.questions import Oddity, fact_roles, likeliest_first, settle
from hallmatch.files.tables.roles import DESCRIBING, ROLES, Purpose, fact_of, other_side
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import COORDINATES, RANKED_CHOICE, RESERVED, SEVERAL_CHOICES

_MOST_COMPARED = 10_000
_NAMED = RESERVED | {"minimum": "min", "maximum": "max"}
_LISTS = {"left": "needs", "right": "offers"}


def infer_side(table: Table, graph: TableGraph | None, purpose: Purpose) -> None:
    """Fill in the roles, or raise the questions."""
    side = table.row_side = table.sheet.part
    known = set(map(key_of, graph.labels(side)[:_MOST_COMPARED])) if graph else set()
    if _starts_with_a_vertex(table, known):
        table.row_roles[table.rows[0]] = "edges"
    viewer = outline(table, purpose)
    top = table.heading_rows[-1] if table.heading_rows else -1
    rows = viewer.judged([r for r in table.rows if r > top and table.row_roles.get(r) != "ignore"])
    if not rows:
        raise table.refusal("The table has headings, but no rows under them.")
    used = [column for column in table.columns if table.column_roles.get(column) != "ignore"]
    rows = [row for row in rows if any(table.cell(row, column) is not None for column in used)]
    columns = [viewer.column(column, rows) for column in used]
    down = max((len(column.distinct & known) for column in columns), default=0)
    across = sum(column.key in known for column in columns)
    if across > max(down, 1) and not table.columns_of(side):
        table.row_side = other_side(side)
    if table.row_side == side:
        if _may_choose(table, purpose):
            partners = set(map(key_of, graph.labels("left") if graph else ()))
            _find_choices(table, columns, known, partners)
        for line in columns:  # First, so that none of these is taken for the labels.
            _name_description(table, line, purpose)
        details, vertices = _down(viewer, columns, rows, known)
    else:
        details, vertices = _across(viewer, columns, rows, known)
    oddities = [_detail(table, line, purpose) for line in details]
    oddities += [
        Oddity(line, "has a name that suggests a limit or a total", ["ignore", "edges"])
        for line in vertices
        if line.hint and line.key not in known and line.index not in table.roles(line.axis)
    ]
    settle(viewer, list(filter(None, oddities)), purpose)
    for column in table.columns:
        table.column_roles.setdefault(column, "edges")


def _starts_with_a_vertex(table: Table, known: set[str]) -> bool:
    """Whether the first rows each have one of the graph's labels, in the same column."""
    found = [
        next((c for c in table.filled(row) if key_of(table.cell(row, c)) in known), None)
        for row in table.rows[:2]
    ]
    return len(set(found)) == 1 and None not in found


def _may_choose(table: Table, purpose: Purpose) -> bool:
    return purpose.takes_preferences and table.row_side == table.sheet.part == "right"


def _find_choices(table: Table, columns: list[Line], known: set[str], partners: set[str]) -> None:
    """Give the role choice to the columns that are headed so, or whose words name partners."""
    for column in columns:
        is_ranked = RANKED_CHOICE.search(column.key) and column.key != "first"  # As in First, Last.
        are_partners = [key in partners and key not in known for key in column.keys]
        names_partners = column.kind == "text" and is_mostly(are_partners)
        if is_ranked or SEVERAL_CHOICES.fullmatch(column.key) or names_partners:
            table.column_roles.setdefault(column.index, "choice")


def _down(
    viewer: Viewer, columns: list[Line], rows: list[int], known: set[str]
) -> tuple[list[Line], list[Line]]:
    """The lines about the vertices, and those of the vertices, where each has a row."""
    table, side = viewer.table, viewer.table.row_side
    free = [column for column in columns if column.index not in table.column_roles]
    if not table.columns_of(side):
        if not free:
            raise table.refusal(f"No column has the role {side}.")
        best = max(free, key=lambda column: (len(column.distinct & known), column.kind == "text"))
        parts = [] if best.distinct & known else name_parts(table, free)
        table.column_roles.update({column.index: side for column in parts or [best]})
    return columns, [viewer.row(row, [], table.columns_of(side)) for row in rows]


def _across(
    viewer: Viewer, columns: list[Line], rows: list[int], known: set[str]
) -> tuple[list[Line], list[Line]]:
    """The same, where each vertex has a column."""
    table = viewer.table
    if columns and columns[0].key not in known and columns[0].kind == "text":
        table.column_roles.setdefault(columns.pop(0).index, "ignore")
    grid = [column.index for column in columns]
    return [viewer.row(row, grid, table.columns[:1]) for row in rows], columns


def _name_description(table: Table, line: Line, purpose: Purpose) -> None:
    """Give its role to a line that is labelled as needs, offers or a coordinate."""
    side = table.sheet.part
    role = f"{side}_{line.key.removeprefix(f'{side}_')}"
    if line.key in COORDINATES and line.kind == "number":
        role = f"{side}_points"
    elif line.kind == "number":  # Needs may be a count.
        return
    if role in DESCRIBING and purpose.takes(role):
        table.roles(line.axis).setdefault(line.index, role)


def _detail(table: Table, line: Line, purpose: Purpose) -> Oddity | None:
    """The question about a line of details, unless its label or its cells settle its role."""
    side, roles = table.sheet.part, table.roles(line.axis)
    named = f"{side}_{_NAMED[line.key]}" if line.key in _NAMED else line.key
    _name_description(table, line, purpose)
    if line.index in roles:
        return None
    if not line.keys or is_address(line):
        roles[line.index] = "ignore"
        return None
    if named in ROLES and fact_of(named) and purpose.takes(named):
        roles[line.index] = named
        return None
    facts, label = fact_roles(line, side), side if line.axis == "column" else "heading"
    if purpose.lacks_edges:
        lists = "points" if line.kind == "number" else _LISTS[side]
        facts = [f"{side}_{lists}", *facts, f"{side}_{_LISTS[side]}"]
    offered = ["ignore", *facts, label] if line.kind == "text" else [*facts, "ignore", label]
    if _may_choose(table, purpose):
        offered.insert(offered.index("ignore"), "choice")
    reason = f"says something of each {table.options.noun(side)}"
    return Oddity(line, reason, likeliest_first(line, offered))
