"""/v1/allocation."""

from typing import Any

from hallmatch.checker.allocation.answer import check_allocation
from hallmatch.common.deadline import Deadline
from hallmatch.common.limits import Budget
from hallmatch.model.allocation import AllocationAnswer, AllocationRequest
from hallmatch.model.transport import TransportRequest
from hallmatch.problems.allocation.claim import read_claim
from hallmatch.problems.allocation.request import AllocationRequestSchema
from hallmatch.problems.allocation.transport import proved_result
from hallmatch.problems.problem import Problem, Proof, Stopwatch
from hallmatch.results.allocation import AllocationResult, describe_allocation
from hallmatch.results.parts import Answer
from hallmatch.schemas.base import load
from hallmatch.solver.allocation.answer import solve_allocation, with_exact_optimum


class _SolvingSchema(AllocationRequestSchema):
    takes_short_cut = True


_SOLVING_SCHEMA = _SolvingSchema()


class _AllocationProblem(Problem[AllocationRequest, AllocationAnswer]):
    def parse(self, document: Any, budget: Budget) -> Any:
        return load(_SOLVING_SCHEMA, document, budget)

    def answer(
        self,
        request: AllocationRequest | TransportRequest,
        deadline: Deadline,
        stopwatch: Stopwatch,
    ) -> Answer:
        """A matrix goes to the general solver only if its own finds nothing that is proved."""
        if not isinstance(request, TransportRequest):
            return super().answer(request, deadline, stopwatch)
        deadline = deadline.lowered_to(request.time_limit)
        deadline.check()
        if result := proved_result(request, deadline, stopwatch.lap):
            return self.finished(request, result)
        return super().answer(request.listed(), deadline, stopwatch)


ALLOCATION = _AllocationProblem(
    "allocation",
    "Match many to many, with capacities, minimums, groups and goals, and prices as proof",
    AllocationRequestSchema(),
    AllocationResult,
    {
        "A rota that falls short": {
            "adjacency": {
                "ann": ["mon am", "mon pm", "tue"],
                "bo": ["mon am", "tue"],
                "cy": ["mon pm", "tue"],
            },
            "left_max": 2,
            "right_min": {"mon am": 2, "mon pm": 2, "tue": 1},
            "right_groups": {"monday": {"members": ["mon am", "mon pm"], "max_each": 1}},
            "goals": ["even-left"],
        },
        "Two reviewers for each paper": {
            "matrix": [[0.9, 0.1, 0.2], [0.8, 0.3, 0.1], [0.1, 0.2, 0.7], [0.2, 0.2, None]],
            "left_max": 2,
            "right_min": 2,
            "goals": ["max-weight", "even-left"],
        },
        "Depots and shops": {
            "matrix": [[4, 6, 9], [7, 3, 5]],
            "left_max": [300, 450],
            "right_min": [200, 250, 300],
            "pair_max": "unlimited",
            "goals": ["min-weight"],
        },
    },
    solve_allocation,
    describe_allocation,
    Proof(check_allocation, read_claim, with_exact_optimum),
)
