"""The roles in a table that lists what each left vertex chooses."""

from collections import Counter

from hallmatch.core.quoting import quote
from hallmatch.files.sheet import cell_name, text_of
from hallmatch.files.tables.inference import pools
from hallmatch.files.tables.inference.details import leave_out_details
from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.labels import complete_row_labels
from hallmatch.files.tables.inference.lines import Line, is_aside, meaning_of
from hallmatch.files.tables.inference.rows import find_total_rows
from hallmatch.files.tables.inference.series import longest_series
from hallmatch.files.tables.questions import Alternative, Question

_MOST_PLACEHOLDERS = 2


def infer_choices(draft: Draft) -> None:
    find_total_rows(draft, draft.columns_of("left")[:1])
    if not draft.columns_of("choice"):
        chosen = _find_choices(draft)
        if runs := pools.runs_of_choices(draft, chosen):
            _ask_which_run(draft, runs)
        draft.set_columns(chosen, "choice")
    complete_row_labels(draft, [c for c in draft.free if not draft.profile(c).holds_values])
    leave_out_details(draft, draft.free, choice=0.3)
    draft.set_columns(draft.table.columns, "choice")
    _ask_about_placeholders(draft)


def _find_choices(draft: Draft) -> list[int]:
    table = draft.table
    free = [column for column in draft.free if not is_aside(draft, column)]
    after = [column for column in free if column > min(draft.columns_of("left"), default=-1)]
    worded = [column for column in after if not draft.profile(column).holds_values]
    if len(worded) > 1:  # Numbers beside choices that are words say something else.
        after = [c for c in after if c in worded or not draft.profile(c).numbers]
    if not table.headings:
        return after or free
    series = [free[position] for position in longest_series(list(map(table.key, free)))]
    lists = [column for column in free if pools.holds_lists(draft, column)]
    marked = [column for column in after if pools.is_mostly_lists(draft, column)]
    lists = lists or (marked if len(marked) == 1 else [])
    ranked, pool = pools.ranked_columns(draft, free), pools.find_pool(draft, free).columns
    # A first choice may be headed by a question, where only the later ones have a rank.
    found = [c for c in pool if ranked and c == ranked[0] - 1] + ranked or pool or series
    found = found or lists[:1] or after or free
    if set(found) & set(series):  # A late choice that few have made may share no word.
        found = sorted({*found, *series})
    unheaded = [c for c in free if found and c > found[-1] and c not in table.headings]
    return found + unheaded


def _ask_about_placeholders(draft: Draft) -> None:
    """A word that never stands beside another choice may say that there is none."""
    columns = [column for column in draft.columns_of("choice") if column in draft.sampled_columns]
    words = [draft.profile(column).words for column in columns]
    chosen = {row: {found[row] for found in words if row in found} for row in draft.sample}
    lists = [listed for listed in chosen.values() if len(listed) > 1]
    counts = Counter(word for listed in lists for word in listed)
    # Where many labels are named only once, one more of them is no surprise.
    if 2 * len(lists) <= len(chosen) or 6 * list(counts.values()).count(1) > counts.total():
        return
    lone: dict[str, str] = {}
    for row, listed in chosen.items():
        if len(listed) == 1 and counts.keys().isdisjoint(listed):
            column = next(c for c, found in zip(columns, words, strict=True) if row in found)
            lone.setdefault(text_of(draft.sample[row][column]), cell_name(row, column))
    for word, cell in list(lone.items())[:_MOST_PLACEHOLDERS]:
        shown = quote(word)
        alternatives = [
            Alternative(f"{shown} means no choice", 1.5, options={"values": {word: None}}),
            Alternative(f"{shown} is a right vertex", 1.0, options={"values": {word: 1}}),
        ]
        finding = f"{shown} in {cell} never stands beside another choice."
        place, assumption = f"/{draft.sheet.part}/{cell}", alternatives[1].meaning
        draft.questions.append(Question(place, finding, alternatives, assumption, "no_edge"))


def _ask_which_run(draft: Draft, runs: list[list[int]]) -> None:
    """Rounds of choices are separate problems. This takes the place of the question of layout."""
    columns = [column for run in runs for column in run]
    lines = [Line(False, column) for column in columns]
    alternatives = [
        Alternative(
            meaning_of(draft, [Line(False, column) for column in run], "choice") + ", and no other",
            2.0,
            {column: "choice" if column in run else "ignore" for column in columns},
        )
        for run in runs
    ]
    for role in "choice", "edges":
        alternatives.append(
            Alternative(meaning_of(draft, lines, role), 1.0, dict.fromkeys(columns, role))
        )
    finding = f"{lines[0].shown(draft)} starts the first of {len(runs)} rounds of choices."
    draft.questions = [question for question in draft.questions if question.option != "layout"]
    draft.questions.append(Question(draft.sheet.place(lines[0].cell(draft)), finding, alternatives))
