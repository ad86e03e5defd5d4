"""Every example of every route, through a client that openapi-python-client makes."""

import importlib
import subprocess
import sys
from typing import get_args, get_type_hints

import pytest
import yaml

from hallmatch.routes import EXAMPLES, PROBLEMS, VERIFY
from hallmatch.web.openapi import openapi_yaml
from tests.support.project import COMMANDS, tool

SPECIFICATION = yaml.safe_load(openapi_yaml())


@pytest.fixture(scope="module")
def generated(tmp_path_factory, plain_environment):
    folder = tmp_path_factory.mktemp("client")
    (folder / "openapi.yaml").write_text(openapi_yaml(), encoding="utf-8")
    options = ["--path", "openapi.yaml", "--meta", "none", "--output-path", "generated"]
    subprocess.run(
        [tool("openapi-python-client"), "generate", *options],
        cwd=folder,
        env={**plain_environment, "PATH": str(COMMANDS)},  # It runs ruff.
        check=True,
    )
    sys.path.append(str(folder))
    yield importlib.import_module("generated")
    sys.path.remove(str(folder))


def operation(route):
    return importlib.import_module(f"generated.api.problems.{route.replace('-', '_')}")


def typed_body(route, body):
    hint = get_type_hints(operation(route).sync)["body"]
    # A union has a class for each value of `problem`. Of forms of a body, JSON comes first.
    for kind in get_args(hint) or [hint]:
        try:
            return kind.from_dict(body)
        except ValueError:
            continue
    pytest.fail(f"No class of {hint} takes the body.")


@pytest.fixture
def call(generated, service):
    """Gives the answer, having held it against that of a plain request."""
    with generated.Client(service.url, raise_on_unexpected_status=True) as client:

        def through_client(route, body):
            plain = service.post(route, body)
            typed = operation(route).sync_detailed(client=client, body=typed_body(route, body))
            assert (typed.status_code, typed.parsed.to_dict()) == (plain.status_code, plain.json())
            return typed.parsed

        yield through_client


def options_of(problem):
    """Each value of each flag and each choice, and a time limit."""
    content = SPECIFICATION["paths"][f"/v1/{problem}"]["post"]["requestBody"]["content"]
    name = content["application/json"]["schema"]["$ref"].split("/")[-1]
    yield {"time_limit": 30}
    for field, schema in SPECIFICATION["components"]["schemas"][name]["properties"].items():
        for kind in schema.get("anyOf", [schema]):
            values = [False, True] if "boolean" in kind.get("type", "") else kind.get("enum", [])
            yield from ({field: value} for value in values)


@pytest.mark.parametrize("route", EXAMPLES)
def test_every_example_is_answered(call, route):
    for body in EXAMPLES[route].values():
        assert type(call(route, body)).__name__ != "Error"


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_option_is_an_attribute_and_arrives(call, problem):
    body = next(iter(EXAMPLES[problem].values()))
    typed = typed_body(problem, body)
    for field in PROBLEMS[problem].request_schema.fields:
        assert hasattr(typed, field) or hasattr(typed, f"{field}_"), field
    for option in options_of(problem):
        assert typed_body(problem, body | option).to_dict().items() >= option.items()
        call(problem, body | option)
    assert call(problem, body | {"time_limit": 1e-12}).code == "time_limit_exceeded"


def test_a_request_can_be_written_with_the_classes(generated, service):
    models = importlib.import_module("generated.models")
    request = models.WeightedRequest(
        objective=models.WeightedRequestObjective.MAX,
        threshold=0,
        edges=[["ann", "mon", 5], ["bo", "tue", -1]],
    )
    with generated.Client(service.url) as client:
        answer = operation("weighted-matching").sync(client=client, body=request)
    assert (answer.total, answer.verified) == (5, True)


@pytest.mark.parametrize("problem", VERIFY.problems)
def test_every_problem_goes_through_verify_and_batch(call, problem):
    item = {"problem": problem, "request": next(iter(EXAMPLES[problem].values()))}
    answer = call(problem, item["request"]).to_dict()
    assert call("verify", item | {"answer": answer}).verified
    assert call("batch", {"requests": [item]}).results[0].body.to_dict() == answer
