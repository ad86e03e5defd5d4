"""/v1/verify: runs the checker on an answer from any solver."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple, Self

from msgspec import Raw

from hallmatch.core.deadline import Deadline
from hallmatch.core.envelope_schemas import Document, envelope_schema
from hallmatch.core.envelopes import GoalValue, Verdict
from hallmatch.core.errors import HallmatchError, ProofError
from hallmatch.core.examples import STAFF
from hallmatch.core.fields import AmountRows, Flag, Labels
from hallmatch.core.json.document import members
from hallmatch.core.limits import Budget
from hallmatch.core.problem import Checker, Problem, Route, Stopwatch, judgement_of
from hallmatch.core.replies import reply_schema
from hallmatch.core.request import Request
from hallmatch.core.result import present
from hallmatch.core.schema import StrictSchema, load
from hallmatch.core.verdict import Judgement, Plan

SUPPLY_PROOF_ADVICE = "To have a plan judged without its proof, send supply_proof: true."

_EXAMPLES = {
    "Another solver's certificate": {
        "problem": "solve",
        "request": STAFF,
        "answer": {"hall_certificate": {"left": ["ann", "bo", "cy"]}},
    },
    "A plan of one's own": {
        "problem": "allocation",
        "request": {**STAFF, "left_max": 2, "right_min": 1, "goals": ["even-left"]},
        "answer": {"allocation": [["ann", "mon"], ["bo", "mon"]]},
        "supply_proof": True,
    },
}


class Claim(NamedTuple):
    """A request, and what somebody says its answer is."""

    problem: str
    request: Request
    answer: Any
    """As it was sent, until `Verify.load_answer` makes it a Plan or the fields of a reply."""
    supply_proof: bool


class _Pairs(StrictSchema):
    allocation = AmountRows("", load_default=None)
    matching = AmountRows("", load_default=None)


class _Ids(StrictSchema):
    matching = Labels("", load_default=None)


@dataclass(frozen=True, kw_only=True)
class Verify(Route):
    problems: dict[str, Problem[Any, Any]]
    claim_schemas: dict[str, StrictSchema]
    """The answer schemas with every field optional. The checker reports missing ones."""

    @classmethod
    def of(cls, problems: dict[str, Problem[Any, Any]]) -> Self:
        checked = {name: problem for name, problem in problems.items() if problem.checker}
        return cls(
            name="verify",
            summary="Check an answer, ours or another solver's",
            request_schema=envelope_schema(
                "VerifyRequestSchema",
                checked,
                request=Document("The body that the problem's route takes."),
                answer=Document("The answer to judge. Each part of its proof is checked."),
                supply_proof=Flag(
                    "Judge only the answer's allocation or matching, against a proof of our own. "
                    "In a form, the answer may then be a table.",
                    load_default=False,
                ),
            ),
            result=Verdict,
            examples=_EXAMPLES,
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
        with _inside("answer"):
            plan = self._load_plan(claim, budget) if claim.supply_proof else None
            answer = plan or load(self.claim_schemas[claim.problem], claim.answer, budget)
        return claim._replace(answer=answer)

    def plan_field(self, problem: str) -> str:
        """The field of a problem's answer that has its pairs."""
        return "allocation" if "allocation" in self.claim_schemas[problem].fields else "matching"

    def _load_plan(self, claim: Claim, budget: Budget) -> Plan | None:
        """None if the answer has no pairs, as with a Hall certificate."""
        schema, name = self.claim_schemas[claim.problem], self.plan_field(claim.problem)
        answer = members(claim.answer) if isinstance(claim.answer, Raw) else claim.answer
        if not isinstance(answer, Mapping):
            return None
        stated = load(schema, {key: value for key, value in answer.items() if key != name}, budget)
        has_ids = isinstance(schema.fields[name], Labels)
        rows = load(_Ids() if has_ids else _Pairs(), {name: answer.get(name)}, budget)[name]
        if rows is None:
            return None
        if has_ids:
            return Plan(list(rows), stated=stated)
        return Plan(rows.left, rows.right, rows.amounts, stated)

    def answer(self, claim: Claim, deadline: Deadline, stopwatch: Stopwatch) -> Verdict:
        claim.request.refuse_warnings_if_strict()
        deadline.check()
        deadline = deadline.lowered_to(claim.request.time_limit)
        checker = present(self.problems[claim.problem].checker)
        if isinstance(claim.answer, Plan):
            judged = checker.judge_plan(claim.request, claim.answer, deadline)
        else:
            judged = self._judge_proof(checker, claim, deadline)
        stopwatch.lap("verify")
        goals = None if judged.goals is None else [GoalValue(**asdict(g)) for g in judged.goals]
        return Verdict(
            judged.verified,
            judged.faults,
            judged.gap,
            list(judged.unproved),
            goals,
            warnings=list(claim.request.warnings),
        )

    def _judge_proof(
        self, checker: Checker[Any, Any], claim: Claim, deadline: Deadline
    ) -> Judgement:
        request, pairs = claim.request, claim.answer.get(self.plan_field(claim.problem))
        try:
            answer = checker.read_claim(claim.answer, request)
        except ProofError as error:
            return Judgement([error.fault])
        judged = judgement_of(checker.check(request, answer), deadline)
        if checker.strengthen:
            if stronger := checker.strengthen(request, answer, judged, deadline):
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


@contextmanager
def _inside(field: str) -> Iterator[None]:
    try:
        yield
    except HallmatchError as error:
        raise error.nest(field) from None
