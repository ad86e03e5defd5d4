"""The roles of columns that describe a row's vertex, and are neither labels nor edges."""

from hallmatch.files.tables import vocabulary as usual
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.lines import is_aside, set_aside
from hallmatch.files.tables.inference.times import ask_about_times


def leave_out_details(draft: Draft, columns: list[int], **odds: float) -> None:
    """Columns beside the edges that say something about the vertex of each row."""
    times = ask_about_times(draft, columns, draft.row_side)
    for column in (column for column in columns if column not in times):
        profile, side = draft.profile(column), draft.row_side
        is_plain = is_aside(draft, column) and not profile.holds_values
        is_serial = (
            profile.is_counter and len(profile.values) > 1 and column == draft.table.columns[0]
        )
        is_serial &= (
            draft.table.key(column) in {"id", *usual.INDEX_HEADINGS, *usual.SERIALS}
            or len(profile.values) > 3
        )
        is_serial |= (
            profile.is_whole
            and column == draft.table.columns[0]
            and column not in draft.table.headings
            and draft.sheet.keeps_labels
        )
        if is_plain or is_serial or not profile.values:
            draft.set_columns([column], "ignore")
        else:
            more = {side: 0.6} if not profile.holds_values or draft.tells_apart(column) else {}
            if profile.words and _is_headed_like_the_labels(draft, column):
                more[side] = 2.0
            set_aside(draft, column, side, "is unlike the columns of edges", **more, **odds)


def _is_headed_like_the_labels(draft: Draft, column: int) -> bool:
    """Neighbors that end alike are often parts of one name: Vorname, Nachname; nom, prénom."""
    beside = {column - 1, column + 1}.intersection(draft.columns_of(draft.row_side))
    ending = draft.table.key(column)[-3:]
    return len(ending) == 3 and any(draft.table.key(other).endswith(ending) for other in beside)
