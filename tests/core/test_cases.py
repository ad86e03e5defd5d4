"""Inputs on which other matching libraries have failed their users, and saved answers."""

import json

import pytest

from tests.support.project import ROOT

CASES = ROOT / "tests" / "cases"
CHECKS = [
    pytest.param(case["graph"], check, id=f"{path.stem} {check['problem']} {index}")
    for path in sorted(CASES.glob("*.json"))
    for case in [json.loads(path.read_text())]
    for index, check in enumerate(case["checks"])
]


@pytest.mark.parametrize(("graph", "check"), CHECKS)
def test_the_right_value_comes_back(service, graph, check):
    reply = service.post(check["problem"], {**graph, **check["options"]})
    answer = reply.json()
    assert reply.status_code == check.get("http_status", 200)
    for field, value in check["expect"].items():
        assert answer[field] == (pytest.approx(value, abs=1e-8) if type(value) is float else value)
    pairs = [row[:2] for row in answer.get("matching") or answer.get("allocation") or ()]
    assert all(pair in pairs for pair in check.get("pairs", ()))
    if "warning" in check:
        assert check["warning"] in [warning["code"] for warning in answer["warnings"]]
    assert not reply.ok or answer["verified"] == check["expect"].get("verified", True)


def test_saved_answers_still_pass(service):
    lines = (CASES / "saved-answers.jsonl").read_text().splitlines()
    verdicts = [service.post("verify", line).json() for line in lines]
    assert [(v["verified"], v["faults"]) for v in verdicts] == [(True, [])] * max(len(lines), 1)
