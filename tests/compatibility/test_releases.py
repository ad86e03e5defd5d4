"""A program written against a release keeps working: fields may be added, and none may change."""

import io
import json
import sys

import pytest

from hallmatch import cli
from tests.compatibility.probes import SHIFTS
from tests.compatibility.record import library_interface
from tests.support.project import ROOT

PROSE = {"summary", "detail"}
"""For people, and free to be reworded."""


def recorded(name):
    files = sorted((ROOT / "tests" / "compatibility").glob(f"*/{name}.jsonl"))
    assert files
    return [json.loads(line) for file in files for line in file.read_text().splitlines()]


def as_released(now, released):
    """`now`, less what has been added or reworded since."""
    if isinstance(now, dict) and isinstance(released, dict):
        return {
            field: value if _is_free(field, now[field], value) else as_released(now[field], value)
            for field, value in released.items()
            if field in now
        }
    if isinstance(now, list) and isinstance(released, list) and len(now) == len(released):
        return list(map(as_released, now, released))
    return now


def _is_free(field, now, released):
    if field == "tolerance":  # With fractions it follows the solver's rounding.
        return isinstance(now, float) and isinstance(released, float) and now <= 2 * released
    if field == "potentials":  # Any that the checker passes are as good.
        return now and released and now.keys() >= released.keys()
    if field == "algorithm":  # `auto` chooses.
        return {now, released} == {"shortest-paths", "auction"}
    return field in PROSE and now


def assert_kept(now, released):
    # As text, in which 1, 1.0 and true differ.
    assert json.dumps(as_released(now, released)) == json.dumps(released)


@pytest.mark.parametrize("then", recorded("replies"), ids=lambda then: then["route"])
def test_a_reply_keeps_its_fields_and_their_values(client, then):
    reply = client.post(f"/v1/{then['route']}", data=then["body"])
    assert (reply.status_code, reply.content_type) == (then["status"], then["type"])
    assert_kept(reply.json, json.loads(then["reply"]))


def test_every_released_answer_still_verifies(client):
    proved = [
        then
        for then in recorded("replies")
        if then["route"] != "verify" and json.loads(then["reply"]).get("verified")
    ]
    assert len(proved) > 150
    for then in proved:
        body = '{{"problem": "{route}", "request": {body}, "answer": {reply}}}'.format(**then)
        assert client.post("/v1/verify", data=body).json["faults"] == [], then["body"]


@pytest.mark.parametrize("then", recorded("commands"), ids=lambda then: then["arguments"][0])
def test_a_command_keeps_its_output_and_exit_status(then, tmp_path, monkeypatch, capsys):
    (tmp_path / "shifts.json").write_text(json.dumps(SHIFTS))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(then["input"].encode())))
    assert cli.main(then["arguments"]) == then["status"]
    output, error = capsys.readouterr()
    assert_kept(json.loads(output or "null"), json.loads(then["output"] or "null"))
    assert error.split(":")[0] == then["error"].split(":")[0]
    assert error.count("\n") == then["error"].count("\n")


@pytest.mark.parametrize(("name", "then"), recorded("library"))
def test_a_public_name_keeps_its_parameters_and_attributes(name, then):
    now = library_interface()[name]
    if isinstance(then, dict):
        assert all(set(then[part]) <= set(now[part]) for part in then)
        return
    assert [parameter for parameter in now if parameter in then] == then
    for _, kind, default in (parameter for parameter in now if parameter not in then):
        assert kind == "VAR_KEYWORD" or (kind == "KEYWORD_ONLY" and "_empty" not in default)
