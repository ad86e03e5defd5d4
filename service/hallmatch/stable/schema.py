"""/v1/stable-matching: what its request holds, and which functions answer it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError, Mistake, ProofError, pointer, quote
from hallmatch.core.fields import LABEL, BulkField, Choice, Field, Seed, array_of
from hallmatch.core.forms.labels import LabelIndex, check_side, read_labels, similar_on_either_side
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Label
from hallmatch.core.graph_schema import RequestSchema
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Checker, Problem, judgement_of
from hallmatch.core.replies import ClaimReader
from hallmatch.core.verdict import Judgement, Plan
from hallmatch.stable.check import check_stable_matching
from hallmatch.stable.model import Favor, Preferences, StableAnswer, StableRequest
from hallmatch.stable.preferences import StatedLists, with_both_sides, with_indifferent_right
from hallmatch.stable.result import StableMatchingResult, describe_stable_matching
from hallmatch.stable.solve import solve_stable_matching

_LISTS = {"type": "object", "additionalProperties": array_of({"oneOf": [LABEL, array_of(LABEL)]})}
_PLACES = [{"type": "integer", "minimum": 0}, {"type": "string", "enum": ["unlimited"]}]
_NUMBERS = int, float, np.integer, np.floating
_SEND_A_SEED = "Send a seed, which is any whole number or string, to break ties by a draw."


class _Places(Field):
    json_schema = {
        "oneOf": [*_PLACES, {"type": "object", "additionalProperties": {"oneOf": _PLACES}}]
    }

    def read(self, value: object) -> int | dict[Label, int]:
        if not isinstance(value, Mapping):
            return self._read_one(value)
        keys = list(value)
        labels = read_labels(keys, lambda index: pointer(keys[index]))
        return {label: self._read_one(value[label], label) for label in labels}

    def _read_one(self, value: object, *path: Label) -> int:
        if isinstance(value, _NUMBERS) and not isinstance(value, bool):
            if value >= UNLIMITED:
                return UNLIMITED
            if value >= 0 and value % 1 == 0:
                return int(value)
        elif isinstance(value, str) and value == "unlimited":
            return UNLIMITED
        detail = f'Places are a whole number, 0 or more, or "unlimited", not {quote(value)}.'
        raise InvalidRequestError.at(pointer(*path), detail)


class StableRequestSchema(RequestSchema):
    left_preferences = BulkField(
        "Each left vertex's list of right vertices, best first. An inner list is a tie.", _LISTS
    )
    right_preferences = BulkField(
        "Likewise. Without it, each right vertex takes all who name it, tied.",
        _LISTS,
        load_default=None,
    )
    right_max = _Places(
        "The places of every right vertex, or of some by label. The default is 1.", load_default=1
    )
    favor = Choice(Favor, "The side whose best stable matching is wanted.", load_default="left")
    seed = Seed("Breaks every tie by ticket: the lower SHA-256 of SEED:LABEL.", load_default=None)

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> StableRequest:
        right_max, right_lists = loaded.pop("right_max"), loaded.pop("right_preferences")
        with_places = list(right_max) if isinstance(right_max, dict) else []
        check_side(with_places, lambda n: pointer("right_max", with_places[n]), budget.limits)
        stated = [StatedLists(loaded.pop("left_preferences"), "left_preferences", budget)]
        if right_lists is None:
            left, right = with_indifferent_right(stated[0], with_places)
        else:
            stated.append(StatedLists(right_lists, "right_preferences", budget))
            left, right = with_both_sides(*stated)
        budget.spend(
            "/left_preferences",
            edges=max(len(left.choices), len(right.choices)),
            vertices=len(left.labels) + len(right.labels),
        )
        places = _places(right_max, right.labels, stated[-1])
        if loaded["seed"] is None:
            InvalidRequestError.raise_for(_ties(stated, right))
        warnings = tuple(similar_on_either_side(left.labels, right.labels))
        return StableRequest(left, right, places, warnings=warnings, **loaded)


def _places(right_max: int | dict[Label, int], right: list[Label], stated: StatedLists) -> Amounts:
    """Only where the right side has stated its lists can right_max name a stranger."""
    if isinstance(right_max, int):
        return np.full(len(right), right_max, np.int64)
    labels = list(right_max)
    vertices = LabelIndex(right).find_spelled(labels)
    InvalidRequestError.raise_for(
        Mistake(pointer("right_max", labels[index]), stated.has_no_list(labels[index]))
        for index in indices(vertices == NONE)
    )
    places = np.ones(len(right), np.int64)
    places[vertices] = list(right_max.values())
    return places


def _ties(stated: list[StatedLists], right: Preferences) -> Iterator[Mistake]:
    """The first tie of each side."""
    for lists in stated:
        if lists.first_tie != NONE:
            yield Mistake(lists.place_of_choice(lists.first_tie), f"This is a tie. {_SEND_A_SEED}")
    if len(stated) == 1 and right.has_ties:
        label = quote(right.labels[np.diff(right.lists.starts).argmax()])
        detail = f"Without right_preferences, all who name {label} are tied. {_SEND_A_SEED}"
        yield Mistake("/seed", detail)


def _read_claim(claim: Mapping[str, Any], request: StableRequest) -> StableAnswer:
    """A label that was a key of the request may come back as 7 or as "7"."""
    return ClaimReader(request, spelled=True).read(StableAnswer, StableMatchingResult, claim)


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
    examples={
        "Two residents, two hospitals and a tie": {
            "left_preferences": {"ann": ["city", "mercy"], "bo": ["city"]},
            "right_preferences": {"city": [["ann", "bo"]], "mercy": ["ann"]},
            "right_max": {"city": 1, "mercy": 2},
            "seed": "spring 2027",
        }
    },
    solve=solve_stable_matching,
    describe=describe_stable_matching,
    checker=Checker(check=check_stable_matching, read_claim=_read_claim, judge_plan=_judge_plan),
)
