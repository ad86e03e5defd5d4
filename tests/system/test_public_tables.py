"""Published answers, from the files as their authors saved them."""

import json
import subprocess

import pytest
import requests

from benchmarks import public_data
from tests.support.project import tool

COSTS = {"objective": "min", "no_edge": "[]"}
"""In these tables 0 is a cost. One has so many that the service would ask."""


def pytest_generate_tests(metafunc):
    if (folder := metafunc.config.getoption("data")) is None:
        pytest.fail("These tests need --data=FOLDER.")
    kind, ending = (
        ("matrices", ".mtx") if "matrix" in metafunc.function.__name__ else ("tables", "")
    )
    published = public_data.answers(folder)[kind]
    cases = [(folder / kind / f"{name}{ending}", value) for name, value in published.items()]
    metafunc.parametrize(("path", "published"), cases, ids=list(published))


def verified(service, route, path, **options):
    def post(to, files, **fields):
        files = {"graph": path.read_bytes(), **files}
        return requests.post(f"{service.url}/v1/{to}", options | fields, files=files, timeout=120)

    reply = post(route, {})
    assert post("verify", {"answer": reply.content}, problem=route).json()["verified"], reply.text
    return reply.json()


def test_a_table_has_its_minimum_cost(service, path, published):
    assert verified(service, "weighted-matching", path, **COSTS)["total"] == published
    command = [
        tool("hallmatch"),
        "weighted-matching",
        path,
        "--objective",
        "min",
        "--no-edge",
        "[]",
    ]
    assert json.loads(subprocess.check_output(command))["total"] == published


def test_a_matrix_has_its_rank_and_its_blocks(service, path, published):
    answer = verified(service, "decomposition", path)
    assert answer["size"] == published["rank"]
    if "blocks" in published:
        assert len(answer["blocks"]) == published["blocks"]
