"""Columns that together say when each vertex starts and ends."""

import re

from hallmatch.files.sheet import text_of
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.lines import Line, alternative, holds_times
from hallmatch.files.tables.questions import Alternative, Question

_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def ask_about_times(draft: Draft, columns: list[int], side: str) -> list[int]:
    """Leave out two times and their date, or a date beside stated times, with one question."""
    clocks = [column for column in columns if holds_times(draft.profile(column))]
    starts = draft.columns_of(f"{side}_start")
    if len(clocks) != (0 if starts else 2):
        return []
    roles = dict(zip(clocks, (f"{side}_start", f"{side}_end"), strict=False))
    if not any(_DATE.match(text) for c in starts or clocks[:1] for text in _texts(draft, c)):
        dates = [
            c for c in columns if _texts(draft, c) and all(map(_DATE.fullmatch, _texts(draft, c)))
        ]
        roles = dict.fromkeys(dates[:1], f"{side}_start") | roles
    if not roles:
        return []
    lines = [Line(False, column) for column in sorted(roles)]
    *others, last = (line.name(draft) for line in lines)
    names = " and ".join(filter(None, [", ".join(others), last]))
    ends = dict.fromkeys(draft.columns_of(f"{side}_end"), f"{side}_end")
    verb = "says" if len(lines) == 1 else "say"
    timed = Alternative(f"{names} {verb} when each {side} vertex is", 3.0, roles | ends)
    unused = alternative(draft, lines, "ignore", 1.0)
    place, finding = (
        draft.sheet.place(lines[0].cell(draft)),
        f"{lines[0].shown(draft)} holds times.",
    )
    draft.questions.append(Question(place, finding, [timed, unused], unused.meaning))
    draft.set_columns(list(roles), "ignore")
    return list(roles)


def _texts(draft: Draft, column: int) -> list[str]:
    return list(map(text_of, draft.profile(column).values.values()))
