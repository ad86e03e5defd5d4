"""Published totals of reviewer assignments and transport problems, reproduced over HTTP."""

import pytest

from benchmarks.allocation_instances import published


def pytest_generate_tests(metafunc):
    if (folder := metafunc.config.getoption("data")) is None:
        pytest.fail("These tests need --data=FOLDER.")
    cases = published(folder)
    metafunc.parametrize(("instance", "total"), cases.values(), ids=list(cases))


def test_an_allocation_has_its_published_total(service, instance, total):
    request = instance.body()
    answer = service.post("allocation", request).json()
    assert (answer["status"], answer["verified"]) == ("complete", True)
    assert answer["total"] == pytest.approx(total, abs=1e-9, rel=0)
    claim = {"problem": "allocation", "request": request, "answer": answer}
    assert service.post("verify", claim).json()["verified"]
