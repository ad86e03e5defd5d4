"""/v1/verify: runs the checker on an answer from any solver."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from hallmatch.common.deadline import Deadline
from hallmatch.common.errors import HallmatchError, ProofError
from hallmatch.common.limits import Budget
from hallmatch.model.verdict import Judgement
from hallmatch.problems.examples import STAFF
from hallmatch.problems.problem import Problem, Route, Stopwatch
from hallmatch.problems.short_cut import in_full
from hallmatch.reading.files import File, open_json
from hallmatch.results.envelopes import Verdict
from hallmatch.results.parts import present
from hallmatch.schemas.base import StrictSchema, load
from hallmatch.schemas.envelopes import Document, envelope_schema
from hallmatch.schemas.replies import reply_schema
from hallmatch.schemas.upload import Opened, Upload


class _Claim(NamedTuple):
    problem: str
    request: Any
    answer: dict[str, Any]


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
            ),
            Verdict,
            {
                "Another solver's certificate": {
                    "problem": "solve",
                    "request": STAFF,
                    "answer": {"hall_certificate": {"left": ["ann", "bo", "cy"]}},
                }
            },
            checked,
            {name: schema(partial=True) for name, schema in schemas.items()},
        )

    def open(self, upload: Upload, budget: Budget) -> Opened:
        """Open an upload. Its options are `problem`, `answer` and the original request's."""
        own = self.request_schema.fields.keys() - {"request"}
        envelope = {name: value for name, value in upload.values.items() if name in own}
        envelope |= {name: text for name, text in upload.texts if name == "problem"}
        answers = [File(text.encode()) for name, text in upload.texts if name == "answer"]
        for answer in [upload.files["answer"]] if "answer" in upload.files else answers:
            envelope["answer"] = open_json("answer", answer)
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
        name, loaded = envelope["problem"], []
        schemas = self.problems[name].request_schema, self.claim_schemas[name]
        for field, schema in zip(("request", "answer"), schemas, strict=True):
            try:
                loaded.append(in_full(load(schema, envelope[field], budget)))
            except HallmatchError as error:
                raise error.nest(field) from None
        return _Claim(name, *loaded)

    def answer(self, request: _Claim, deadline: Deadline, stopwatch: Stopwatch) -> Verdict:
        deadline.check()
        proof, asked = present(self.problems[request.problem].proof), request.request
        try:
            answer = proof.read_claim(request.answer, asked)
        except ProofError as error:
            judged = Judgement([error.fault])
        else:
            judged = proof.judge(asked, answer)
            deadline = deadline.lowered_to(asked.time_limit)
            if stronger := proof.strengthen and proof.strengthen(asked, answer, judged, deadline):
                judged = proof.judge(asked, stronger)
        stopwatch.lap("verify")
        unproved, warnings = list(judged.unproved), list(asked.warnings)
        return Verdict(judged.verified, judged.faults, judged.gap, unproved, warnings=warnings)
