"""/v1/verify: runs the checker on an answer from any solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, NamedTuple, Self

from hallmatch.core.errors import HallmatchError, ProofError
from hallmatch.core.fields import AmountList, AmountRows, Choice, Document, Flag, RowList
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Checker, Examples, Problem, Route, Stopwatch, judgement_of
from hallmatch.core.replies import reply_schema
from hallmatch.core.request import Request
from hallmatch.core.result import Answer, MaybeNone, Number, always_shown, present
from hallmatch.core.schema import StrictSchema, load, schema_of
from hallmatch.core.verdict import Fault, GoalValue, Judgement, Plan

SUPPLY_PROOF_ADVICE = "To have a plan judged without its proof, send supply_proof: true."


class Verdict(Answer, frozen=True):
    """Whether an answer's proof holds, and if not, which conditions fail."""

    headlines = ("verified", "faults")

    verified: bool
    faults: list[Fault]
    gap: Annotated[
        Number | None, "For a verified answer with weights: how far it can be from the optimum."
    ] = always_shown(None)
    unproved: Annotated[list[str], "Claims that passed without a proof."] = always_shown([])
    goals: Annotated[list[GoalValue] | MaybeNone, "With supply_proof, in order."] = None

    def __bool__(self) -> bool:
        return self.verified


class Claim(NamedTuple):
    """A request, and what somebody says its answer is."""

    problem: str
    request: Request
    answer: Any
    """As it was sent, until `Verify.load_answer` makes it a Plan or the fields of a reply."""
    supply_proof: bool
    seconds_spent: float = 0
    """On loading the answer, which counts towards the time limit."""


@dataclass(frozen=True, kw_only=True)
class Verify(Route):
    problems: dict[str, Problem[Any, Any]]
    claim_schemas: dict[str, StrictSchema]
    """The answer schemas with every field optional. The checker reports missing ones."""

    @classmethod
    def of(cls, problems: dict[str, Problem[Any, Any]], examples: Examples) -> Self:
        checked = {name: problem for name, problem in problems.items() if problem.checker}
        return cls(
            name="verify",
            summary="Check an answer, ours or another solver's",
            request_schema=schema_of(
                "VerifyRequestSchema",
                problem=Choice(checked),
                request=Document("The body that the problem's route takes."),
                answer=Document("The answer to judge. Each part of its proof is checked."),
                supply_proof=Flag(
                    "Judge only the answer's allocation or matching, against a proof of our own. "
                    "In a form, the answer may then be a table.",
                    load_default=False,
                ),
            ),
            result=Verdict,
            examples=examples,
            problems=checked,
            claim_schemas={
                name: reply_schema(problem.result)(partial=True)
                for name, problem in checked.items()
            },
        )

    def load(self, body: object, budget: Budget) -> Claim:
        return self.load_answer(self.load_request(body, budget), budget)

    def load_request(self, body: object, budget: Budget) -> Claim:
        """All but the answer, which may be a table that only the request's labels explain."""
        envelope = super().load(body, budget)
        budget.is_for_proof = not envelope["supply_proof"]
        try:
            with _inside("request"):
                request = self.problems[envelope["problem"]].load(envelope["request"], budget)
        finally:
            budget.is_for_proof = False  # The next request of a batch has the same budget.
        return Claim(envelope["problem"], request, envelope["answer"], envelope["supply_proof"])

    def load_answer(self, claim: Claim, budget: Budget) -> Claim:
        deadline = Deadline(budget.limits.time_limit).lowered_to(claim.request.time_limit)
        outer, budget.deadline = budget.deadline, deadline
        try:
            with _inside("answer"):
                answer = self._read_answer(claim, budget)
        finally:
            budget.deadline = outer
        return claim._replace(answer=answer, seconds_spent=deadline.spent)

    def _read_answer(self, claim: Claim, budget: Budget) -> object:
        """A Plan, if the answer has pairs and needs no proof. Otherwise the fields of a reply."""
        if not claim.supply_proof:
            return load(self.claim_schemas[claim.problem], claim.answer, budget)
        result = self.problems[claim.problem].result
        stated = load(_plan_schema(result), claim.answer, budget)
        chosen = stated.pop(result.plan_field, None)
        if chosen is None:
            return stated
        if isinstance(chosen, AmountList):
            return Plan(chosen.left, chosen.right, chosen.amounts, stated)
        return Plan(chosen, stated=stated)

    def answer(self, claim: Claim, deadline: Deadline, stopwatch: Stopwatch) -> Verdict:
        claim.request.refuse_warnings_if_strict()
        deadline.check()
        deadline = deadline.lowered_to(claim.request.time_limit, claim.seconds_spent)
        checker = present(self.problems[claim.problem].checker)
        if isinstance(claim.answer, Plan):
            judged = checker.judge_plan(claim.request, claim.answer, deadline)
        else:
            judged = self._judge_proof(checker, claim, deadline)
        stopwatch.lap("verify")
        return Verdict(
            judged.verified,
            judged.faults,
            judged.gap,
            list(judged.unproved),
            judged.goals,
            warnings=list(claim.request.warnings),
        )

    def _judge_proof(
        self, checker: Checker[Any, Any], claim: Claim, deadline: Deadline
    ) -> Judgement:
        request = claim.request
        pairs = claim.answer.get(self.problems[claim.problem].result.plan_field)
        try:
            answer = checker.read_claim(claim.answer, request)
        except ProofError as error:
            return Judgement([error.fault])
        judged = judgement_of(checker.check(request, answer), deadline)
        if checker.strengthen:
            stronger = checker.strengthen(request, answer, judged, deadline)
            if stronger is not None:
                judged = judgement_of(checker.check(request, stronger), deadline)
        elif pairs and {fault.condition for fault in judged.faults} == {"gap"}:
            # The proof is too loose to tell, so our own decides.
            left, right, *amounts = pairs
            plan = Plan(left, right, amounts[0] if amounts else [1] * len(left), claim.answer)
            judged = replace(checker.judge_plan(request, plan, deadline), goals=None)
        if pairs is None:
            return judged
        faults = [
            replace(fault, detail=f"{fault.detail} {SUPPLY_PROOF_ADVICE}")
            if fault.condition == "missing"
            else fault
            for fault in judged.faults
        ]
        return replace(judged, faults=faults)


@cache
def _plan_schema(result: type[Answer]) -> StrictSchema:
    """The schema of a claim, but that each of its pairs may have an amount or not."""
    schema = reply_schema(result)
    if isinstance(schema().fields[result.plan_field], RowList):
        schema = type(schema.__name__, (schema,), {result.plan_field: AmountRows()})
    return schema(partial=True)


@contextmanager
def _inside(field: str) -> Iterator[None]:
    try:
        yield
    except HallmatchError as error:
        raise error.nest(field) from None
