import dataclasses
import gc
import json
import re
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import jsonschema
import numpy as np
import pytest
import yaml
from openapi_spec_validator import validate

from hallmatch.core.graph import HallSet, Pairs
from hallmatch.files.reports.views import XLSX
from hallmatch.routes import EXAMPLES, PROBLEMS
from hallmatch.settings import Settings
from hallmatch.web.app import create_app
from hallmatch.web.openapi import openapi_json, openapi_yaml
from tests.support.project import ROOT

COMMITTED = (ROOT / "openapi.yaml").read_text(encoding="utf-8")
STAFF = EXAMPLES["solve"]["A bottleneck"]


def test_the_main_job_has_the_shape_of_the_contract(service):
    reply = service.post("solve", {**STAFF, "algorithm": "game-literal"})
    assert reply.headers["Content-Type"] == "application/json"
    assert re.fullmatch(
        r"parse;dur=[\d.]+, solve;dur=[\d.]+, verify;dur=[\d.]+", reply.headers["Server-Timing"]
    )
    assert reply.json() == {
        "status": "hall_violation",
        "summary": (
            "No matching covers the left side: ann and bo have only 1 neighbor between them (mon)."
        ),
        "matching": None,
        "hall_certificate": {"left": ["ann", "bo"], "neighbors": ["mon"]},
        "assignment": {
            "reachable": {"left": ["ann", "bo"], "right": ["mon"]},
            "sigma": {"v0": None, "v1": "ann", "left": [], "right": [["mon", "bo"]]},
        },
        "verified": True,
        "warnings": [],
        "stats": {"algorithm": "game-literal", "iterations": 5, "left": 3, "right": 2, "edges": 3},
    }


@pytest.fixture
def sabotage(monkeypatch):
    """Pass a problem's answers through a function before the checker sees them."""

    def install(name, change):
        problem, solve = PROBLEMS[name], PROBLEMS[name].solve
        monkeypatch.setitem(vars(problem), "solve", lambda *arguments: change(solve(*arguments)))

    return install


@contextmanager
def traced_memory():
    """Gives a function for the bytes in use. The collector is off, so cycles stay."""
    gc.disable()
    tracemalloc.start()
    try:
        yield lambda: tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
        gc.enable()


def numbers(*values):
    return np.array(values, np.int32)


@pytest.mark.parametrize(
    ("route", "changes"),
    [
        ("solve", {"hall_certificate": HallSet(numbers(0, 2), numbers(0))}),
        ("solve", {"status": "matched"}),
        (
            "solve",
            {
                "status": "matched",
                "hall_certificate": None,
                "matching": Pairs(numbers(0, 1, 2), numbers(0, -1, 1)),
            },
        ),
        ("maximum-matching", {"matching": Pairs(numbers(0), numbers(0))}),
        ("decomposition", {"forced_edges": Pairs(numbers(), numbers())}),
        ("weighted-matching", {"total": 0}),
        ("hypergraph-matching", {"matching": numbers(0, 2)}),
    ],
)
def test_a_wrong_answer_never_leaves(client, sabotage, route, changes):
    sabotage(route, lambda answer: dataclasses.replace(answer, **changes))
    body = next(body for body in EXAMPLES[route].values() if "matrix" not in body)
    reply = client.post(f"/v1/{route}", json=body)
    assert (reply.status_code, reply.json["code"], reply.json["verified"]) == (
        500,
        "verification_failed",
        False,
    )
    assert "matching" not in reply.json
    (result,) = client.post(
        "/v1/batch", json={"requests": [{"problem": route, "request": body}]}
    ).json["results"]
    assert result == {"status": 500, "body": reply.json}
    counted = 'code="verification_failed",route="/v1/batch",status="200"} [1-9]'
    assert re.search(counted, client.get("/metrics").text)
    assert client.get("/readyz").status_code == (500 if route == "solve" else 200)


def test_a_crash_is_logged_without_its_message_and_is_not_shown(client, sabotage, capfd):
    sabotage("solve", lambda _: {}["a private label"])
    reply = client.post("/v1/solve", json=STAFF)
    log = capfd.readouterr().out
    assert (reply.status_code, reply.json["code"]) == (500, "internal_error")
    assert json.loads(log)["exception"]["type"] == "KeyError"
    assert "private" not in log + reply.text

    requests = [{"problem": name, "request": STAFF} for name in ("solve", "maximum-matching")]
    results = client.post("/v1/batch", json={"requests": requests}).json["results"]
    assert [result["status"] for result in results] == [500, 200]


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "/nothing", 404, "not_found"),
        ("POST", "/v1//solve", 404, "not_found"),
        ("GET", "/static/..%2fapp.py", 404, "not_found"),
        ("GET", "/v1/solve", 405, "method_not_allowed"),
        ("POST", "/v1/solve", 400, "malformed_json"),
    ],
)
def test_errors_are_problem_details(client, method, path, status, code):
    reply = client.open(path, method=method)
    assert (reply.status_code, reply.content_type) == (status, "application/problem+json")
    assert list(reply.json) == ["type", "title", "status", "detail", "code", "errors"]
    assert (reply.json["status"], reply.json["code"]) == (status, code)
    assert ("Allow" in reply.headers) == (status == 405)


