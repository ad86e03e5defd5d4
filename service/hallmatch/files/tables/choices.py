"""The pairs of a table of choices, and the questions about what people typed there."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from functools import cache
from itertools import chain, islice, pairwise

import numpy as np

from hallmatch.core.errors import InvalidRequestError, quote
from hallmatch.core.forms.labels import find_slips, number_labels
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.read_as import Candidate
from hallmatch.core.request import Caution
from hallmatch.files.errors import DoubtError, ask, doubt
from hallmatch.files.sheet import Cell, cell_name, first_seen, key_of, text_of
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.labels import Labels, checked
from hallmatch.files.tables.questions import roles_option
from hallmatch.files.tables.table import Table
from hallmatch.files.tables.vocabulary import MISSING, NO_CHOICE, ORDINALS, RANKED_CHOICE
from hallmatch.files.times import is_time

_SEVERAL = re.compile(r" ?[-–/&+] ?| (?:and|or|to) ")
_RANK = re.compile(r"\d{1,9}|" + "|".join(ORDINALS))
_MOST_WORDS, _MOST_TITLES = 50, 1000


def read_choices(choosers: Labels, budget: Budget) -> TableGraph:
    """Each choice is an entry. Those who choose are the left side, also in the right's table."""
    table, sheet = choosers.table, choosers.table.sheet
    columns = in_rank_order(table)
    at = sheet.crossing(choosers.lines, list(columns)).ravel()
    firsts, which = first_seen(sheet.grid.take(at))
    lists, separator = _lists(table, sheet.values(at[firsts]), budget)
    lengths = np.array(list(map(len, lists)), np.int64)[which]
    budget.spend(f"/{sheet.part}", edges=int(lengths.sum()))
    owners, places = np.divmod(np.arange(len(at)).repeat(lengths), len(columns))
    written = number_labels(list(chain.from_iterable(map(lists.__getitem__, which.tolist()))))
    chosen = Labels(table, *written, choosers.lines[owners], at.repeat(lengths)[:, None])

    if table.options.choice_separator is None:
        _check_unsplit(chosen)
        if separator == ",":
            _check_cut_up(chosen, lists)
    _check_no_choice(chosen)
    chosen = checked(chosen, budget.limits)
    check_typed(chosen)

    if lengths.max(initial=0) > 1 and table.options.choice_ranks != "headings":
        ranks = np.arange(len(owners)) - np.searchsorted(owners, owners) + 1
    else:  # A blank moves nothing up.
        ranks = np.array(list(columns.values()))[places]
    left, by_rank = choosers.numbers[owners], np.argsort(ranks, kind="stable")
    pairs = left.astype(np.int64) * len(chosen.labels) + chosen.numbers
    is_best = np.zeros(len(pairs), np.bool_)
    is_best[by_rank[np.unique(pairs[by_rank], return_index=True)[1]]] = True
    cautions = []
    for entry in np.flatnonzero(~is_best)[:1]:
        detail = (
            f"{quote(choosers.labels[left[entry]])} chooses {chosen.shown(entry)} again. "
            "Of a choice that is named twice, the better rank counts."
        )
        cautions.append(Caution("repeated_choice", detail))
    named = {"left": choosers, "right": chosen}
    ends = {"left": left[is_best], "right": chosen.numbers[is_best]}
    return TableGraph(table, named, ends, chosen.at[is_best, 0], None, ranks[is_best], cautions)


def in_rank_order(table: Table) -> dict[int, int]:
    """The rank of each column of choices: what its heading says, or else its place."""
    columns, rule = table.columns_of("choice"), table.options.choice_ranks
    numbers = {column: _number_in(key_of(table.heading(column))) for column in columns}
    are_ranks = all(RANKED_CHOICE.search(key_of(table.heading(column))) for column in columns)
    has_numbers, distinct = all(numbers.values()), len(set(numbers.values()))
    if has_numbers and rule is None and distinct < len(columns) and (are_ranks or distinct > 1):
        raise _several_lists(table, numbers)
    if has_numbers and (rule == "headings" if rule else are_ranks):
        return dict(sorted(numbers.items(), key=lambda item: item[1]))
    return {column: rank for rank, column in enumerate(columns, 1)}


