from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

import hallmatch
from benchmarks import families
from hallmatch.core.graph import Pairs, exact_weights
from hallmatch.core.limits import Deadline
from hallmatch.paper.solve.alternating_paths import Mates
from hallmatch.weighted.solve import choosing
from hallmatch.weighted.solve import matching as solver
from hallmatch.weighted.solve.assignment import PrimalDual, squared, unsquared
from hallmatch.weighted.solve.shortest_paths import by_shortest_paths
from tests.support import brute_force
from tests.support.api import ask, failed_conditions, refusal
from tests.support.graphs import graph, random_graphs

ROUTE = "weighted-matching"
WEIGHTS = {
    "tied": lambda chance: chance.randint(-1, 1),
    "integers": lambda chance: chance.randint(-50, 100),
    "around 2^54": lambda chance: chance.choice([-1, 1, 1]) * 2**54 + chance.randint(0, 3),
    "at the bound": lambda chance: chance.choice([-1, 1]) * (2**59 // 6 - chance.randint(0, 1)),
    "fractions": lambda chance: chance.uniform(-1, 3),
    "0.1 beside 1e6": lambda chance: chance.choice([1e6, 0.1, 0.2, 0.3, 0.1000001]),
    "tiny": lambda chance: chance.choice([1, 2, 7]) * 1e-300,
}


def assert_optimal(request, objective, size, algorithm):
    request = {**request, "objective": objective, "size": size, "algorithm": algorithm}
    answer = ask(ROUTE, request)
    assert failed_conditions(ROUTE, request, answer) == set()
    rivals = (
        brute_force.matchings(request) if size == "any" else brute_force.maximum_matchings(request)
    )
    if size == "cover-left" and len(rivals[0]) < len(request["left"]):
        assert answer["status"] == "hall_violation"
        return

    def total(matching):
        return sum(Fraction(edge[2]) for edge in matching)

    weights = [edge[2] for edge in request["edges"]]
    assert sorted(map(tuple, answer["matching"])) in [sorted(rival) for rival in rivals]
    gap = abs(total(answer["matching"]) - {"min": min, "max": max}[objective](map(total, rivals)))
    if all(weight == int(weight) for weight in weights):
        assert (gap, answer["tolerance"], answer["total"]) == (0, 0, total(answer["matching"]))
    else:
        assert gap <= 1e-15 * max(map(abs, weights))


@pytest.mark.parametrize("algorithm", ["auto", "hungarian-game"])
@pytest.mark.parametrize("size", ["maximum", "cover-left", "any"])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_small_graphs_agree_with_brute_force(kind, size, algorithm):
    for request in random_graphs(40, 5, f"{kind} {size}", WEIGHTS[kind]):
        for objective in "min", "max":
            assert_optimal(request, objective, size, algorithm)


def by_phases_first(problem, deadline):
    square = squared(problem)
    count = square.column_count
    state = PrimalDual(Mates(*np.full((2, count), -1, np.int32)), np.zeros(count, np.int64))
    state = by_shortest_paths(square, choosing.by_phases(square, state, deadline), deadline, 10**9)
    return unsquared(problem, square, state), "shortest-paths"


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("method", [by_phases_first, choosing.by_auction])
def test_phases_and_the_auction_agree_with_brute_force_when_forced(monkeypatch, kind, method):
    def forced(problem, deadline, perfect):
        return (method if problem.row_count else choosing.fastest)(problem, deadline)

    monkeypatch.setattr(solver, "fastest", forced)
    for request in random_graphs(80, 5, kind, WEIGHTS[kind]):
        for size in "maximum", "any":
            assert_optimal(request, "min", size, "auto")


def assert_proved_cheapest(edges, costs, shape):
    """Tests the proof from its definition, in Python's integers. Returns the total."""
    found = solver.cheapest_maximum_matching(edges, costs, *shape, Deadline())
    p, q = found.left.astype(object), found.right.astype(object)
    slack = costs.astype(object) - p[edges.left] - q[edges.right] - found.offset
    assert (slack >= 0).all()
    assert not slack[found.edges].any()
    for potentials, ends in (p, edges.left[found.edges]), (q, edges.right[found.edges]):
        assert len(set(ends)) == len(ends)
        assert (potentials <= 0).all()
        assert not np.delete(potentials, ends).any()
    graph = csr_array((np.ones(len(costs)), edges), shape=shape)
    assert len(found.edges) == (maximum_bipartite_matching(graph) >= 0).sum()
    return sum(costs[found.edges].tolist())


@pytest.mark.parametrize("unit", [1, 2**58, 10**30])
def test_the_entry_for_other_solvers_proves_its_matching_exactly(unit):
    random = np.random.default_rng(1)
    for _ in range(60):
        shape = tuple(random.integers(0, 7, 2).tolist())
        cells = random.permutation(np.argwhere(random.random(shape) < 0.4)).astype(np.int32)
        costs = [int(random.integers(-9, 9)) * unit + int(random.integers(2)) for _ in cells]
        assert_proved_cheapest(Pairs(*cells.T.copy()), exact_weights(costs), shape)


@pytest.mark.parametrize("family", families.SMALLER_SPARSE)
def test_each_sparse_family_gets_a_proved_optimum(family):
    instance = families.SMALLER_SPARSE[family](4000, np.random.default_rng(1))
    matrix = csr_array((instance.weights, (instance.left, instance.right)))
    cells = matrix.tocoo()
    edges = Pairs(cells.row.astype(np.int32), cells.col.astype(np.int32))
    total = assert_proved_cheapest(edges, cells.data, matrix.shape)
    assert hallmatch.weighted_matching(matrix, objective="min").total == total


def matrices():
    chance = np.random.default_rng(1)
    for shape in (150, 150), (90, 160), (160, 90):
        rows, columns = chance.random((shape[0], 2)), chance.random((shape[1], 2))
        yield chance.integers(-1000, 1000, shape)
        yield chance.integers(3, size=shape)
        yield np.outer(*map(np.arange, shape))
        yield np.add.outer(*(chance.integers(100, size=length) for length in shape))
        yield np.linalg.norm(rows[:, None] - columns[None], axis=2)


@pytest.mark.parametrize("objective", ["min", "max"])
def test_dense_matrices_agree_with_scipy(objective):
    finishers = set()
    for matrix in matrices():
        for size, clipped in (
            ("maximum", matrix),
            ("any", matrix.clip(**{"max" if objective == "min" else "min": 0})),
        ):
            best = clipped[linear_sum_assignment(clipped, maximize=objective == "max")].sum()
            rows = matrix.tolist()
            edges = [[u, v, w] for u, row in enumerate(rows) for v, w in enumerate(row)]
            for form in {"matrix": rows}, {"edges": edges}:
                answer = ask(ROUTE, {**form, "objective": objective, "size": size})
                assert answer["total"] == pytest.approx(best, rel=1e-12)
                finishers.add(answer["stats"]["algorithm"])
    assert finishers == {"shortest-paths", "auction"}


def test_the_papers_method_agrees_with_scipy():
    for matrix in matrices():
        corner = matrix[::4, ::4]
        answer = ask(
            ROUTE, {"matrix": corner.tolist(), "objective": "min", "algorithm": "hungarian-game"}
        )
        assert answer["total"] == pytest.approx(
            corner[linear_sum_assignment(corner)].sum(), rel=1e-12
        )
        assert answer["stats"]["algorithm"] == "hungarian-game"


@pytest.mark.parametrize("family", families.UNWEIGHTED)
@pytest.mark.parametrize("highest", [3, 10**6])
def test_sparse_families_agree_with_scipy(family, highest):
    shape = families.unweighted(family, 1500)
    weights = np.random.default_rng(1).integers(1, highest + 1, len(shape.left))
    answer = ask(ROUTE, families.Instance(shape.left, shape.right, weights).body(objective="min"))

    # SciPy must match every row, so each gets a column of its own, at a prohibitive cost.
    (rows, columns), penalty = shape.shape, highest * 10**4
    ends = np.append(shape.left, np.arange(rows)), np.append(shape.right, columns + np.arange(rows))
    matrix = csr_array((np.append(weights, [penalty] * rows), ends)).toarray()
    chosen = linear_sum_assignment(np.where(matrix, matrix, np.inf))
    assert answer["total"] + penalty * len(answer["unmatched"]["left"]) == matrix[chosen].sum()


@pytest.mark.parametrize("algorithm", ["auto", "hungarian-game"])
@pytest.mark.parametrize("huge", [1e10, 1e19, 1e280])
def test_a_huge_cost_for_forbidden_does_not_blur_the_fractions(huge, algorithm):
    chance = np.random.default_rng(1)
    costs = np.where(chance.random((30, 30)) < 0.3, huge, chance.random((30, 30)))
    best = costs[linear_sum_assignment(np.minimum(costs, 100))].sum()
    for objective, sign in ("min", 1), ("max", -1):
        request = {
            "matrix": (sign * costs).tolist(),
            "objective": objective,
            "algorithm": algorithm,
        }
        answer = ask(ROUTE, request)
        assert answer["total"] == pytest.approx(sign * best, rel=1e-14)
        assert answer["tolerance"] < 1e-12
        assert failed_conditions(ROUTE, request, answer) == set()


@pytest.mark.parametrize("large", [2**60, 2.0**60, 1.2345678901234568e18])
def test_an_answer_with_large_floats_still_verifies_after_a_trip_through_json(large):
    assert_optimal(graph(2, 2, [(0, 0, large), (1, 1, 0.5)]), "max", "maximum", "auto")


def test_a_long_chain_of_fractions_has_potentials_far_above_its_weights():
    n = 80_000
    edges = [[i, i, 0.75] for i in range(n)] + [[i, i + 1, -0.7] for i in range(n - 1)]
    answer = ask(ROUTE, {"edges": edges, "objective": "min"})
    assert answer["total"] == 0.75 * n
    assert 0 < answer["tolerance"] <= 0.75e-9


@pytest.mark.parametrize("algorithm", ["auto", "hungarian-game"])
def test_the_time_limit_holds(algorithm):
    body = families.weighted("multiplication table", 500).body(
        objective="min", algorithm=algorithm, time_limit=0.002
    )
    assert refusal(ROUTE, body).code == "time_limit_exceeded"


@pytest.mark.parametrize("family", families.SPARSE)
def test_the_families_of_the_benchmark_agree_with_scipy(family):
    instance = families.SPARSE[family](800, np.random.default_rng(2))
    costs = np.full(instance.shape, np.inf)
    costs[instance.left, instance.right] = instance.weights
    for objective, sign in ("min", 1), ("max", -1):
        signed = families.Instance(instance.left, instance.right, sign * instance.weights)
        total = ask(ROUTE, signed.body(objective=objective))["total"]
        assert sign * total == pytest.approx(costs[linear_sum_assignment(costs)].sum(), rel=1e-12)
