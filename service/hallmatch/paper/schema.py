"""/v1/solve and its two relatives: what each request holds, and what answers it."""

import re
from dataclasses import replace
from typing import Any

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.fields import Choice, Flag
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.problem import Checker, Problem
from hallmatch.core.request import GraphRequest
from hallmatch.paper import claims, result
from hallmatch.paper.check.covering import check_solve
from hallmatch.paper.check.decomposition import check_decomposition
from hallmatch.paper.check.matching import check_maximum_matching
from hallmatch.paper.model import Algorithm, SolveAnswer, SolveRequest
from hallmatch.paper.solve.covering import solve
from hallmatch.paper.solve.decomposition import decompose
from hallmatch.paper.solve.push_relabel import solve_maximum_matching

STAFF = {
    "left": ["ann", "bo", "cy"],
    "right": ["mon", "tue"],
    "edges": [["ann", "mon"], ["bo", "mon"], ["cy", "tue"]],
}
SHIFTS = {"adjacency": {"ann": ["mon", "tue"], "bo": ["mon"], "cy": ["tue", "wed"]}}
"""Small graphs for the examples."""

_ABOUT_LOADS = re.compile(
    r"(?i).*(capacit|quota|suppl[yi]|demand|slots|seats).*|(.*_)?(caps?|needs?)"
    r"|(left|right|pair)_(min|max|groups)|pinned|goals|previous"
)


class MatchingSchema(GraphSchema):
    """A graph in which each vertex is matched at most once."""

    def hint_about(self, name: str) -> str | None:
        if not _ABOUT_LOADS.fullmatch(name):
            return None
        return (
            "Here each vertex is matched at most once. /v1/allocation takes capacities as "
            "left_max and right_max, and needs as left_min and right_min. Needs of another kind, "
            "such as skills, are left_needs and right_offers."
        )


class SolveRequestSchema(MatchingSchema):
    algorithm = Choice(
        Algorithm,
        "auto runs the game under a work budget, then push-relabel if need be.",
        load_default="auto",
    )
    trace = Flag("Add the steps of ComputeAssignment to the answer.", load_default=False)

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> SolveRequest:
        if loaded["trace"] and loaded["algorithm"] == "push-relabel" and not budget.is_for_proof:
            detail = (
                "A trace has the steps of the game, which push-relabel does not play. "
                'Leave trace out, or send "algorithm": "game".'
            )
            raise InvalidRequestError.at("/trace", detail)
        trace_length = budget.limits.max_trace_steps if loaded.pop("trace") else None
        return SolveRequest(self.take_graph(loaded, budget), trace_length=trace_length, **loaded)


class Solve(Problem[SolveRequest, SolveAnswer]):
    def share_limits(self, requests: list[SolveRequest], limits: Limits) -> list[SolveRequest]:
        """The requests of a batch, whose traces together are no longer than one may be."""
        traced = sum(request.trace_length is not None for request in requests)
        share = limits.max_trace_steps // max(traced, 1)
        return [
            request if request.trace_length is None else replace(request, trace_length=share)
            for request in requests
        ]


SOLVE = Solve(
    name="solve",
    summary="Match every left vertex, or find the group that makes it impossible",
    request_schema=SolveRequestSchema(),
    result=result.SolveResult,
    examples={
        "A bottleneck": STAFF,
        "Everyone gets a shift": SHIFTS,
        "A matrix, with a trace": {"matrix": [[1, 1], [1, 0]], "trace": True},
    },
    solve=solve,
    describe=result.describe_solve,
    checker=Checker(check=check_solve, read_claim=claims.read_solve, judge_plan=claims.judge_solve),
)


class GraphRequestSchema(MatchingSchema):
    def to_model(self, loaded: dict[str, Any], budget: Budget) -> GraphRequest:
        return GraphRequest(self.take_graph(loaded, budget), **loaded)


MAXIMUM_MATCHING = Problem(
    name="maximum-matching",
    summary="Match as many as possible, with König's vertex cover as proof",
    request_schema=GraphRequestSchema(),
    result=result.MaximumMatchingResult,
    examples={"Three people, two shifts": STAFF},
    solve=solve_maximum_matching,
    describe=result.describe_maximum_matching,
    checker=Checker(
        check=check_maximum_matching,
        read_claim=claims.read_maximum,
        judge_plan=claims.judge_maximum,
    ),
)


class DecompositionRequestSchema(MatchingSchema):
    def to_model(self, loaded: dict[str, Any], budget: Budget) -> GraphRequest:
        graph = self.take_graph(loaded, budget)
        budget.spend_on_reply(graph.left, graph.edges.left)
        budget.spend_on_reply(graph.right, graph.edges.right)
        return GraphRequest(graph, **loaded)


DECOMPOSITION = Problem(
    name="decomposition",
    summary="Find all bottlenecks, and the forced and impossible edges (Dulmage-Mendelsohn)",
    request_schema=DecompositionRequestSchema(),
    result=result.DecompositionResult,
    examples={"Three people, two shifts": STAFF, "Forced choices": SHIFTS},
    solve=decompose,
    describe=result.describe_decomposition,
    checker=Checker(
        check=check_decomposition,
        read_claim=claims.read_decomposition,
        judge_plan=claims.judge_maximum,
    ),
)
