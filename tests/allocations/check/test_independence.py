"""A fault in the solver's constraints never gives a verified answer that is wrong."""

from random import Random

import numpy as np
import pytest

from hallmatch.allocations.model import LEFT_GROUP, parts_of
from hallmatch.allocations.solve import constraints
from hallmatch.core.errors import VerificationError
from hallmatch.core.graph import NONE
from tests.support.allocations import books
from tests.support.api import ask


def raised_maximum(tree, innermost):
    tree.maximums[parts_of(tree.ids)[0] < LEFT_GROUP] += 1


def lowered_maximum(tree, innermost):
    tree.maximums[:] -= tree.maximums > tree.minimums


def raised_max_each(tree, innermost):
    tree.maximums[parts_of(tree.ids)[2] != NONE] += 1


def lost_minimum(tree, innermost):
    tree.minimums[::2] = 0


def lost_member(tree, innermost):
    is_member = (parts_of(tree.ids)[0] < LEFT_GROUP) & (tree.parents < len(tree.parents))
    tree.parents[np.flatnonzero(is_member)[:1]] = len(tree.parents)


def lost_groups(tree, innermost):
    for ends in innermost:
        ends[:] = np.where(parts_of(tree.ids[ends])[2] == NONE, ends, tree.parents[ends])
    tree.parents[parts_of(tree.ids)[2] == NONE] = len(tree.parents)


@pytest.mark.parametrize(
    "corrupt",
    [raised_maximum, lowered_maximum, raised_max_each, lost_minimum, lost_member, lost_groups],
)
def test_the_checker_rejects_every_wrong_answer_of_a_corrupted_solver(corrupt, monkeypatch):
    build_tree, rejected = constraints.build_tree, 0

    def corrupted(request):
        tree, innermost = build_tree(request)
        innermost = innermost._make(map(np.copy, innermost))
        corrupt(tree, innermost)
        return tree, innermost

    monkeypatch.setattr(constraints, "build_tree", corrupted)
    for book in books(Random(corrupt.__name__), 150, goals=["most"]):
        if book.request["pinned"]:  # The solver takes for granted that they fit its maximums.
            continue
        try:
            answer = ask("allocation", book.request)
        except VerificationError:
            rejected += 1
        else:
            assert book.plan(answer["allocation"]) in book.best_plans()
    assert rejected >= 5
