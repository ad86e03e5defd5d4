"""The rows and columns of a wide table that stand out from the edges, and what to ask of them."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from hallmatch.reading.sheet import column_letters, key_of, text_of
from hallmatch.tables import vocabulary as usual
from hallmatch.tables.inference import outliers
from hallmatch.tables.inference.draft import BLANK, NUMBER, WORD, YES_MARK, Draft, Profile
from hallmatch.tables.inference.lines import Line, hinted_kind, likely_roles, question_about
from hallmatch.tables.inference.margins import linked, with_bulk
from hallmatch.tables.inference.rows import (
    find_numbers_above,
    follows_a_gap,
    row_lines,
    rows_labelled_total,
    totals_question,
)
from hallmatch.tables.inference.series import longest_series, series_breakers
from hallmatch.tables.questions import Alternative, Question
from hallmatch.tables.roles import field_of

_PLAIN = 2
"""A line with this many signs is asked about before any answer. With fewer, it stays a vertex."""
_AMONG_MARKS = "holds numbers, where the others say yes or no"
_AMONG_BITS = "holds numbers, where the others have only 1 and 0"
_TOTALS = "looks like totals"


@dataclass
class _Suspect:
    signs: int = 0
    findings: list[str] = field(default_factory=list)


class Grid:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.suspects = draft, dict[Line, _Suspect]()
        self.label_columns = draft.columns_of(draft.row_side)
        self.columns = [
            c for c in draft.sampled_columns if draft.columns.get(c, "edges") == "edges"
        ]
        self.rows = list(draft.sample)
        profiles = [draft.profile(column) for column in self.columns]
        shape = len(self.columns), len(self.rows)
        kinds = np.array(
            [[p.kinds.get(row, BLANK) for row in self.rows] for p in profiles], np.int8
        )
        numbers = np.array([[p.numbers.get(row, 0.0) for row in self.rows] for p in profiles])
        self.cells = outliers.Lines(kinds.reshape(shape).T, numbers.reshape(shape).T)

    def examine(self) -> None:
        if self.cells.kinds.size:
            self._find_totals_by_label()
            self._find_unlabelled()
            self._find_rows_of_words()
            self._find_totals_by_sum()
            self._find_other_types()
            self._find_corner()
            for is_row in False, True:
                self._find_unlike(is_row)
        self._ask()

    def _label(self, line: Line) -> str:
        if not line.is_row:
            return text_of(self.draft.table.headings.get(line.number, ""))
        cells = self.draft.sample.get(line.number, {})
        return " ".join(text_of(cells[column]) for column in self.label_columns if column in cells)

    def _suspect(self, line: Line, finding: str, signs: int = 1) -> None:
        """Note a sign, unless the line has a role already."""
        if finding == _TOTALS and self.draft.options.totals == "keep":
            (self.draft.set_rows if line.is_row else self.draft.set_columns)([line.number], "edges")
        if line.number not in (self.draft.rows if line.is_row else self.draft.columns):
            suspect = self.suspects.setdefault(line, _Suspect())
            suspect.signs += signs
            suspect.findings.append(finding)

    def _rest(self, is_row: bool) -> tuple[list[Line], outliers.Lines]:
        """The lines of one direction with their cells, without those that are plainly no edges."""
        both = row_lines(self.rows), [Line(False, column) for column in self.columns]
        kept = [[n for n, line in enumerate(lines) if not self._is_out(line)] for lines in both]
        cells = self.cells.part(*kept)
        return [both[not is_row][n] for n in kept[not is_row]], cells if is_row else cells.turned()

    def _is_out(self, line: Line) -> bool:
        return line in self.suspects and self.suspects[line].signs >= _PLAIN

    def _find_totals_by_label(self) -> None:
        draft = self.draft
        rows = [row for column in self.label_columns for row in rows_labelled_total(draft, column)]
        columns = [c for c, key in draft.table.keys.items() if usual.TOTAL.fullmatch(key[:80])]
        for line in dict.fromkeys([*row_lines(rows), *(Line(False, c) for c in columns)]):
            self._suspect(line, _TOTALS, _PLAIN)

    def _find_unlabelled(self) -> None:
        draft, has_cells = self.draft, self.cells.kinds != BLANK
        for column, is_used in zip(self.columns, has_cells.any(axis=0), strict=True):
            if is_used and draft.table.headings and column not in draft.table.headings:
                self._suspect(Line(False, column), "has no heading", _PLAIN)
        for line, is_used in zip(row_lines(self.rows), has_cells.any(axis=1), strict=True):
            is_merged = draft.options.repeated_labels == "merge"
            if is_used and self.label_columns and not self._label(line) and not is_merged:
                self._suspect(line, "has no label", _PLAIN)

    def _find_rows_of_words(self) -> None:
        """Rows of text, such as each shift's place, whose words occur in no other row."""
        lines, cells = self._rest(True)
        words, filled = cells.count(WORD), cells.kinds.shape[1] - cells.count(BLANK)
        for n in np.flatnonzero((words == filled) & (words > 1)).tolist()[:20]:
            own = set(self._profile(lines[n]).words.values())
            found = (self.draft.profile(column).words.items() for column in self.columns)
            others = {word for listed in found for row, word in listed if row != lines[n].number}
            is_rare = 3 * np.count_nonzero(words) <= len(lines)
            if (
                own.isdisjoint(others)
                and len(own) > 1
                and len(lines) > 2
                and (is_rare or len(others) < len(own) - 1)
            ):
                self._suspect(lines[n], "holds text unlike the other rows", _PLAIN)

    def _find_totals_by_sum(self) -> None:
        views = [self._rest(is_row) for is_row in (True, False)]
        lasts = [key_of(self._label(lines[-1])) for lines, _ in views if len(lines) > 1]
        labels = [{key_of(self._label(line)) for line in lines} for lines, _ in views]
        is_pivot = len(lasts) == 2 and labels[0] & labels[1] == {lasts[0]} == {lasts[1]} != {""}
        is_whole = (
            len(self.rows) < 130,
            len(self.draft.sampled_columns) == len(self.draft.table.columns),
        )
        for (lines, cells), is_complete in zip(views, is_whole, strict=True):
            for n in outliers.ends(len(lines), 3) if cells.kinds.size else ():
                is_last, label = n == len(lines) - 1, key_of(self._label(lines[n]))
                is_named = is_last and (is_pivot or label in ("all", "overall"))
                is_sum = (is_last or cells.kinds.size > 12) and outliers.adds_up(
                    cells, n, is_complete or not is_last
                )
                is_sum |= (
                    is_last
                    and min(cells.kinds.shape) > 2
                    and bool((cells.numbers[n] % 1).any())
                    and not (cells.numbers[:n] % 1).any()
                    and outliers.averages(cells, n)
                )
                if is_sum or (
                    is_named and ((label == "all" and is_pivot) or outliers.averages(cells, n))
                ):
                    self._suspect(lines[n], _TOTALS, _PLAIN)
                elif is_named and is_pivot:
                    self._suspect(lines[n], "has the same label as the last line across it")

    def _find_other_types(self) -> None:
        if self.draft.options.bounds == "labels":
            return
        (rows, cells), (columns, _) = self._rest(True), self._rest(False)
        if not cells.kinds.size:
            return
        finding, found = _AMONG_MARKS, outliers.numbers_among_marks(cells)
        if found is None and not cells.count(YES_MARK, WORD).any():
            finding, found = _AMONG_BITS, outliers.counts_among_bits(cells)
        series = longest_series([self._label(line) for line in columns])
        if found and len(series) == len(columns) and found[1].any():
            found = None  # Such a table mixes numbers and marks, which `values` has to explain.
        for lines, flags in zip((rows, columns), found, strict=True) if found else ():
            for n in np.flatnonzero(flags).tolist():
                self._suspect(lines[n], finding, _PLAIN)
        for is_row in False, True:
            lines, cells = self._rest(is_row)
            for n in outliers.marks_among_numbers(cells):
                self._suspect(lines[n], "says yes or no, where the others hold numbers", _PLAIN)

    def _find_corner(self) -> None:
        (rows, cells), (columns, _) = self._rest(True), self._rest(False)
        for down, across in (
            product((1, -1), repeat=2) if self.draft.options.bounds != "labels" else ()
        ):
            turned = cells.part(slice(None, None, down), slice(None, None, across))
            if signs := outliers.corner_evidence(turned):
                for line in columns[::across][-1], rows[::down][-1]:
                    self._suspect(line, "looks like a margin, by the corner of the table", signs)
                return

    def _find_unlike(self, is_row: bool) -> None:
        """The weaker signs. A vertex may be unusual, so all but a usual word count as one."""
        lines, cells = self._rest(is_row)
        if len(lines) < 2 or not cells.kinds.size or self.draft.options.bounds == "labels":
            return
        labels = [self._label(line) for line in lines]
        are_amounts = (cells.count(NUMBER) > 0) & (cells.count(YES_MARK, WORD) == 0)
        kinds = [hinted_kind(label) for label in labels]
        hinted = [n for n, kind in enumerate(kinds) if kind and are_amounts[n]]
        for n in (n for n in hinted if 2 * kinds.count(kinds[n]) <= len(kinds)):
            self._suspect(lines[n], "has a label that is usual for bounds or details")
        breakers = series_breakers(labels, bool(are_amounts.any())) if all(labels) else ()
        found = {
            "has a label that breaks the series of the others": breakers,
            "has numbers unlike the others": outliers.unlike_numbers(cells),
            "has other marks than the rest": self._other_marks(lines, cells),
            "is set apart from the others": self._set_apart(lines, cells),
        }
        for n in sorted({n for positions in found.values() for n in positions}):
            self._suspect(lines[n], ", and ".join(sign for sign in found if n in found[sign]))

    def _other_marks(self, lines: list[Line], cells: outliers.Lines) -> list[int]:
        """Outer lines that say yes and no in words of their own, such as "ja" beside crosses."""
        if len(lines) < 3 or cells.is_count.any():
            return []
        profiles = map(self._profile, lines)
        marks = [{key_of(value) for value in profile.values.values()} for profile in profiles]
        counts, filled = Counter(word for found in marks for word in found), cells.kinds != BLANK
        own = [n for n, found in enumerate(marks) if found and all(counts[w] == 1 for w in found)]
        is_shared = max(counts.values(), default=0) > 1
        return [
            n
            for n in own
            if is_shared and n in outliers.ends(len(lines), 3) and filled[n].sum() > 1
        ]

    def _set_apart(self, lines: list[Line], cells: outliers.Lines) -> set[int]:
        """Lines beyond one of bounds, without the details of the others, or with only a label."""
        draft, is_row, count = self.draft, lines[0].is_row, len(lines)
        roles = draft.rows if is_row else draft.columns
        fences = [number for number, role in roles.items() if field_of(role)]
        fences += [
            s.number
            for s, v in self.suspects.items()
            if s.is_row == is_row and _TOTALS in v.findings
        ]
        beyond = {
            n
            for n, line in enumerate(lines)
            if fences and line.number > min(fences) > lines[0].number
        }
        found = beyond if len(beyond) <= 2 and 2 * len(beyond) < count else set()
        is_blank = cells.count(BLANK) == cells.kinds.shape[1]
        if (
            is_row
            and count > 3
            and cells.kinds.shape[1] > 1
            and not cells.count(BLANK)[~is_blank].any()
        ):
            found |= set(np.flatnonzero(is_blank).tolist())
        if not is_row:
            gaps = [n for n in range(1, count) if lines[n].number - 1 not in draft.table.columns]
            return (
                found | set(range(gaps[0], count))
                if len(gaps) == 1 and 2 * gaps[0] > count
                else found
            )
        merged = {area.top for area in draft.sheet.merged if area.right > area.left + 1}
        gaps = [n for n in range(1, count) if follows_a_gap(draft, lines[n].number)]
        heads = [
            n
            for n in range(count)
            if lines[n].number in merged or (n in gaps and 2 * len(gaps) < count)
        ]
        if any(
            is_blank[n] for n in heads
        ):  # Headings of sections, of which the first needs no gap.
            found |= {n for n in [0, *heads] if is_blank[n]}
        details = [
            c
            for c in draft.sampled_columns
            if c not in self.columns or self._is_out(Line(False, c))
        ]
        for column in (column for column in details if column not in self.label_columns):
            lacking = [n for n, line in enumerate(lines) if column not in draft.sample[line.number]]
            if count > 3 and lacking == [count - 1] and cells.count(NUMBER)[-1]:
                found.add(count - 1)
            elif 2 * len(lacking) < count and is_blank[lacking].all():
                found |= set(lacking)
        return found

    def _profile(self, line: Line) -> Profile:
        """A line's cells, without those where it crosses another that stands out."""
        draft = self.draft
        whole = draft.row_profile(line.number) if line.is_row else draft.profile(line.number)
        across = self.columns if line.is_row else self.rows
        kept = {at for at in across if Line(not line.is_row, at) not in self.suspects}
        return draft.profile_of({at: value for at, value in whole.values.items() if at in kept})

    def _ask(self) -> None:
        draft = self.draft
        totals = [line for line, suspect in self.suspects.items() if _TOTALS in suspect.findings]
        subtotals = [line for line in totals if line.is_row]
        asked = (
            {}
            if draft.options.totals == "ignore" or len(subtotals) < 2
            else {subtotals[0]: totals_question(draft, subtotals, {})}
        )
        for line in self.suspects:
            is_settled = line in totals and (
                draft.options.totals == "ignore" or (line.is_row and len(subtotals) > 1)
            )
            if not is_settled:
                asked[line] = self._question(line)
        above = find_numbers_above(
            draft, [c for c in self.columns if Line(False, c) not in self.suspects]
        )
        margins = [
            [line for line in asked if line.is_row == is_row and self._profile(line).numbers]
            for is_row in (False, True)
        ]
        if margins[0] and (margins[1] or above):
            pair = [
                asked.pop(margins[0][-1]),
                asked.pop(margins[1][-1]) if margins[1] else above.pop(),
            ]
            pair.sort(
                key=lambda question: (
                    question.option != "totals" or not question.alternatives[0].rows
                )
            )
            draft.questions.append(linked(pair, self._has_weights()))
        for line, question in asked.items():
            if self.suspects[line].findings == [_AMONG_BITS] and not hinted_kind(self._label(line)):
                assumption = f"{line.name(draft)} is a vertex like the others"
                draft.questions.append(replace(question, assumption=assumption, only_if="weighted"))
                question = replace(question, only_if="unweighted")
            draft.questions.append(question)
        draft.questions += above
        if draft.options.totals == "ignore":
            draft.set_rows(row_numbers(totals, True), "ignore")
            draft.set_columns(row_numbers(totals, False), "ignore")

    def _has_weights(self) -> bool:
        return bool(self._rest(True)[1].is_count.any())

    def _question(self, line: Line) -> Question:
        draft, suspect, profile = self.draft, self.suspects[line], self._profile(line)
        side = draft.column_side if line.is_row else draft.row_side
        label = self._label(line)
        odds: dict[str, Any] = likely_roles(side, label, profile)
        partners = len(self._rest(line.is_row)[0])
        is_bulk = self._has_weights() and max(profile.numbers.values(), default=0) > partners
        if _TOTALS in suspect.findings:
            return with_bulk(
                totals_question(draft, [line], {r: v / 2 for r, v in odds.items()}), is_bulk
            )
        if label or not (self.label_columns if line.is_row else draft.table.headings):
            odds["edges"] = 0.3 if self._is_out(line) else 1.2
        if line.is_row and line.number == self.rows[0] and draft.options.header_row != 0:
            odds["heading"] = 2.0 if profile.words else 0.4
        if not profile.values or self._counts_the_marks(line, profile):
            odds["ignore"] *= 4
        finding = ", and ".join(dict.fromkeys(suspect.findings))
        option, values = None, {}
        if line.is_row and suspect.findings[0] in (_AMONG_MARKS, "has no label"):
            option, values = "ignore_rows", {"ignore": str(line.number + 1)}
        elif suspect.findings[0] in (_AMONG_MARKS, "has no heading"):
            option, values = "ignore_columns", {"ignore": column_letters(line.number)}
        assumed = None if self._is_out(line) else "edges"
        question = question_about(draft, [line], finding, odds, assumed, option, values)
        if not line.is_row and line.number == self.columns[0] and self._could_be_ids(line):
            are_named = any(
                column in draft.table.headings or draft.profile(column).words
                for column in self.label_columns
            )
            roles = dict.fromkeys(self.label_columns, "ignore") | {line.number: side}
            ids = Alternative(
                f"{line.name(draft)} holds the labels", 0.1 if are_named else 3.0, roles
            )
            question = replace(question, alternatives=[*question.alternatives, ids])
        return with_bulk(question, is_bulk)

    def _could_be_ids(self, line: Line) -> bool:
        return self.draft.profile(line.number).is_whole and self.draft.tells_apart(line.number)

    def _counts_the_marks(self, line: Line, profile: Profile) -> bool:
        across, cells = self._rest(not line.is_row)
        counts = (cells.count(YES_MARK, WORD) + (cells.numbers == 1).sum(axis=1)).tolist()
        return all(
            profile.numbers.get(one.number, 0) == n for one, n in zip(across, counts, strict=True)
        )


def row_numbers(lines: list[Line], is_row: bool) -> list[int]:
    return [line.number for line in lines if line.is_row == is_row]
