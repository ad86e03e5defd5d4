"""A fault in the solver's constraints never gives a verified answer that is wrong."""

from random import Random

import numpy as np
import pytest

from hallmatch.allocations.solve import circulation
from hallmatch.core.errors import VerificationError
from hallmatch.core.graph import NONE
from tests.support.allocations import books
from tests.support.api import ask


def is_vertex(tree):
    return tree.constraints.by_kind(lambda kind: not kind.rule)


def raised_maximum(tree, innermost):
    tree.maximums[is_vertex(tree)] += 1


def lowered_maximum(tree, innermost):
    tree.maximums[:] -= tree.maximums > tree.minimums


def raised_max_each(tree, innermost):
    tree.maximums[tree.constraints.partners != NONE] += 1


def lost_minimum(tree, innermost):
    tree.minimums[::2] = 0


def lost_member(tree, innermost):
    is_member = (is_vertex(tree)) & (tree.parents < len(tree.parents))
    tree.parents[np.flatnonzero(is_member)[:1]] = len(tree.parents)


def lost_groups(tree, innermost):
    for ends in innermost:
        ends[:] = np.where(tree.constraints.partners[ends] == NONE, ends, tree.parents[ends])
    tree.parents[tree.constraints.partners == NONE] = len(tree.parents)


@pytest.mark.parametrize(
    "corrupt",
    [raised_maximum, lowered_maximum, raised_max_each, lost_minimum, lost_member, lost_groups],
)
def test_the_checker_rejects_every_wrong_answer_of_a_corrupted_solver(corrupt, monkeypatch):
    flow_problem, rejected = circulation.flow_problem, 0

    def corrupted(request):
        problem = flow_problem(request)
        innermost = problem.innermost._make(map(np.copy, problem.innermost))
        corrupt(problem.tree, innermost)
        return problem._replace(innermost=innermost)

    monkeypatch.setattr(circulation, "flow_problem", corrupted)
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
