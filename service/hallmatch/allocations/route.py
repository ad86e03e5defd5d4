"""The route: its examples, and which schema, solver, checker and result it has."""

from hallmatch.allocations.check.answer import check_allocation
from hallmatch.allocations.claim import read_claim
from hallmatch.allocations.describing import describe_allocation
from hallmatch.allocations.plans import judge_allocation
from hallmatch.allocations.result import AllocationResult
from hallmatch.allocations.schema import AllocationRequestSchema
from hallmatch.allocations.solving import solve_allocation
from hallmatch.core.problem import Checker, Problem

ALLOCATION = Problem(
    name="allocation",
    summary="Match many to many, with capacities, minimums, groups and goals, and prices as proof",
    request_schema=AllocationRequestSchema(),
    result=AllocationResult,
    examples={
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
        "Times, rest and a first aider on every shift": {
            "adjacency": {
                "ann": ["late", "early"],
                "bo": ["late", "early"],
                "cy": ["late", "early"],
                "di": ["early"],
            },
            "left_max": 2,
            "right_min": 2,
            "right_times": {
                "late": ["2027-03-01T14:00", "2027-03-01T22:00"],
                "early": ["2027-03-02T06:00", "2027-03-02T14:00"],
            },
            "rest": 11,
            "left_groups": {"first aiders": {"members": ["ann", "bo"], "min_each": 1}},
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
    solve=solve_allocation,
    describe=describe_allocation,
    checker=Checker(
        check=check_allocation,
        read_claim=read_claim,
        judge_plan=judge_allocation,
    ),
)
