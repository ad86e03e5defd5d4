"""Checks that a matching is stable, and that no stable one is better for the favored side.

A pair blocks a matching if each of the two would rather have the other. A stable matching is the
best for one side exactly if it exposes no rotation: a cycle of moves that keeps it stable, and by
which only that side gains. Both tests are linear in the lists.

This reads the lists as they were stated, and makes its own tickets.
"""

from hashlib import sha256
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from hallmatch.core.check import (
    Faults,
    Findings,
    as_set,
    check_known,
    first,
    required,
    same_set,
)
from hallmatch.core.errors import MAX_REPORTED, ProofError, quote
from hallmatch.core.graph import NONE, Adjacency, Amounts, Flags, Ints, Label, Pairs, Vertices
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import indices, prefetch
from hallmatch.core.verdict import Fault, Figures, Progress
from hallmatch.stable.model import Preferences, StableAnswer, StableRequest

_CHOICE_SHIFT = 32
"""A rank is a choice's number, shifted by this, plus a position in the draw. Lower is better."""
_ANYONE = np.iinfo(np.int64).max
"""The rank of an empty place, which any acceptable partner beats."""
_MOST_MOVES = 1000


class _Acceptable(NamedTuple):
    """The pairs that name each other, with the rank that each end gives to the other."""

    left: Ints
    right: Ints
    by_left: Amounts
    by_right: Amounts


class _Standing(NamedTuple):
    """What each vertex has under the matching."""

    partner: Ints
    """Of each left vertex, or NONE."""
    loads: Amounts
    last_taken: Ints
    """By each right vertex that is full, or NONE."""
    left_bar: Amounts
    """The rank that a newcomer has to beat."""
    right_bar: Amounts


def check_stable_matching(request: StableRequest, answer: StableAnswer) -> Findings:
    matching = required(answer.matching, "matching")
    pairs = _acceptable_pairs(request)
    yield Progress()
    standing = _standing(request, pairs, matching)
    left_wants = pairs.by_left < standing.left_bar[pairs.left]
    right_wants = pairs.by_right < standing.right_bar[pairs.right]
    blocking = np.flatnonzero(left_wants & right_wants)
    if len(blocking):
        yield from _blocking_pairs(request, pairs, standing, blocking)
    elif request.favor == "left":
        yield from _cycle(request, standing, *_moves_up(pairs, standing, left_wants))
    else:
        yield from _cycle(request, standing, *_moves_down(pairs, standing, right_wants))

    is_matched, full = standing.partner != NONE, indices(standing.last_taken != NONE)
    figures = StableAnswer(
        matching=matching,
        size=len(matching.left),
        unmatched=Vertices(indices(~is_matched), indices(standing.loads == 0)),
        profile=np.bincount(standing.left_bar[is_matched] >> _CHOICE_SHIFT).tolist(),
        cutoffs=Pairs(standing.last_taken[full], full),
        unreturned=request.entry_count - 2 * len(pairs.left),
    )
    yield from _stated_counts(answer, figures)
    yield from _stated_vertices(request, answer, standing)
    yield Figures(figures)


def _ranks(side: Preferences, partners: list[Label], seed: str | None) -> Amounts:
    ranks = side.choices.astype(np.int64) << _CHOICE_SHIFT
    if side.has_ties:
        tickets = [sha256(f"{seed}:{label}".encode()).digest() for label in partners]
        drawn = sorted(range(len(partners)), key=tickets.__getitem__)
        ranks += np.argsort(drawn)[side.lists.targets]
    return ranks


def _acceptable_pairs(request: StableRequest) -> _Acceptable:
    left, right = request.left, request.right
    by_left = _ranks(left, right.labels, request.seed)
    by_right = _ranks(right, left.labels, request.seed)
    return _Acceptable(*_join(left.lists, by_left, right.lists, by_right))


