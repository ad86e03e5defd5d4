"""/v1/verify: runs the checker on an answer from any solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple, Self

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import HallmatchError, InvalidRequestError, ProofError
from hallmatch.common.limits import Budget
from hallmatch.model.plan import Plan
from hallmatch.model.request import Caution
from hallmatch.model.verdict import Judgement
from hallmatch.problems.examples import STAFF
from hallmatch.problems.plans.reading import (
    PlanTable,
    is_table,
    plan_field,
    read_plan,
    rows_of_table,
)
from hallmatch.problems.problem import Problem, Route, Stopwatch
from hallmatch.problems.short_cut import in_full
from hallmatch.reading.files import File, is_surely_no_json, open_json, unpacked
from hallmatch.results.envelopes import GoalValue, Verdict
from hallmatch.results.parts import present
from hallmatch.schemas.base import StrictSchema, load
from hallmatch.schemas.envelopes import Document, envelope_schema
from hallmatch.schemas.fields import Flag
from hallmatch.schemas.form_text import read_texts
from hallmatch.schemas.replies import reply_schema
from hallmatch.schemas.upload import Opened, Upload


class _Claim(NamedTuple):
    problem: str
    request: Any
    answer: dict[str, Any] | Plan
    cautions: list[Caution]
    """About the reading of the answer."""


_ADVICE = "To have a plan judged without its proof, send supply_proof: true."


@dataclass(frozen=True)
class Verify(Route):
    problems: dict[str, Problem[Any, Any]]
    claim_schemas: dict[str, StrictSchema]
    """The answer schemas with every field optional. The checker reports missing ones."""

    @classmethod
    def of(cls, problems: dict[str, Problem[Any, Any]]) -> Self:
        checked = {name: problem for name, problem in problems.items() if problem.proof}
        schemas = {name: reply_schema(p.result) for name, p in checked.items()}
        return cls(
            "verify",
            "Check an answer, ours or another solver's",
            envelope_schema(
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
            Verdict,
            {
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
            },
            checked,
            {name: schema(partial=True) for name, schema in schemas.items()},
        )

    def open(self, upload: Upload, budget: Budget) -> Opened:
        """Open an upload. Its options are the envelope's and the original request's."""
        own = self.request_schema.fields.keys() - {"request"}
        envelope = {name: value for name, value in upload.values.items() if name in own}
        envelope |= {name: text for name, text in upload.texts if name == "problem"}
        flags = [pair for pair in upload.texts if pair[0] == "supply_proof"]
        envelope |= read_texts(flags, self.request_schema.fields, budget.limits)
        answers = [File(text.encode()) for name, text in upload.texts if name == "answer"]
        for answer in [upload.files["answer"]] if "answer" in upload.files else answers:
            envelope["answer"] = open_answer(unpacked("answer", answer, budget))
        problem = load(self.request_schema, {**envelope, "request": {}}, budget)["problem"]
        rest = Upload(
            upload.graph,
            [pair for pair in upload.texts if pair[0] not in own],
            {name: file for name, file in upload.files.items() if name not in own},
            {name: value for name, value in upload.values.items() if name not in own},
        )
        opened = self.problems[problem].open(rest, budget)
        return opened._replace(document={**envelope, "request": opened.document})

    def parse(self, document: Any, budget: Budget) -> _Claim:
        envelope = super().parse(document, budget)
        name, answer = envelope["problem"], envelope["answer"]
        schema, cautions = self.claim_schemas[name], list[Caution]()
        with _inside("request"):
            request = in_full(load(self.problems[name].request_schema, envelope["request"], budget))
        if isinstance(answer, PlanTable):
            if not envelope["supply_proof"]:
                if isinstance(answer, File) and not is_surely_no_json(answer.data):
                    open_json("answer", answer)  # It may be JSON with a mistake.
                detail = f"The answer must be JSON, since a table has no proof. {_ADVICE}"
                raise InvalidRequestError.at("/answer", detail)
            rows, cautions = rows_of_table(answer, request, budget)
            answer = {plan_field(schema): rows}
        with _inside("answer"):
            plan = read_plan(answer, schema, budget) if envelope["supply_proof"] else None
            return _Claim(name, request, plan or load(schema, answer, budget), cautions)

    def answer(self, request: _Claim, deadline: Deadline, stopwatch: Stopwatch) -> Verdict:
        deadline.check()
        asked, deadline = request.request, deadline.lowered_to(request.request.time_limit)
        if isinstance(request.answer, Plan):
            proof = present(self.problems[request.problem].proof)
            judged = proof.judge_plan(asked, request.answer, deadline)
        else:
            judged = self._judge_claim(request.problem, asked, request.answer, deadline)
        stopwatch.lap("verify")
        goals = None if judged.goals is None else [GoalValue(**asdict(g)) for g in judged.goals]
        unproved, warnings = list(judged.unproved), [*asked.warnings, *request.cautions]
        return Verdict(
            judged.verified, judged.faults, judged.gap, unproved, goals, warnings=warnings
        )

    def _judge_claim(
        self, problem: str, asked: Any, loaded: dict[str, Any], deadline: Deadline
    ) -> Judgement:
        proof = present(self.problems[problem].proof)
        try:
            answer = proof.read_claim(loaded, asked)
        except ProofError as error:
            return Judgement([error.fault])
        judged = proof.judge(asked, answer)
        if stronger := proof.strengthen and proof.strengthen(asked, answer, judged, deadline):
            judged = proof.judge(asked, stronger)
        if plan_field(self.claim_schemas[problem]) not in loaded:
            return judged
        faults = [
            replace(fault, detail=f"{fault.detail} {_ADVICE}")
            if fault.condition == "missing"
            else fault
            for fault in judged.faults
        ]
        return replace(judged, faults=faults)


def open_answer(file: File) -> Any:
    """Its JSON. A table stays a file until the request's labels are known."""
    return file if is_table(file) else open_json("answer", file)


@contextmanager
def _inside(field: str) -> Iterator[None]:
    try:
        yield
    except HallmatchError as error:
        raise error.nest(field) from None