def _number_in(heading: str) -> int:
    """The one beside a word such as "choice", or else the last. 0 if there is none."""
    ranked = RANKED_CHOICE.search(heading)
    *_, found = "0", *_RANK.findall(ranked[0] if ranked else heading)
    return ORDINALS.index(found) + 1 if found in ORDINALS else int(found)


def _several_lists(table: Table, numbers: dict[int, int]) -> DoubtError:
    """The nth list has each column whose number comes for the nth time."""
    lists, seen = defaultdict[int, list[int]](list), Counter[int]()
    for column, number in numbers.items():
        lists[seen[number]].append(column)
        seen[number] += 1
    candidates = []
    for own in islice(lists.values(), _MOST_WORDS):
        others = roles_option(table, "column", sorted(numbers.keys() - own), "ignore")
        meaning = f"Only the list that starts in {table.name('column', own[0])}"
        candidates.append(Candidate(meaning, others))
    candidates += [
        Candidate("All, and equal numbers are equally good", {"choice_ranks": "headings"}),
        Candidate("All, as one list from left to right", {"choice_ranks": "columns"}),
    ]
    again = lists[1][0]
    question = f"The choices are numbered anew in {table.name('column', again)}. Which count?"
    reason = "If each list is for a time of its own, such as the morning, plan one after another."
    place = table.sheet.place(*table.first_cell("column", again))
    return ask(place, question, "choice_ranks", candidates, reason)


def _lists(table: Table, cells: list[Cell], budget: Budget) -> tuple[list[list[Label]], str | None]:
    """The choices in each of some cells, and what separates them."""
    options, separator = table.options, table.options.choice_separator
    joined = "\0".join(cell for cell in cells if isinstance(cell, str))
    if separator is None and len(table.columns_of("choice")) == 1:
        separator = next((mark for mark in ";|\n," if mark in joined), None)
    if separator:
        budget.check(f"/{table.sheet.part}", edges=joined.count(separator))
    nothing = MISSING - {"na"} | {key_of(w) for w, value in options.values.items() if not value}
    lists, is_a_time = [], cache(is_time)
    for cell in cells:
        pieces = [cell]
        if separator and isinstance(cell, str):
            texts = list(map(text_of, cell.split(separator)))
            may_cut_dates = separator == "," and options.choice_separator is None
            pieces = [*(_with_whole_dates(texts, is_a_time) if may_cut_dates else texts)]
        lists.append(table.as_labels([piece for piece in pieces if key_of(piece) not in nothing]))
    return lists, separator


def _with_whole_dates(pieces: list[str], is_a_time: Callable[[str], bool]) -> list[str]:
    """A form lists the options "Sat, 9 Jan" and "Sun, 10 Jan" with the same comma between them."""
    whole = pieces[:1]
    for piece in pieces[1:]:
        longer = f"{whole[-1]}, {piece}"
        if re.search(r"\d", piece) and is_a_time(whole[-1]) and is_a_time(longer):
            whole[-1] = longer
        else:
            whole.append(piece)
    return whole


def _check_unsplit(chosen: Labels) -> None:
    """A choice such as "Mon, Tue" is suspect where "Mon" is one too."""
    for label, mention in chosen.firsts.items():
        for mark in ",;" if isinstance(label, str) else "":
            parts = str(label).split(mark)
            if len(parts) > 1 and any(part.strip() in chosen.firsts for part in parts):
                question = f"Is {chosen.shown(mention)} one choice, or several?"
                meanings = {mark: "It is several choices", "|": "It is one"}
                raise doubt(chosen.place(mention), question, "choice_separator", meanings)


def _check_cut_up(chosen: Labels, lists: list[list[Label]]) -> None:
    """Two pieces that only ever come together may be one choice, such as "Bar, upstairs"."""
    counts = Counter(chain.from_iterable(lists))
    for (one, other), count in Counter(chain.from_iterable(map(pairwise, lists))).items():
        if 1 < count == counts[one] == counts[other] and not is_time(other):
            question = f"Are {quote(one)} and {quote(other)} two choices?"
            reason = "They only come together. If they are one, put ; between choices."
            place, meanings = chosen.place(chosen.firsts[one]), {",": "Yes, commas part choices"}
            raise doubt(place, question, "choice_separator", meanings, reason)