def _standing(request: StableRequest, pairs: _Acceptable, matching: Pairs) -> _Standing:
    """Raises ProofError unless the pairs are acceptable and keep to the places."""
    left, right = request.side_labels
    is_matched = as_set(matching.left, left, "the matching", "matching_disjoint")
    check_known(matching.right, right, "the matching")
    partner = np.full(len(left), NONE, np.int32)
    partner[matching.left] = matching.right
    held = np.flatnonzero(partner[pairs.left] == pairs.right)
    held_left, held_right = pairs.left[held], pairs.right[held]

    left_bar = np.full(len(left), _ANYONE)
    left_bar[held_left] = pairs.by_left[held]
    stray = first(is_matched & (left_bar == _ANYONE))
    if stray != NONE:
        names = quote(left[stray]), quote(right[partner[stray]])
        chooser, other = names[::-1] if partner[stray] in request.left.lists.of(stray) else names
        detail = f"{' and '.join(names)} are matched, but {chooser} does not list {other}."
        raise ProofError("matching_edges", detail)

    loads = np.bincount(matching.right, minlength=len(right))
    crowded = first(loads > request.places)
    if crowded != NONE:
        load, places = loads[crowded], request.places[crowded]
        detail = f"{quote(right[crowded])} takes {load:,}, but has room for {places:,}."
        raise ProofError("right_max", detail)

    right_bar = np.where(loads < request.places, _ANYONE, NONE)
    np.maximum.at(right_bar, held_right, pairs.by_right[held])
    is_last = pairs.by_right[held] == right_bar[held_right]
    last_taken = np.full(len(right), NONE, np.int32)
    last_taken[held_right[is_last]] = held_left[is_last]
    return _Standing(partner, loads, last_taken, left_bar, right_bar)


def _blocking_pairs(
    request: StableRequest, pairs: _Acceptable, standing: _Standing, blocking: Amounts
) -> Faults:
    """First those that block however ties are broken, and then those that block by the draw."""
    left, right = request.side_labels
    lefts, rights = pairs.left[blocking], pairs.right[blocking]
    left_ties = _are_tied(pairs.by_left[blocking], standing.left_bar[lefts])
    right_ties = _are_tied(pairs.by_right[blocking], standing.right_bar[rights])
    is_by_draw = left_ties | right_ties
    for index in np.argsort(is_by_draw, kind="stable")[:MAX_REPORTED]:
        one, other = quote(left[lefts[index]]), quote(right[rights[index]])
        partner, rival = standing.partner[lefts[index]], standing.last_taken[rights[index]]
        left_reason, right_reason = f"{one} is unmatched", f"{other} has a free place"
        if partner != NONE:
            left_reason = _prefers(one, other, quote(right[partner]), left_ties[index])
        if rival != NONE:
            right_reason = _prefers(other, one, quote(left[rival]), right_ties[index])
        yield Fault(
            "lottery" if is_by_draw[index] else "blocking_pair",
            f"{one} and {other} block the matching: {left_reason}, and {right_reason}.",
        )


def _are_tied(ranks: Amounts, others: Amounts) -> Flags:
    are_tied: Flags = ranks >> _CHOICE_SHIFT == others >> _CHOICE_SHIFT
    return are_tied


def _prefers(chooser: str, better: str, worse: str, is_tie: bool) -> str:
    if is_tie:
        return f"{better} is tied with {worse} for {chooser} but comes first in the draw"
    return f"{chooser} prefers {better} to {worse}"


def _moves_up(pairs: _Acceptable, standing: _Standing, left_wants: Flags) -> tuple[Ints, Ints]:
    """Left vertices and where they would go: each right vertex takes the first who wants it."""
    wanted = np.flatnonzero(left_wants)
    best = wanted[_is_lowest(pairs.by_right[wanted], pairs.right[wanted])]
    best = best[standing.partner[pairs.left[best]] != NONE]
    return pairs.left[best], pairs.right[best]


def _moves_down(pairs: _Acceptable, standing: _Standing, right_wants: Flags) -> tuple[Ints, Ints]:
    """Likewise: the last that a right vertex took goes to the next that would take them."""
    wanted = np.flatnonzero(right_wants)
    wanted = wanted[np.isin(pairs.left[wanted], standing.last_taken, kind="table")]
    best = wanted[_is_lowest(pairs.by_left[wanted], pairs.left[wanted])]
    return pairs.left[best], pairs.right[best]


def _is_lowest(ranks: Amounts, choosers: Ints) -> Flags:
    """Which of the ranks is the best that its chooser gives."""
    lowest = np.full(choosers.max(initial=0) + 1, _ANYONE)
    np.minimum.at(lowest, choosers, ranks)
    return np.equal(ranks, lowest[choosers])


def _cycle(request: StableRequest, standing: _Standing, movers: Ints, goals: Ints) -> Faults:
    """Names a cycle among the moves, if there is one."""
    left, right = request.side_labels
    origins = standing.partner[movers]
    # A right vertex has at most one move into it if the left is favored, and else one out of it.
    tails, heads = (goals, origins) if request.favor == "left" else (origins, goals)
    arrows, move_of = np.full((2, len(right)), NONE, np.int32)
    arrows[tails], move_of[tails] = heads, np.arange(len(movers))
    cycle = move_of[_find_cycle(arrows)]
    if not len(cycle):
        return
    moves = [
        f"{quote(left[movers[move]])} from {quote(right[origins[move]])} "
        f"to {quote(right[goals[move]])}"
        for move in cycle[:_MOST_MOVES]
    ]
    if len(cycle) > _MOST_MOVES:
        moves.append(f"and {len(cycle) - _MOST_MOVES:,} more")
    how = " once the draw has broken the ties" if request.has_ties else ""
    yield Fault(
        "improving_cycle",
        f"The matching is stable, but these moves give a stable one that is better for the "
        f"{request.favor} side{how}: {', '.join(moves)}.",
    )


