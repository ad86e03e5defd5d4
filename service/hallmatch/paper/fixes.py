"""A Hall violation in words, and in a graph of needs and offers, what would relieve it."""

from typing import Annotated, TypeAlias

import numpy as np

from hallmatch.core.graph import Adjacency, Graph, HallSet, Ints, Needs
from hallmatch.core.kernels.grouping import indices, transpose
from hallmatch.core.limits import Deadline
from hallmatch.core.result import Label, Mark, MaybeNone, Result, names, present
from hallmatch.core.sentences import count, listing
from hallmatch.paper.solve.alternating_paths import reach_from_unmatched
from hallmatch.paper.solve.push_relabel import maximum_mates

_MOST_FIXES = 5
_NO_FIX = np.iinfo(np.int32).max


class Fix(Result, frozen=True):
    left: Label
    right: Label
    lacks: Annotated[list[Label], "What left needs, and right does not offer."]


Fixes: TypeAlias = Annotated[
    list[Fix] | MaybeNone,
    "For a Hall violation with needs: up to five, the fewest lacks first. If a fix's right vertex "
    "offered what it lacks, one more left vertex could be matched.",
    Mark.IGNORED,
]


def explain_violation(
    graph: Graph, hall_set: HallSet, needs: Needs | None
) -> tuple[str, list[Fix] | None]:
    """The summary, and the fixes if the graph was made from needs."""
    group = listing(names(graph.left, hall_set.left))
    neighbors = names(graph.right, present(hall_set.neighbors))
    reason = f"{group} has no neighbors"
    if neighbors:
        few = count(len(neighbors), "neighbor")
        reason = f"{group} have only {few} between them ({listing(neighbors)})"
    summary = f"No matching covers the left side: {reason}."
    if needs is None:
        return summary, None
    summary = f"{summary} {_scarcity(needs, hall_set.left)}".rstrip()
    return summary, _fixes(graph, needs, hall_set.left)


def _scarcity(needs: Needs, group: Ints) -> str:
    """A sentence on what the Hall set needs. Its numbers are those of the whole sides."""
    is_in_group = np.isin(needs.needed.owners(), group)
    demand = np.bincount(needs.needed.targets[is_in_group], minlength=len(needs.names))
    supply = np.bincount(needs.offered.targets, minlength=len(needs.names))
    common = indices(demand == len(group))
    rarest = common[supply[common].argsort(kind="stable")[:1]]
    for wanted in (rarest, common) if len(common) else ():
        offering = int((_held(needs.offered, wanted) == len(wanted)).sum())
        if offering < len(group):
            needing = int((_held(needs.needed, wanted) == len(wanted)).sum())
            scarce = listing([needs.names[name] for name in wanted])
            who = "1 needs" if needing == 1 else f"{needing:,} need"
            offer = {0: "none offers", 1: "only 1 offers"}.get(offering, f"only {offering:,} offer")
            return f"{who} {scarce}, and {offer} {'it' if len(wanted) == 1 else 'them together'}."
    if not demand.any():
        return ""
    needed = listing([needs.names[name] for name in indices(demand > 0)])
    near = "" if needs.is_near is None else " within max_distance"
    if len(group) == 1:
        return f"It needs {needed}, and no right vertex{near} offers that."
    return f"Among them they need {needed}, and no further right vertex{near} meets one's needs."


def _held(lists: Adjacency, wanted: Ints) -> Ints:
    """For each vertex, how many of the wanted names are in its list."""
    holders = lists.owners()[np.isin(lists.targets, wanted)]
    return np.bincount(holders, minlength=len(lists.starts) - 1).astype(np.int32)


def _fixes(graph: Graph, needs: Needs, group: Ints) -> list[Fix]:
    """The cheapest new edges from a minimal Hall set to the spare right vertices.

    One maximum matching leaves out both ends of such an edge, so each adds a pair.
    """
    by_right = transpose(graph.adjacency, len(graph.right))
    mates = maximum_mates(graph.adjacency, len(graph.right), Deadline(), by_right)
    spare = indices(reach_from_unmatched(by_right, mates.mirrored())[0])
    counts = needs.lack_counts[np.ix_(group, spare)]
    if needs.is_near is not None:
        counts[~needs.is_near[np.ix_(group, spare)]] = _NO_FIX
    fixes: list[Fix] = []
    while len(fixes) < _MOST_FIXES and counts.min(initial=_NO_FIX) < _NO_FIX:
        row, column = divmod(int(counts.argmin()), len(spare))
        left, right = group[row], spare[column]
        needed = needs.needed.of(left)
        lacks = needed[~np.isin(needed, needs.offered.of(right))]
        fixes.append(Fix(graph.left[left], graph.right[right], [needs.names[n] for n in lacks]))
        # The same change is listed once, whichever left vertices it would serve.
        counts[_held(needs.needed, lacks)[group] == counts[:, column], column] = _NO_FIX
    return fixes
