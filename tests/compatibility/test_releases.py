"""A program written against a release keeps working: fields may be added, and none may change.

Where several answers are equally good, a solver may choose another: see `assert_as_good`.
"""

import functools
import io
import json
import re
import sys

import pytest

from hallmatch import cli
from tests.compatibility import asking
from tests.compatibility.probes import SHIFTS
from tests.compatibility.record import library_interface, recorded

PROSE = {"summary", "detail"}
"""For people, and free to be reworded."""
PAIRS_KEPT = "285bfad"
"""The release whose replies keep their very pairs, ties or not."""
NEW_WARNINGS = {"field_unused"}
"""Codes that no release had. The contract lets warnings be added."""
NOW_ALLOWED = ("can be in only one group",)
"""Refusals of what has since become a feature."""
PRICES = {"prices", "potentials", "corrections", "vertex_cover", "assignment", "tolerance", "gap"}
WITH_THE_PAIRS = {"allocation", "matching", "unmatched", "loads", "changes", "blocks"}


@functools.cache
def files_of(release):
    rows = (row for row in recorded("files") if row["release"] == release)
    return {row["name"]: asking.unpacked(row) for row in rows}


def as_released(now, released):
    """`now`, less what has been added or reworded since."""
    if isinstance(now, dict) and isinstance(released, dict):
        if "warnings" in now:
            now = {**now, "warnings": [w for w in now["warnings"] if w["code"] not in NEW_WARNINGS]}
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


def assert_as_good(now, released, seeded=False):
    """As `assert_kept`, but for the solver's choices. The caller has `now` verified."""
    if "doubt" in released:
        offered = [candidate["value"] for candidate in now["doubt"]["candidates"]]
        assert [c for c in released["doubt"]["candidates"] if c["value"] not in offered] == []
        released = {**released, "doubt": {"option": released["doubt"]["option"]}}
    elif isinstance(released, dict) and "stats" in released:
        released = _with_choices_of(now, released, seeded)
    assert_kept(now, released)


def _with_choices_of(now, released, seeded):
    pairs = "allocation" if "allocation" in released else "matching"
    free = set(PRICES)
    # What follows from the pairs may change only with them.
    if now[pairs] != released[pairs] and not seeded:
        free |= WITH_THE_PAIRS
        if pairs == "allocation":  # If a goal is about them, its value holds them.
            free |= {"size", "total"}
        elif "total" in released:
            released = _within(now, released, "total", now["gap"], released["gap"])
    kept = _taking(now, released, free)
    if pairs == "allocation":  # No option names the method.
        kept["stats"] = _taking(now["stats"], released["stats"], {"algorithm"})
    if released.get("proof"):
        kept["proof"] = [
            _taking(new, _within(new, old, "value", now["gap"], released["gap"]), PRICES)
            for new, old in zip(now["proof"], released["proof"], strict=True)
        ]
    return kept


def _taking(now, released, free):
    """The released fields, with today's values for those that are free and were not null."""
    return {
        field: now[field] if field in free and None not in (value, now.get(field)) else value
        for field, value in released.items()
        if field != "corrections" or field in now  # An entry has them only if it needs them.
    }


def _within(now, released, field, *gaps):
    """Sums of fractions are the same if they are within their proved gaps, or their last bits."""
    value, slack = released[field], sum(filter(None, gaps))
    is_same = isinstance(value, float) and now[field] == pytest.approx(value, 1e-15, slack)
    return {**released, field: now[field]} if is_same else released


def assert_same_table(now, released):
    assert _less_prose(now) == _less_prose(released)


def _less_prose(table):
    """A shortage's note, a workbook's second sheet and the words below a table are summaries."""
    if "cells" not in table:
        rows, gap, summary = table["text"].partition("\n\n")
        return re.sub(r"([,\t ]short[,\t ])[^\r\n]+", r"\1…", rows), gap, bool(summary)
    rows = next(iter(table["cells"].values()))
    rows = [[*row[:-1], bool(row[-1])] if row[-2] == "short" else row for row in rows]
    return list(table["cells"]), json.dumps(rows)


def has_proof(then):
    """Whether the reply is an answer that /v1/verify can judge."""
    if then["route"] == "verify" or not json.loads(then["reply"]).get("verified"):
        return False
    options = then["options"] if "options" in then else json.loads(then["body"])
    return options.get("proof") not in (False, "false")


def send(client, upload, **files):
    path, body, headers = asking.as_http(upload, files_of(upload["release"]) | files)
    return client.post(f"/v1/{path}", data=body, headers=headers)


def faults_of(client, then, answer):
    """Of an answer's text, to the request or the upload that `then` holds."""
    if "body" in then:
        body = '{{"problem": "{route}", "request": {body}, "answer": {0}}}'.format(answer, **then)
        verdict = client.post("/v1/verify", data=body).json
    else:
        options = {**then["options"], "problem": then["route"], "answer": "@answer"}
        if charset := (then["type"] or "").partition("charset=")[2]:
            options["encoding"] = charset
        upload = {**then, "route": "verify", "type": None, "options": options}
        verdict = send(client, upload, answer=answer.encode()).json
    return verdict.get("faults", verdict)


def assert_answered_as_well(client, then, answer):
    options = then["options"] if "options" in then else json.loads(then["body"])
    assert_as_good(json.loads(answer), json.loads(then["reply"]), options.get("seed") is not None)
    if has_proof(then):
        assert faults_of(client, then, answer) == []