def _check_no_choice(chosen: Labels) -> None:
    """Ask about a word such as "Anything", which would become a vertex.

    It may be known, or else it is never in capitals, where all that share a row are.
    """
    options, texts = chosen.table.options, list(map(text_of, chosen.labels))
    shares_a_row = np.bincount(chosen.lines)[chosen.lines] > 1
    beside = np.unique(chosen.numbers[shares_a_row]).tolist()
    are_capitals = len(beside) > 2 and all(texts[number][0].isupper() for number in beside)
    stated = set(map(key_of, options.values))
    in_capitals = {key_of(text) for text in texts if not text.islower()}
    odd = {
        text: mention
        for text, mention in zip(texts, chosen.firsts.values(), strict=True)
        if NO_CHOICE.fullmatch(key_of(text)) or (are_capitals and key_of(text) not in in_capitals)
        if key_of(text) not in stated
    }
    if odd:
        words, noun = dict(islice(odd.items(), _MOST_WORDS)), options.noun("right")
        meanings = {word: f"First in {cell_name(*chosen.cells(n)[0])}" for word, n in words.items()}
        question = f"Is there a {noun} called {' or '.join(map(quote, words))}?"
        reason = "A word may stand for no choice. If it stands for all, list them in its place."
        raise doubt(chosen.place(min(words.values())), question, "values", meanings, reason)


def check_typed(chosen: Labels) -> None:
    """Ask about a label that looks like several of the others, or like a slip of the pen."""
    options = chosen.table.options
    if options.labels == "exact":
        return
    counted = zip(chosen.labels, np.bincount(chosen.numbers).tolist(), strict=True)
    counts = {label: count for label, count in counted if isinstance(label, str)}
    for label, reason in _suspects(counts):
        mention = chosen.firsts[label]
        question = f"Is {chosen.shown(mention)} one {options.noun('right')} of its own?"
        meanings = {"exact": "Yes, as it is written"}
        raise doubt(chosen.place(mention), question, "labels", meanings, reason)


def _suspects(counts: dict[str, int]) -> Iterator[tuple[str, str]]:
    """Labels with the reason to doubt each, from how often each is named."""
    has_days = any(map(_is_weekday, counts))
    for label in counts:
        parts = _SEVERAL.split(label)
        is_run = has_days and all(map(_is_weekday, parts))
        if len(parts) > 1 and (is_run or all(part in counts for part in parts)):
            yield label, "It seems to name several. If it does, list each of them."
        bare = label.rpartition(" (")[0]
        if bare in counts and label.endswith(")"):
            yield label, f"It is {quote(bare)} with a remark. If they are one, spell them alike."
    rare = [label for label, count in counts.items() if count == 1]
    try:
        slips = find_slips(rare, [label for label in counts if counts[label] > 1], 0.66)
    except InvalidRequestError:
        yield rare[0], "It is named once, and there are too many such labels to look for slips."
        return
    slips |= _titles_alike(rare[:_MOST_TITLES])
    for slip, meant in slips.items():
        if _is_slip(str(slip), str(meant)):
            yield str(slip), f"It is almost {quote(meant)}. If that is meant, spell them alike."


def _titles_alike(labels: list[str]) -> dict[Label, Label]:
    """Each of three words or more that differs from an earlier one in only one long word."""
    firsts: dict[tuple[str, ...], str] = {}
    alike: dict[Label, Label] = {}
    for label in labels:
        words = label.casefold().split()[:_MOST_WORDS]
        for place in range(len(words)) if len(words) > 2 else ():
            first = firsts.setdefault((*words[:place], "", *words[place + 1 :]), label)
            if first != label and len(words[place]) > 5:  # Not II and III, or Jun and Jul.
                alike[label] = first
    return alike


def _is_weekday(text: str) -> bool:
    return text.isalpha() and is_time(text)


def _is_slip(text: str, meant: str) -> bool:
    """Whether the words that differ do so by about one letter. "Lab A" and "Thu" are no slips."""
    words, others = text.casefold().split(), meant.casefold().split()
    one = "".join(word for word in words if word not in others)
    other = "".join(word for word in others if word not in words)
    length = max(len(one), len(other))
    if length < 3 or _is_weekday(one):
        return False
    if 10 < length < 40 and (one + other).isalpha():  # A long word may have two wrong letters.
        return SequenceMatcher(None, one, other).ratio() >= 0.84
    return bool(find_slips([one], [other], min(0.99 - 1 / length, 0.85)))
