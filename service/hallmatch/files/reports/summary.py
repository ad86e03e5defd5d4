"""A report's summary, in a planner's words: none of graph theory, and no option's name."""

import re
from collections import Counter
from collections.abc import Iterator

from hallmatch.allocations.result import AllocationResult, Broken
from hallmatch.core.request import Caution
from hallmatch.core.result import Pairing
from hallmatch.core.sentences import amount, count, listing
from hallmatch.files.reports.report import RANK, Report
from hallmatch.files.sheet import key_of
from hallmatch.files.spellings import GRID_SHEET
from hallmatch.files.tables.cells import number_in
from hallmatch.files.tables.vocabulary import YES

Line = tuple[str, str]
"""A topic, and a sentence about it."""

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_FIELD = r" \((?:(?:left|right|pair)_\w+|max|together)(?:, [a-z ]*by default)?\)"
"""As `Wording.field` adds it to an answer that was made without nouns."""
_WARNINGS = {
    "bounds_replaced": "A limit that was entered took the place of those in the sheet.",
    "not_explained": "A question about the plan was not answered in time.",
    "similar_labels": "Two names are almost alike, and count as two.",
}


def summary_of(result: Pairing, report: Report) -> Iterator[Line]:
    if group := getattr(result, "hall_certificate", None):
        few = count(len(group.neighbors), "possible partner")
        lack = f"have only {few} between them" if group.neighbors else "has no possible partner"
        yield "No plan", f"Not everyone can have a partner: {listing(group.left)} {lack}."
        yield "Checked", _what_is_proved(result)
        yield from (("Short", str(label)) for label in group.left)
        yield from (("In demand", str(label)) for label in group.neighbors)
    else:
        yield from _plan(result, report)
        yield "Checked", _what_is_proved(result)
        for shortage in getattr(result, "shortages", ()):
            yield "Short", _plain(shortage.detail, report)
        yield from (("Bent", _bent(row)) for row in getattr(result, "broken", None) or ())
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
                how_much = f", by {by:,}" if report.form.has_amounts else ""
                yield topic, f"{one}: {other}{how_much}"


def _bent(row: Broken) -> str:
    by = amount(row.by)
    what = {
        "max": f"{row.group} is over its limit by {by}",
        "max_each": f"{row.partner} is over the limit for {row.group} by {by}",
        "together": f"{row.group} is split for {row.partner}, by {by}",
    }
    return f"{what[row.rule]}, at a penalty of {amount(row.penalty)}."


def _what_is_proved(result: Pairing) -> str:
    """Only what the checker has confirmed, and only about what the problem asks for."""
    if not getattr(result, "verified", False):
        return "This answer did not pass its check. Do not rely on it."
    if getattr(result, "hall_certificate", None):
        return "It is proved that no plan gives everyone a partner."
    if not isinstance(result, AllocationResult):
        rounding = ", apart from rounding." if getattr(result, "gap", 0) else "."
        return result.what_is_proved.removesuffix(".") + rounding
    holds = "No limit is exceeded" if result.shortages else "Every rule holds"
    if result.broken:
        holds = f"{holds}, apart from what is listed as bent"
    if not result.optimal:
        return f"{holds}, but this plan is not proved to be the best."
    unused = " No preferences or costs were among them." if result.total is None else ""
    return f"{holds}, and it is proved that no plan does better by the aims that were set.{unused}"


def _plan(result: Pairing, report: Report) -> Iterator[Line]:
    noun = "unit" if report.form.has_amounts else "pair"
    size = f"{count(report.size, noun)} {'is' if report.size == 1 else 'are'} planned."
    if isinstance(result, AllocationResult) and result.shortages:
        size += f" The plan falls short of what is needed by {amount(result.unmet)} in all."
    elif isinstance(result, AllocationResult):
        size += " Nothing is short."
    yield "Plan", size
    counts = Counter(report.words)
    if counts and all(map(RANK.fullmatch, counts)):
        for word in sorted(counts, key=lambda word: int(word[:-2])):
            yield f"{word} choice", f"{counts[word]:,} of {report.size:,}"
    elif not set(map(key_of, counts)) <= YES and any(map(_is_word, counts)):
        yield from ((word, f"{n:,} of {report.size:,}") for word, n in counts.most_common())
    elif (total := getattr(result, "total", None)) is not None:
        yield "Total", amount(total)


def _is_word(text: str) -> bool:
    """Not a number, nor one such as "Yes (0)", which alone would be read as no pair."""
    return number_in(text.removeprefix("Yes (").removesuffix(")")) is None


def _plain(sentence: str, report: Report) -> str:
    sentence = re.sub(f"({_QUOTED})|{_FIELD}", lambda found: found[1] or "", sentence)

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
    """In plain words, if its own name an option."""
    said = _WARNINGS.get(caution.code, caution.detail)
    if caution.code == "similar_labels":
        return f"{said} See {' and '.join(re.findall(_QUOTED, caution.detail))}."
    return said