def items_of(batch, reply):
    """Each item, as if it had been recorded alone."""
    for item, result in zip(json.loads(batch)["requests"], reply["results"], strict=True):
        body, answer = json.dumps(item.get("request", {})), json.dumps(result["body"])
        yield {"route": item.get("problem"), "body": body, "reply": answer}


def upload_id(then):
    return f"{then['route']}-{then['graph']}"


@pytest.mark.parametrize("then", recorded("replies"), ids=lambda then: then["route"])
def test_a_reply_keeps_its_fields_and_their_values(client, then):
    reply, released = client.post(f"/v1/{then['route']}", data=then["body"]), then["reply"]
    if any(refusal in released for refusal in NOW_ALLOWED):
        assert (reply.status_code, reply.json["verified"]) == (200, True)
        return
    assert (reply.status_code, reply.content_type) == (then["status"], then["type"])
    if then["release"] == PAIRS_KEPT or then["status"] != 200:
        assert_kept(reply.json, json.loads(released))
    elif then["route"] == "batch":
        released = json.loads(released)
        for item, result in zip(
            items_of(then["body"], released), reply.json["results"], strict=True
        ):
            assert_answered_as_well(client, item, json.dumps(result["body"]))
        envelopes = [{**result, "body": {}} for result in released["results"]]
        assert_kept(reply.json, {**released, "results": envelopes})
    else:
        assert_answered_as_well(client, then, reply.text)


@pytest.mark.parametrize("then", recorded("uploads"), ids=upload_id)
def test_an_upload_keeps_its_reading_and_its_question(client, then):
    reply = send(client, then)
    assert (reply.status_code, reply.content_type) == (then["status"], then["reply_type"])
    assert_answered_as_well(client, then, reply.text)


@pytest.mark.parametrize(("name", "least"), [("replies", 250), ("uploads", 60)])
def test_every_released_answer_still_verifies(client, name, least):
    proved = list(filter(has_proof, recorded(name)))
    assert len(proved) > least
    for then in proved:
        assert faults_of(client, then, then["reply"]) == [], then


@pytest.mark.parametrize("then", recorded("tables"), ids=upload_id)
def test_a_table_keeps_its_cells_and_headers(client, then):
    reply = send(client, then)
    assert reply.status_code == 200
    assert_kept(asking.table_headers(reply.headers), then["headers"])
    assert_same_table(asking.written(reply.data), then["table"])


@pytest.mark.parametrize("option", ["previous", "pinned"])
@pytest.mark.parametrize("then", recorded("tables"), ids=upload_id)
def test_a_saved_table_still_gives_its_pairs(client, then, option):
    terms = then["options"] if then["route"] == "allocation" else {}
    options = {**terms, option: "@saved", "goals": "keep"}
    if option == "pinned":  # So that nothing but the pins is allocated.
        options |= {"left_min": "0", "right_min": "0", "left_max": "9", "right_max": "9"}
        options |= {"goals": "even-left"}
    upload = {**then, "route": "allocation", "options": options, "accept": "*/*"}
    answer = send(client, upload, saved=asking.unpacked(then["table"])).json
    assert answer.get("allocation") == then["pairs"], answer
    assert answer["changes"] == ({"added": [], "removed": []} if option == "previous" else None)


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


@pytest.mark.parametrize("then", recorded("file-commands"), ids=lambda t: "-".join(t["arguments"]))
def test_a_command_keeps_its_formats(then, tmp_path, monkeypatch, capsysbinary):
    asking.write_files(tmp_path, files_of(then["release"]))
    monkeypatch.chdir(tmp_path)
    assert cli.main(then["arguments"]) == then["status"]
    output, error = capsysbinary.readouterr()
    assert error.decode().split(":")[0] == then["error"].split(":")[0]
    assert error.count(b"\n") == then["error"].count("\n")
    outputs = (
        (asking.written(output), then["output"]),
        (asking.saved_output(tmp_path), then["saved"]),
    )
    for now, released in outputs:
        if released is None:
            assert now is None
        elif released.get("text", "").startswith("{"):
            answers = json.loads(now["text"]), json.loads(released["text"])
            assert_as_good(*answers, seeded="--seed" in then["arguments"])
        else:
            assert_same_table(now, released)


@pytest.mark.parametrize(("command", "then"), recorded("flags"))
def test_a_command_keeps_its_flags_and_their_choices(command, then, capsys):
    with pytest.raises(SystemExit):
        cli.main([command, "--help"])
    now = asking.flags_in(capsys.readouterr().out)
    assert then.keys() <= now.keys()
    assert [flag for flag in then if not set(then[flag]) <= set(now[flag])] == []


@pytest.mark.parametrize("then", recorded("calls"))
def test_a_call_keeps_its_result(then, tmp_path, monkeypatch):
    asking.write_files(tmp_path, files_of(then["release"]))
    monkeypatch.chdir(tmp_path)
    now, released = asking.outcome_of(then["call"]), dict(then["outcome"])
    if "value" in released:
        assert_as_good(now["value"], released.pop("value"), seeded="seed=" in then["call"])
    assert_kept(now, released)


@pytest.mark.parametrize(("name", "then"), recorded("library"))
def test_a_public_name_keeps_its_parameters_and_attributes(name, then):
    now = library_interface()[name]
    if isinstance(then, dict):
        assert all(set(then[part]) <= set(now[part]) for part in then)
        return
    assert [parameter for parameter in now if parameter in then] == then
    for _, kind, default in (parameter for parameter in now if parameter not in then):
        assert kind == "VAR_KEYWORD" or (kind == "KEYWORD_ONLY" and "_empty" not in default)
