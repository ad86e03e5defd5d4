"""/v1/stable-matching, and how /v1/verify reads its claims."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hallmatch.core.errors import ProofError
from hallmatch.core.graph import NONE, Ints, Label, Pairs, Vertices
from hallmatch.core.limits import Deadline
from hallmatch.core.plans import Numbering
from hallmatch.core.problem import Checker, Problem, judgement_of
from hallmatch.core.verdict import Judgement, Plan
from hallmatch.stable.check import check_stable_matching
from hallmatch.stable.model import StableAnswer, StableRequest
from hallmatch.stable.result import StableMatchingResult, describe_stable_matching
from hallmatch.stable.schema import StableRequestSchema
from hallmatch.stable.solve import solve_stable_matching

_EXAMPLES = {
    "Two residents, two hospitals and a tie": {
        "left_preferences": {"ann": ["city", "mercy"], "bo": ["city"]},
        "right_preferences": {"city": [["ann", "bo"]], "mercy": ["ann"]},
        "right_max": {"city": 1, "mercy": 2},
        "seed": "spring 2027",
    }
}


class _SpelledNumbering(Numbering):
    """A label that was a key of the request may come back as 7 or as "7"."""

    def all(self, labels: Sequence[Label]) -> Ints:
        numbers = self.find_spelled(labels)
        if NONE in numbers:
            raise ProofError("unknown_label", self.unknown([labels[int(numbers.argmin())]])[0])
        return numbers


def _read_claim(loaded: Mapping[str, Any], request: StableRequest) -> StableAnswer:
    left = _SpelledNumbering(request.left.labels, "left vertex")
    right = _SpelledNumbering(request.right.labels, "right vertex")
    matching, unmatched, cutoffs = map(loaded.get, ("matching", "unmatched", "cutoffs"))
    return StableAnswer(
        matching=matching and Pairs(left.all(matching[0]), right.all(matching[1])),
        size=loaded.get("size"),
        unmatched=unmatched
        and Vertices(left.all(unmatched["left"]), right.all(unmatched["right"])),
        profile=loaded.get("profile"),
        cutoffs=cutoffs and Pairs(left.all(cutoffs[1]), right.all(cutoffs[0])),
        unreturned=loaded.get("unreturned"),
    )


def _judge_plan(request: StableRequest, plan: Plan, deadline: Deadline) -> Judgement:
    """A matching is its own proof, so a plan gets the same check as any other claim."""
    try:
        answer = _read_claim({**plan.stated, "matching": [plan.left, plan.right]}, request)
    except ProofError as error:
        return Judgement([error.fault], goals=[])
    return replace(judgement_of(check_stable_matching(request, answer), deadline), goals=[])


STABLE_MATCHING = Problem(
    name="stable-matching",
    summary="Match by both sides' preferences, so that no two would rather have each other",
    request_schema=StableRequestSchema(),
    result=StableMatchingResult,
    examples=_EXAMPLES,
    solve=solve_stable_matching,
    describe=describe_stable_matching,
    checker=Checker(check=check_stable_matching, read_claim=_read_claim, judge_plan=_judge_plan),
)
