"""The question about a label that heads several rows."""

import numpy as np

from hallmatch.files.tables.inference.draft import Draft
from hallmatch.files.tables.inference.lines import is_address_or_stamp
from hallmatch.files.tables.questions import Alternative, Question

_MOST_RESENT = 100
_EARLIER_ANSWERS = frozenset(["column_roles", "row_roles", "encoding", "header_row", "layout"])


def ask_about_repeats(draft: Draft) -> None:
    """After one answer, the next must settle repeated row labels and the other lines together.

    A form that was sent twice has one more answer: the later row counts.
    """
    labels = draft.columns_of(draft.row_side)
    is_form = any(is_address_or_stamp(draft.profile(column)) for column in draft.sampled_columns)
    is_first = _EARLIER_ANSWERS.isdisjoint(draft.options.given)
    if (is_first and not is_form) or draft.options.repeated_labels:
        return
    # An open question may be about the very rows that repeat a label.
    are_assumed = (is_form or bool(draft.questions)) and all(q.assumption for q in draft.questions)
    if len(labels) != 1 or not are_assumed or draft.tells_apart(*labels):
        return
    cells, _, which = draft.table.distinct(labels[0])
    cell = int(cells[which == np.bincount(which).argmax()][-1])
    alternatives = [
        Alternative(meaning, odds, options={"repeated_labels": rule}, value=rule)
        for rule, meaning, odds in (
            ("number", "rows with one label are different vertices", 1.5),
            ("merge", "rows with one label are one vertex", 1.0),
        )
    ]
    lasts = len(which) - 1 - np.unique(which[::-1], return_index=True)[1]
    earlier = draft.sheet.rows[np.delete(cells, lasts)].tolist()
    if is_form and len(earlier) <= _MOST_RESENT:
        meaning = "of rows with one label, only the last counts"
        alternatives.append(Alternative(meaning, 2.0, rows=dict.fromkeys(earlier, "ignore")))
    finding = f"{draft.table.shown(cell)} repeats the label of an earlier row."
    draft.questions.append(
        Question(draft.sheet.place(cell), finding, alternatives, option="repeated_labels")
    )
