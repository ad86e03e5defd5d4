"""Published answers, reproduced over HTTP."""

import pytest

from benchmarks import public_data


def pytest_generate_tests(metafunc):
    if (folder := metafunc.config.getoption("data")) is None:
        pytest.fail("These tests need --data=FOLDER.")
    kind = "matrices" if "matrix" in metafunc.function.__name__ else "assignment"
    published = public_data.answers(folder)[kind]
    cases = [(folder, *case) for case in published.items()]
    metafunc.parametrize(("folder", "name", "published"), cases, ids=list(published))


def verified(service, route, request):
    answer = service.post(route, request).json()
    verdict = service.post("verify", {"problem": route, "request": request, "answer": answer})
    assert (answer["verified"], verdict.json()["verified"]) == (True, True)
    return answer


def test_a_matrix_has_its_rank_and_its_blocks(service, folder, name, published):
    request = public_data.matrix_request(folder, name)
    for algorithm in "auto", "game", "game-literal", "push-relabel":
        answer = verified(service, "solve", {**request, "algorithm": algorithm})
        assert (answer["status"] == "matched") == (published["rank"] == len(request["left"]))
    assert verified(service, "maximum-matching", request)["size"] == published["rank"]
    decomposition = verified(service, "decomposition", request)
    assert decomposition["size"] == published["rank"]
    if "blocks" in published:
        assert len(decomposition["blocks"]) == published["blocks"]


@pytest.mark.parametrize("algorithm", ["auto", "hungarian-game"])
def test_an_assignment_has_its_minimum_cost(service, folder, name, published, algorithm):
    edges = public_data.assignment_instance(folder, name).edges()
    request = {"edges": edges, "objective": "min", "size": "cover-left", "algorithm": algorithm}
    assert verified(service, "weighted-matching", request)["total"] == published