def _stated_counts(answer: StableAnswer, true: StableAnswer) -> Faults:
    for name in "size", "unreturned":
        stated, count = getattr(answer, name), getattr(true, name)
        if stated not in (None, count):
            yield Fault(name, f"{name} is {count:,}, not {quote(stated)}.")
    if answer.profile is None:
        return
    profiles = zip_longest(answer.profile, true.profile or [], fillvalue=0)
    for choice, (stated, count) in enumerate(profiles, 1):
        if stated != count:
            yield Fault("profile", f"{count:,} got choice number {choice:,}, not {quote(stated)}.")
            return


def _stated_vertices(request: StableRequest, answer: StableAnswer, standing: _Standing) -> Faults:
    left, right = request.side_labels
    if answer.unmatched is not None:
        for name, labels, listed, expected in (
            ("unmatched.left", left, answer.unmatched.left, standing.partner == NONE),
            ("unmatched.right", right, answer.unmatched.right, standing.loads == 0),
        ):
            yield from same_set(as_set(listed, labels, name), expected, labels, "unmatched", name)
    if answer.cutoffs is not None:
        as_set(answer.cutoffs.right, right, "cutoffs")
        cutoffs = np.full(len(right), NONE, np.int32)
        cutoffs[answer.cutoffs.right] = answer.cutoffs.left
        wrong = first(cutoffs != standing.last_taken)
        if wrong != NONE:
            last = standing.last_taken[wrong]
            truth = "it has none" if last == NONE else f"it is {quote(left[last])}"
            yield Fault("cutoffs", f"The cutoff of {quote(right[wrong])} is misstated: {truth}.")


@kernel(checked=True)
def _join(
    left: Adjacency, by_left: Amounts, right: Adjacency, by_right: Amounts
) -> tuple[Ints, Ints, Amounts, Amounts]:
    """The fields of an _Acceptable, in left order."""
    left_count, right_count = len(left.starts) - 1, len(right.starts) - 1
    # File each right entry, as its chooser and its rank, under the left vertex that it names.
    ends = np.zeros(left_count + 1, np.int64)
    for named in right.targets:
        ends[named + 1] += 1
    ends = np.cumsum(ends)
    offers = np.empty((len(right.targets), 2), np.int64)
    for chooser in range(right_count):
        for entry in range(right.starts[chooser], right.starts[chooser + 1]):
            prefetch(offers, ends[right.targets[min(entry + 16, len(offers) - 1)]])
            slot = ends[right.targets[entry]]
            offers[slot, 0], offers[slot, 1] = chooser, by_right[entry]
            ends[right.targets[entry]] += 1

    most = min(len(left.targets), len(right.targets))
    lefts, rights = np.empty(most, np.int32), np.empty(most, np.int32)
    left_ranks, right_ranks = np.empty(most, np.int64), np.empty(most, np.int64)
    listed_by, listed_as = np.full(right_count, NONE, np.int32), np.empty(right_count, np.int64)
    count = begin = 0
    for vertex in range(left_count):
        for entry in range(left.starts[vertex], left.starts[vertex + 1]):
            listed_by[left.targets[entry]], listed_as[left.targets[entry]] = vertex, by_left[entry]
        for slot in range(begin, ends[vertex]):
            chooser = offers[slot, 0]
            if listed_by[chooser] == vertex:
                lefts[count], left_ranks[count] = vertex, listed_as[chooser]
                rights[count], right_ranks[count] = chooser, offers[slot, 1]
                count += 1
        begin = ends[vertex]
    return lefts[:count], rights[:count], left_ranks[:count], right_ranks[:count]


@kernel(checked=True)
def _find_cycle(arrows: Ints) -> Ints:
    """The vertices of a cycle, if there is one. Each vertex has one arrow, or NONE."""
    reached_from = np.full(len(arrows), NONE, np.int32)
    path = np.empty(len(arrows), np.int32)
    for start in range(len(arrows)):
        vertex, length = start, 0
        while vertex != NONE and reached_from[vertex] == NONE:
            reached_from[vertex], path[length] = start, vertex
            vertex, length = arrows[vertex], length + 1
        for step in range(length):
            if path[step] == vertex:
                return path[step:length]
    return path[:0]
