"""The checker alone, for answers from anywhere."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self, cast

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import HallmatchError, ProofError
from hallmatch.common.limits import Budget
from hallmatch.problems.problem import Problem, Route, Stopwatch
from hallmatch.results.verdict import Verdict
from hallmatch.schemas.answer import AnswerSchema
from hallmatch.schemas.base import load
from hallmatch.schemas.envelopes import VerdictSchema, envelope_schema


class _Claim(NamedTuple):
    problem: str
    request: Any
    answer: dict[str, Any]


@dataclass(frozen=True)
class Verify(Route):
    problems: dict[str, Problem[Any, Any]]
    claim_schemas: dict[str, AnswerSchema]
    """The answer schemas with every field optional. The checker says what a proof cannot lack."""

    @classmethod
    def of(cls, problems: dict[str, Problem[Any, Any]]) -> Self:
        checked = {name: problem for name, problem in problems.items() if problem.check}
        schemas = {name: cast(AnswerSchema, p.answer_schema) for name, p in checked.items()}
        return cls(
            "verify",
            "Check an answer, ours or another solver's",
            envelope_schema(
                "VerifyRequestSchema",
                checked,
                request="The body that the problem's route takes.",
                answer="The answer to judge. Every part of the proof that is present is checked.",
            ),
            VerdictSchema(),
            checked,
            {name: type(schema)(partial=tuple(schema.fields)) for name, schema in schemas.items()},
        )

    def parse(self, document: Any, budget: Budget) -> _Claim:
        envelope = super().parse(document, budget)
        name, loaded = envelope["problem"], []
        schemas = self.problems[name].request_schema, self.claim_schemas[name]
        for field, schema in zip(("request", "answer"), schemas, strict=True):
            try:
                loaded.append(load(schema, envelope[field], budget))
            except HallmatchError as error:
                raise error.nest(field) from None
        return _Claim(name, *loaded)

    def answer(self, request: _Claim, deadline: Deadline, stopwatch: Stopwatch) -> Verdict:
        deadline.check()
        try:
            answer = self.claim_schemas[request.problem].to_model(request.answer, request.request)
        except ProofError as error:
            faults = [error.fault]
        else:
            faults = self.problems[request.problem].faults(request.request, answer)
        stopwatch.lap("verify")
        return Verdict(not faults, faults)
