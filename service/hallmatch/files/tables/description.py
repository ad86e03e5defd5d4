"""What a reply says of how its table was read."""

from dataclasses import replace
from typing import Any

from hallmatch.core.read_as import Columns, ReadAs
from hallmatch.files.sheet import key_of
from hallmatch.files.tables.roles import Roles, field_of, other_side
from hallmatch.files.tables.stated import pinned_roles
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import RESERVED

_MOST_LISTED, _MOST_NAMED = 100, 5
_KEPT = "values", "labels", "repeated_labels", "decimal", "choice_separator", "encoding"
"""The options that say something other than roles."""


def described(table: Table, roles: Roles, read_as: ReadAs, decimal: str | None) -> ReadAs:
    """`read_as` says what the format knows, and comes back with the rest."""

    def titles(role: str) -> list[Any]:
        return [table.title(column) for column in roles.columns_of(role)[:_MOST_LISTED]]

    left, right, weight = (" ".join(titles(role)) or None for role in ("left", "right", "weight"))
    ignored, skipped = roles.columns_of("ignore"), roles.rows_of("ignore")
    if table.options.bounds == "ignore":  # These lists have never had bounds that were turned off.
        ignored = [column for column in ignored if table.key(column) not in RESERVED]
        skipped = [
            n for n in skipped if key_of(table.sheet.value(table.sheet.start_of(n))) not in RESERVED
        ]
    read_as = replace(read_as, layout=roles.layout, decimal=decimal)
    return replace(
        read_as,
        header_row=max(table.heading_rows, default=-1) + 1,
        columns=Columns(
            left,
            right,
            weight,
            titles("choice"),
            [table.title(column) for column in ignored[:_MOST_LISTED]],
        ),
        skipped_rows=[row + 1 for row in skipped[:_MOST_LISTED]],
        summary=_summary(table, roles),
        options={"layout": roles.layout} | pinned_options(table, roles, read_as),
    )


def pinned_options(table: Table, roles: Roles, read_as: ReadAs) -> dict[str, Any]:
    """The options that give this very reading, with nothing left to infer."""
    found = {
        "sheet": read_as.sheet,
        "delimiter": read_as.delimiter,
        "decimal": {".": "point", ",": "comma"}.get(read_as.decimal or ""),
    }
    found |= {name: table.options.given[name] for name in _KEPT if name in table.options.given}
    return {n: value for n, value in found.items() if value is not None} | pinned_roles(
        table, roles
    )


def _summary(table: Table, roles: Roles) -> str:
    def named(role: str) -> str:
        return _listed(list(map(table.column_name, _ends(roles.columns_of(role)))))

    side = roles.row_side
    rows = f"Each row is a {side} vertex" + f", named under {named(side)}" * bool(named(side))
    if roles.layout == "long":
        weights = f", with the weight under {named('weight')}" * bool(named("weight"))
        edges = f"Each row pairs {named('left')} (left) with {named('right')} (right){weights}."
    elif roles.layout == "choices":
        edges = f"{rows}, with its choices under {named('choice')}."
    else:
        lower = f", and their like in {len(table.runs)} blocks" * table.is_stacked
        edges = f"{rows}, and the {other_side(side)} ones are {named('edges') or 'missing'}{lower}."
    fields = [
        f"{table.column_name(c)} gives {r}" for c, r in sorted(roles.columns.items()) if field_of(r)
    ]
    fields += [
        f"{table.row_name(n)} gives {r}" for n, r in sorted(roles.rows.items()) if field_of(r)
    ]
    unused = list(map(table.column_name, _ends(roles.columns_of("ignore"))))
    unused += map(table.row_name, _ends(roles.rows_of("ignore")))
    rest = "; ".join(filter(None, [_listed(fields), f"left out: {_listed(unused)}" * bool(unused)]))
    return f"{edges} {rest[:1].upper()}{rest[1:]}." if rest else edges


def _ends(lines: list[int]) -> list[int]:
    """As many as `_listed` needs."""
    return lines[:_MOST_NAMED] + lines[_MOST_NAMED:][-1:]


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        return f"{', '.join(names[:3])}, … and {names[-1]}"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
