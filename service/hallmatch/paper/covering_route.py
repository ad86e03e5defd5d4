"""/v1/solve: its request schema, its reader of claimed answers, and its route."""

from typing import Any

from hallmatch.core.examples import SHIFTS, STAFF
from hallmatch.core.fields import Choice, Flag
from hallmatch.core.graph import Pairs, Vertices
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.limits import Budget
from hallmatch.core.numbering import GraphNumbering
from hallmatch.core.problem import Checker, Problem
from hallmatch.paper.check.covering import check_solve
from hallmatch.paper.covering_result import SolveResult, describe_solve
from hallmatch.paper.model import Algorithm, Assignment, SolveAnswer, SolveRequest
from hallmatch.paper.plans import judge_matching
from hallmatch.paper.solve.covering import solve


class SolveRequestSchema(GraphSchema):
    algorithm = Choice(
        Algorithm,
        "auto runs the game under a work budget, then push-relabel if need be.",
        load_default="auto",
    )
    trace = Flag("Add the steps of ComputeAssignment to the answer.", load_default=False)

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> SolveRequest:
        trace_length = budget.limits.max_trace_steps if loaded.pop("trace") else None
        return SolveRequest(self.take_graph(loaded, budget), trace_length=trace_length, **loaded)


def _read_claim(loaded: dict[str, Any], request: SolveRequest) -> SolveAnswer:
    numbering = GraphNumbering(request.graph)
    assignment = loaded.get("assignment")
    return SolveAnswer(
        status=loaded.get("status"),
        matching=numbering.pairs(loaded.get("matching")),
        hall_set=numbering.hall_set(loaded.get("hall_certificate")),
        assignment=None if assignment is None else _assignment(assignment, numbering),
    )


def _assignment(loaded: dict[str, Any], numbering: GraphNumbering) -> Assignment:
    left, right = numbering.left, numbering.right
    reachable, sigma = loaded["reachable"], loaded["sigma"]
    return Assignment(
        reachable=Vertices(left.all(reachable["left"]), right.all(reachable["right"])),
        v0_moves=sigma["v0"] is not None,
        v1_move=left.one(sigma["v1"]),
        left_moves=Pairs(left.all(sigma["left"][0]), right.all(sigma["left"][1])),
        right_moves=Pairs(left.all(sigma["right"][1]), right.all(sigma["right"][0])),
    )


SOLVE = Problem(
    name="solve",
    summary="Match every left vertex, or find the group that makes it impossible",
    request_schema=SolveRequestSchema(),
    result=SolveResult,
    examples={
        "A bottleneck": STAFF,
        "Everyone gets a shift": SHIFTS,
        "A matrix, with a trace": {"matrix": [[1, 1], [1, 0]], "trace": True},
    },
    solve=solve,
    describe=describe_solve,
    checker=Checker(check=check_solve, read_claim=_read_claim, judge_plan=judge_matching),
)
