"""Published totals of reviewer assignments, transport, capacities and tasks, over HTTP."""

import pytest

from benchmarks import allocation_instances, rota_instances


def pytest_generate_tests(metafunc):
    if (folder := metafunc.config.getoption("data")) is None:
        pytest.fail("These tests need --data=FOLDER.")
    flows = allocation_instances.published(folder).items()
    cases = {name: (instance.body(), total) for name, (instance, total) in flows}
    cases |= rota_instances.published(folder)
    metafunc.parametrize(("body", "total"), cases.values(), ids=list(cases))


def test_an_allocation_has_its_published_total(service, body, total):
    answer = service.post("allocation", body).json()
    assert (answer["status"], answer["verified"]) == ("complete", True)
    assert answer["total"] == pytest.approx(total, abs=1e-9, rel=0)
    claim = {"problem": "allocation", "request": body, "answer": answer}
    assert service.post("verify", claim).json()["verified"]