@pytest.mark.parametrize(
    ("route", "template"),
    [
        ("solve", '{"edges": [[1, 1]]%s}'),
        ("solve", '{"edges": [[1, 1]]%s,}'),
        ("solve", '{"edges": [[1, true]]%s}'),
        ("solve", '{"edges": [], "edges": []%s}'),
        ("solve", '{"edges": [%s], "trace": 1}'),
        ("solve", '{"adjacency": {"a": [], "a": []%s}}'),
        ("solve", '{"edges": [[1, 1]], "time_limit": 1e-12%s}'),
        ("verify", '{"problem": "solve", "request": {"edges": []}, "answer": {"matching": [1%s]}}'),
        (
            "verify",
            '{"problem": "solve", "request": {"edges": []}, "answer": {"matching": [[1, 1]%s]}}',
        ),
        ("batch", '{"requests": [{"problem": "solve", "request": {"edges": [1]}}%s]}'),
        ("batch", '{"requests": [{"problem": "solve", "request": {"edges": [], "trace": 1}}%s]}'),
    ],
)
def test_a_large_body_is_freed_when_its_request_ends(client, route, template):
    body = (template % (" " * 5_000_000)).encode()
    client.post(f"/v1/{route}", data=template % "")
    with traced_memory() as in_use:
        client.post(f"/v1/{route}", data=body)
        assert in_use() < 1_000_000


def test_a_large_body_is_freed_before_its_solve(client, sabotage):
    body, seen = json.dumps(STAFF).ljust(5_000_000).encode(), []
    client.post("/v1/solve", json=STAFF)
    with traced_memory() as in_use:
        sabotage("solve", lambda answer: seen.append(in_use()) or answer)
        assert client.post("/v1/solve", data=body).status_code == 200
        assert client.post("/v1/solve/table", data=body).status_code == 200
    assert max(seen) < 1_000_000


@pytest.fixture
def busy_client(sabotage):
    """The client of an application whose only slot is taken."""
    app = create_app(Settings(max_long_solves=1, queue_timeout=0.05))
    has_started, may_end = threading.Event(), threading.Event()

    def hold_the_first(answer):
        if not has_started.is_set():
            has_started.set()
            may_end.wait(60)
        return answer

    sabotage("solve", hold_the_first)
    with ThreadPoolExecutor() as pool:
        pool.submit(app.test_client().post, "/v1/solve", json=STAFF)
        assert has_started.wait(60)
        yield app.test_client()
        may_end.set()


def test_a_large_body_is_freed_when_it_finds_no_room(busy_client):
    body = json.dumps({"edges": [[1, 1]] * 500_000}).encode()
    with traced_memory() as in_use:
        assert busy_client.post("/v1/solve", data=body).status_code == 503
        assert in_use() < 1_000_000


@pytest.mark.parametrize(
    ("query", "accept", "kind"),
    [
        ("", "*/*", "text/csv"),
        ("", "application/json", "text/csv"),
        ("", XLSX, XLSX),
        ("?view=report", "*/*", XLSX),
        ("?view=report", "text/csv", "text/csv"),
    ],
)
def test_the_path_for_tables_gives_only_tables(client, query, accept, kind):
    reply = client.post(f"/v1/solve/table{query}", json=STAFF, headers={"Accept": accept})
    assert (reply.status_code, reply.mimetype) == (200, kind)
    if kind == "text/csv":
        same = client.post(f"/v1/solve{query}", json=STAFF, headers={"Accept": kind})
        assert reply.data == same.data


@pytest.mark.parametrize(
    ("query", "status"),
    [("algorithm=game", 422), ("time-limit=1", 422), ("layout=wide", 422), ("gateway_key=1", 200)],
)
def test_options_in_the_query_string_are_not_silently_ignored(client, query, status):
    assert client.post(f"/v1/solve?{query}", json=STAFF).status_code == status


def test_openapi_yaml_has_not_drifted():
    assert openapi_yaml() == COMMITTED, "Run `make openapi`."


def test_the_specification_is_valid(client):
    specification = yaml.safe_load(client.get("/openapi.yaml").text)
    validate(specification)
    assert list(specification)[:2] == ["openapi", "info"]
    assert client.get("/openapi.json").json == specification


def test_the_specification_has_the_form_of_verify(client):
    content = client.get("/openapi.json").json["paths"]["/v1/verify"]["post"]["requestBody"]
    form = content["content"]["multipart/form-data"]["schema"]
    assert form["required"] == ["problem", "answer"]
    assert {"supply_proof", "column_roles", "objective", "left_max"} <= form["properties"].keys()


@pytest.mark.parametrize("forms", [{}, {"edges": None}, {"edges": [], "matrix": []}])
def test_the_specification_asks_for_exactly_one_form_of_graph(forms):
    schema = {**json.loads(openapi_json()), "$ref": "#/components/schemas/SolveRequest"}
    jsonschema.validate({"edges": [], "matrix": None}, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(forms, schema)


def test_every_example_runs_and_fits_the_specification(client):
    specification = json.loads(openapi_json())
    for schema in specification["components"]["schemas"].values():
        if "properties" in schema:
            schema["additionalProperties"] = False  # So that an undocumented field fails too.
    for route in EXAMPLES:
        operation = specification["paths"][f"/v1/{route}"]["post"]
        sent, received = (
            part["content"]["application/json"]
            for part in (operation["requestBody"], operation["responses"]["200"])
        )
        for example in sent["examples"].values():
            reply = client.post(f"/v1/{route}", json=example["value"])
            assert reply.status_code == 200
            for value, media in (example["value"], sent), (reply.json, received):
                jsonschema.validate(
                    value, {**media["schema"], "components": specification["components"]}
                )


@pytest.mark.parametrize("body", [STAFF, {"edges": [['a"\n{', None]]}])
def test_pretty_changes_only_white_space(client, body):
    plain, pretty = (client.post(f"/v1/solve{query}", json=body) for query in ("", "?pretty"))
    assert (pretty.status_code, pretty.json) == (plain.status_code, plain.json)
    assert len(pretty.text.splitlines()) == len(plain.json) + 2
