"""A report's summary, in a planner's words: none of graph theory, and no option's name."""

import re
from collections.abc import Iterator
from typing import Any

from hallmatch.core.request import Caution
from hallmatch.core.sentences import amount, count, listing
from hallmatch.files.reports.report import Report
from hallmatch.files.tables.report_marks import GRID_SHEET, MARK
from hallmatch.files.tables.weights import number_in

Line = tuple[str, str]
"""A topic, and a sentence about it."""

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_PLAINER = {
    r" \((?:(?:left|right|pair)_\w+|max|max_each|together)\)": "",
    r"(?<=has )no edges\.$|(?<=have )no edges\.$": "nothing on offer.",
    r"has edges and room(?= \(together\))": "can go and has room",
    r"pair_max is 0": "no pair is allowed",
    r"do worse by the goals": "make the plan worse",
}
"""A label that could hold one of these is in quotes, which are passed over."""
_TECHNICAL = re.compile(
    r"\b(vertex|vertices|edges?|weigh\w*|left(?! out)|right|graph|options?|goals?|[Ss]et)\b|\w_\w"
)
_WARNINGS = {
    "assumed_reading": "Check that the sheet was read as you meant it.",
    "bounds_replaced": "A limit that was entered took the place of those in the sheet.",
    "field_unused": "One of the settings had no effect on this plan.",
    "group_unused": "No rule uses one of the groups.",
    "left_out": "Some names were given no limit of their own, and got the usual one.",
    "mixed_units": "Shortages in different units, such as hours and people, were added up.",
    "not_explained": "A question about the plan was not answered in time.",
    "repeated_choice": "A choice is named twice.",
    "similar_labels": "Two names are almost alike, and count as two.",
    "uncalculated_formulas": "Some formulas were never calculated.",
    "unlisted_labels": "The sheets do not list the same names.",
    "values_ignored": "The numbers or ranks of the choices played no part in this plan.",
    "zero_is_an_edge": "A 0 was taken to allow its pair.",
}
_WITH_DETAILS = "assumed_reading", "group_unused", "repeated_choice", "uncalculated_formulas"


def summary_of(result: Any, report: Report) -> Iterator[Line]:
    if group := getattr(result, "hall_certificate", None):
        yield from _hall_group(group)
    else:
        yield from _plan(result, report)
    for shortage in getattr(result, "shortages", ()):
        yield "Short", _plain(shortage.detail, report)
    if not group:
        planned = {row[0] for row in result.pairs()}
        yield from (("Not planned", str(n)) for n in report.axes[0].parts if n not in planned)
    for caution in result.warnings:
        if caution.code != "not_proved_best":
            yield "Warning", _warning(caution)
    yield "To edit", f'Change the sheet "{GRID_SHEET}". The lists do not follow, and are not read.'
    if changes := getattr(result, "changes", None):
        if not changes.added and not changes.removed:
            yield "Changes", "None from the earlier plan."
        for topic, rows in ("New", changes.added), ("Dropped", changes.removed):
            for one, other, by in rows:
                yield topic, f"{one}: {other}" + f", by {by:,}" * report.form.has_amounts


def _plan(result: Any, report: Report) -> Iterator[Line]:
    noun = "unit" if report.form.has_amounts else "pair"
    size = f"{count(report.size, noun)} {'is' if report.size == 1 else 'are'} planned."
    if getattr(result, "shortages", None):
        size += f" The plan falls short of what is needed by {amount(result.unmet)} in all."
    elif hasattr(result, "shortages"):
        size += " Nothing is short."
    yield "Plan", size
    if report.is_choices:
        for word in sorted((w for w in report.words if w[0].isdigit()), key=lambda w: int(w[:-2])):
            yield f"{word} choice", f"{report.words[word]:,} of {report.size:,}"
    elif report.words.keys() != {MARK} and any(map(_is_word, report.words)):
        yield from ((word, f"{n:,} of {report.size:,}") for word, n in report.words.most_common())
    elif getattr(result, "total", None) is not None:
        yield "Total", amount(result.total)
    if getattr(result, "optimal", True):
        yield "Checked", "Every rule holds, and it is proved that no plan is better."
    else:
        yield "Checked", "Every rule holds, but this plan is not proved to be the best."


def _is_word(text: str) -> bool:
    """Not a number, nor one such as "Yes (0)", which alone would be read as no pair."""
    return number_in(text.removeprefix("Yes (").removesuffix(")")) is None


def _hall_group(group: Any) -> Iterator[Line]:
    few = count(len(group.neighbors), "possible partner")
    lack = f"have only {few} between them" if group.neighbors else "has no possible partner"
    yield "No plan", f"Not everyone can have a partner: {listing(group.left)} {lack}."
    yield "Checked", "It is proved that no plan gives everyone a partner."
    yield from (("Short", str(label)) for label in group.left)
    yield from (("In demand", str(label)) for label in group.neighbors)


def _plain(sentence: str, report: Report) -> str:
    for pattern, words in reversed(_PLAINER.items()):
        sentence = re.sub(f"({_QUOTED})|{pattern}", lambda m: m[1] or words, sentence)  # noqa: B023

    def numbered(found: re.Match[str]) -> str:
        """A label that is a number has its side before it, unless that is the label."""
        side = int(found[2] == "right")
        is_label = any(found[0] in axis.parts for axis in report.axes)
        if found[1] or is_label or not {found[3], int(found[3])} & report.axes[side].parts.keys():
            return found[0]
        return f"{'row' if side == report.form.row_side else 'column'} {found[3]}"

    sentence = re.sub(rf"({_QUOTED})|\b(left|right) (-?\d+)\b", numbered, sentence)
    return re.sub(r"^the (?=groups? )", "The ", sentence)


def _warning(caution: Caution) -> str:
    """What it is about, and then those of its sentences that are for people too."""
    said = [_WARNINGS.get(caution.code, "Check that the input was read as you meant it.")]
    if caution.code in ("similar_labels", "unlisted_labels"):
        return f"{said[0]} See {' and '.join(re.findall(_QUOTED, caution.detail))}."
    if caution.code in _WITH_DETAILS:
        for sentence in re.findall(rf"(?:{_QUOTED}|[^.]|\.(?=\S))+\.", caution.detail):
            if _TECHNICAL.search(re.sub(_QUOTED, "", sentence)):
                break
            said.append(sentence.strip())
    if len(said) == 1 and caution.code == "assumed_reading":
        about = re.search(rf"{_QUOTED}( in [A-Z]+\d+)?", caution.detail)
        said += [f"See {about[0]}."] if about else []
    return " ".join(said)
