"""Replies that belong to no one problem: verdicts, batches and RFC 9457 problem details."""

from typing import Annotated

import msgspec

from hallmatch.core.errors import HallmatchError, Mistake, VerificationError
from hallmatch.core.graph import Label
from hallmatch.core.read_as import Doubt, Preview
from hallmatch.core.request import Caution
from hallmatch.core.result import Answer, MaybeNone, Number, Result, always_shown
from hallmatch.core.verdict import Fault


class GoalValue(Result, frozen=True):
    """A plan's value on one goal, beside the best. Values are costs: lower is better."""

    goal: str
    value: Annotated[Number | None, "null if it takes the weight of a pair that is no edge."]
    best: Annotated[Number | None, "That of the best plan. null if time ran out first."]
    weight: Annotated[Number | None, "For rank-maximal: the weight whose pairs it counts."] = None
    worst_weight: Annotated[
        Number | None, "For min-largest and max-smallest. The value is the amount at that weight."
    ] = None
    best_worst_weight: Number | None = None
    bound: Annotated[Number | None, "If best is not proved: the lowest that it can be."] = None
    detail: Annotated[str | None, "If the plan misses minimums: who is short, and of what."] = None


class Verdict(Answer, frozen=True):
    """Whether an answer's proof holds, and if not, which conditions fail."""

    verified: bool
    faults: list[Fault]
    gap: Annotated[
        Number | None, "For a verified answer with weights: how far it can be from the optimum."
    ] = always_shown(None)
    unproved: Annotated[list[str], "Claims that passed without a proof."] = always_shown([])
    goals: Annotated[list[GoalValue] | MaybeNone, "With supply_proof, in order."] = None

    def __bool__(self) -> bool:
        return self.verified


class BatchReply(Result, frozen=True):
    """One reply of a batch. Its body is already JSON, which takes far less memory than objects."""

    status: Annotated[int, "The HTTP status that this request would have had on its own."]
    body: Annotated[msgspec.Raw, "Its answer, or its error."]
    id: Annotated[Label | None, "As in the request, if it had one."] = None


class BatchResult(Result, frozen=True):
    results: Annotated[list[BatchReply], "In the order of the requests."]

    def server_error(self) -> str | None:
        """The error code of the first item with a 5xx status, or None."""
        failed = (item for item in self.results if item.status >= 500)
        return next((msgspec.json.decode(item.body)["code"] for item in failed), None)


class Error(Result, frozen=True):
    type: str
    title: str
    status: int
    detail: str
    code: Annotated[str, "What programs should branch on."]
    errors: Annotated[list[Mistake], "The first 20 at most."]
    advice: Annotated[str | None, "For whoever writes the request: which option to send."] = None
    verified: Annotated[bool | None, "false, with verification_failed only."] = None
    doubt: Annotated[Doubt | None, "The first of the doubts."] = None
    doubts: Annotated[
        list[Doubt] | None, "If a file could mean several things: each question that is open."
    ] = None
    tables: Annotated[list[Preview] | None, "With echo: each table, as far as it was read."] = None


def describe_error(error: HallmatchError) -> Error:
    return Error(
        type=f"urn:hallmatch:error:{error.code}",
        title=error.code.replace("_", " ").capitalize().replace("json", "JSON"),
        status=error.status,
        detail=error.detail,
        code=error.code,
        errors=error.errors,
        advice=error.advice,
        verified=False if isinstance(error, VerificationError) else None,
        doubt=error.doubts[0] if error.doubts else None,
        doubts=error.doubts or None,
        tables=error.tables,
    )


class _Warned(msgspec.Struct):
    warnings: list[Caution] = []


def warnings_of(result: object) -> list[Caution]:
    if isinstance(result, BatchResult):
        bodies = (msgspec.json.decode(item.body, type=_Warned) for item in result.results)
        return [caution for body in bodies for caution in body.warnings]
    return result.warnings if isinstance(result, Answer) else []
