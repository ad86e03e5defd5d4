"""Checks an answer of /v1/solve: whichever of its three proofs are present, and its status."""

from hallmatch.core.check.sets import Faults, first
from hallmatch.core.graph import Graph
from hallmatch.core.quoting import quote
from hallmatch.core.verdict import Fault
from hallmatch.paper.check.assignment import check_assignment
from hallmatch.paper.check.hall import check_hall_set
from hallmatch.paper.check.matching import Covered, check_matching
from hallmatch.paper.model import SolveAnswer, SolveRequest


def check_solve(request: SolveRequest, answer: SolveAnswer) -> Faults:
    graph = request.graph
    proved = {}
    if answer.matching is not None:
        proved["matching"] = "matched"
        covered = check_matching(graph, answer.matching)
        if len(answer.matching.left) < len(graph.left):
            yield left_uncovered(graph, covered)
    if answer.hall_set is not None:
        proved["hall_certificate"] = "hall_violation"
        yield from check_hall_set(graph, answer.hall_set)
    if answer.assignment is not None:
        proved["assignment"] = "matched" if answer.assignment.v0_moves else "hall_violation"
        yield from check_assignment(graph, answer.assignment)

    if not proved:
        yield Fault("missing", "The answer has no matching, hall_certificate or assignment.")
    for part, status in proved.items():
        if answer.status not in (None, status):
            yield Fault("status", f"The status is {answer.status}, but the {part} says {status}.")


def left_uncovered(graph: Graph, covered: Covered) -> Fault:
    label = graph.left[first(~covered.left)]
    return Fault("matching_covers_left", f"The matching leaves out {quote(label)}.")
