import pytest

from tests.support.api import ask
from tests.support.graphs import all_graphs, random_graphs, worst_case

V0, V1 = ("v0", None), ("v1", None)


def algorithm_one(request, choose):
    """The paper's listing, line for line. Returns R, σ and the steps."""
    edges = {(V0, V1)} | {(V1, ("left", u)) for u in request["left"]}
    edges |= {(("left", u), ("right", v)) for u, v in request["edges"]}
    edges |= {(b, a) for a, b in edges}
    vertices = [V0, V1] + [(side, x) for side in ("left", "right") for x in request[side]]

    sigma = dict.fromkeys(vertices)
    tau = dict.fromkeys(vertices)
    reached, path, steps = {V0, V1}, [V0, V1], []
    while len(path) - 1 >= 1:
        candidates = [
            u for u in vertices if u not in path and (u, path[-1]) in edges and sigma[u] is None
        ]
        if not candidates:
            sigma[path[-2]], sigma[path[-1]] = path[-1], None
            tau[path[-1]], tau[path[-2]] = path[-2], None
            steps.append(("deletion", *path[-2:]))
            del path[-2:]
        else:
            z = choose(candidates, reached, len(steps))
            w = tau[z]
            path.append(z)
            reached.add(z)
            if w is not None:
                path.append(w)
            steps.append(("introduction", z, w))
    return reached, sigma, steps


def steps_of(answer):
    def vertex(named):
        return named and (named["side"], named["label"])

    return [(s["kind"], vertex(s["first"]), vertex(s["second"])) for s in answer["trace"]["steps"]]


def assert_same_run(request, answer, choose):
    reached, sigma, steps = algorithm_one(request, choose)
    assert steps_of(answer) == steps
    assert answer["stats"]["iterations"] == len(steps)
    ours = answer["assignment"]
    assert ours["sigma"]["v0"] == (sigma[V0] and "v1")
    assert ours["sigma"]["v1"] == (sigma[V1] and sigma[V1][1])
    for side in "left", "right":
        assert ours["reachable"][side] == [x for x in request[side] if (side, x) in reached]
        assert ours["sigma"][side] == [
            [x, sigma[side, x][1]] for x in request[side] if sigma[side, x]
        ]


GRAPHS = [*all_graphs(3, 3), *random_graphs(300, 12, seed=1), *random_graphs(30, 40, seed=2)]


def test_the_literal_kernel_takes_the_steps_of_the_paper():
    for request in GRAPHS:
        answer = ask("solve", {**request, "algorithm": "game-literal", "trace": True})
        assert_same_run(request, answer, lambda candidates, *_: candidates[0])


def test_the_tuned_kernel_is_the_same_algorithm_and_prefers_unreached_vertices():
    for request in GRAPHS:
        answer = ask("solve", {**request, "algorithm": "game", "trace": True})

        def same_choice(candidates, reached, step, steps=steps_of(answer)):  # noqa: B008
            z = steps[step][1]
            assert z in candidates
            assert z not in reached or reached.issuperset(candidates)
            return z

        assert_same_run(request, answer, same_choice)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 10, 37, 200])
def test_the_worst_case_takes_n_squared_plus_one_iterations(n):
    answer = ask("solve", {**worst_case(n), "algorithm": "game-literal"})
    assert answer["stats"]["iterations"] == n * n + 1


@pytest.mark.parametrize(("cap", "truncated"), [(25, True), (26, False)])
def test_a_trace_says_when_it_was_cut(cap, truncated):
    request = {**worst_case(5), "algorithm": "game-literal", "trace": True}
    trace = ask("solve", request, max_trace_steps=cap)["trace"]
    assert trace == {"steps": ask("solve", request)["trace"]["steps"][:cap], "truncated": truncated}


def test_there_is_a_trace_only_on_request():
    assert "trace" not in ask("solve", worst_case(3))
    assert ask("solve", {**worst_case(3), "trace": True})["trace"]["steps"]
