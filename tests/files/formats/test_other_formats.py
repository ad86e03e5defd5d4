"""Matrix Market against SciPy, and the JSON that NetworkX, pandas and databases write."""

import io
import json
import random

import networkx
import numpy as np
import pandas
import pytest
import scipy.io
import scipy.sparse

from tests.support.api import ask, refusal
from tests.support.files import WEIGHTED, answer, edges_in, graph_in, refused

BANNER = "%%MatrixMarket matrix coordinate real general\n"
COSTS = {("ann", "mon"): 4, ("ann", "tue"): 1.5, ("bo", "mon"): 2}
RECORDS = [{"left": left, "right": right, "weight": w} for (left, right), w in COSTS.items()]


@pytest.mark.parametrize("is_sparse", [True, False])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("field", ["real", "integer", "complex", "pattern"])
def test_matrix_market_reads_as_scipy_reads_it(field, symmetry, is_sparse):
    draw = np.random.default_rng(random.Random(f"{field}{symmetry}").getrandbits(32))
    values = draw.integers(-3, 4, (6, 6)) * {"real": 1.125, "complex": 1 + 2j}.get(field, 1)
    mirror = {"symmetric": values.T, "skew-symmetric": -values.T, "hermitian": values.T.conj()}
    values = values + mirror[symmetry] if symmetry in mirror else values[:, :4]
    matrix = scipy.sparse.coo_array(values) if is_sparse or field == "pattern" else values
    scipy.io.mmwrite(file := io.BytesIO(), matrix, "a comment", field, symmetry=symmetry)
    read = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(file.getvalue()), spmatrix=False))
    dense = read.toarray()
    assert set(edges_in(file.getvalue())) == set(zip(*dense.nonzero(), strict=True))
    if field != "complex":
        weights = edges_in(file.getvalue(), **WEIGHTED)
        assert weights == {at: dense[at] for at in weights}
        assert len(weights) >= np.count_nonzero(dense)


def test_repeated_entries_add_up_and_a_stored_zero_is_a_weight():
    text = BANNER + "2 3 4\r\n1 1 1.5\r\n\r\n  1\t1  -1.5\r\n2 1 .5\r\n2 1 1D1"
    assert edges_in(text) == {(1, 0): True}
    assert edges_in(text, **WEIGHTED) == {(0, 0): 0, (1, 0): 10.5}
    assert graph_in(text).right == [0, 1, 2]


@pytest.mark.parametrize(
    ("rest", "status", "words"),
    [
        ("2 2 2\n1 1 1\n", 400, "announces 2 entries, but has 1"),
        ("2 2 1\n0 1 1\n", 400, "line 3"),
        ("2 2 2\n1 1\n2 2 1 1\n", 400, "line 3"),
        ("2 2 1\n1 1 1,5\n", 400, "line 3"),
        ("2 2\n", 400, "sizes"),
        ("2 2 1\n1 1 nan\n", 422, "line 3"),
        ("99999999999 2 0\n", 413, "vertices"),
        ("2 2 99999999999\n", 413, "edges"),
    ],
)
def test_a_broken_matrix(rest, status, words):
    error = refused(BANNER + rest)
    assert (error.status, words in error.detail) == (status, True)
    assert status != 400 or "Matrix Market" in error.detail


@pytest.mark.parametrize("key", ["edges", "links"])
def test_node_link_data(key):
    graph = networkx.Graph()
    graph.add_nodes_from(["mon", "tue", "wed"], bipartite=1)
    graph.add_nodes_from(["ann", "bo"], bipartite=0)
    graph.add_weighted_edges_from([(*pair, w) for pair, w in COSTS.items()], "cost")
    text = json.dumps(networkx.node_link_data(graph, edges=key))
    assert edges_in(text, weight_column="cost", **WEIGHTED) == COSTS
    assert graph_in(text).right == ["mon", "tue", "wed"]
    unmarked = text.replace("bipartite", "color")
    assert "bipartite" in refused(unmarked).detail
    assert set(edges_in(unmarked, left="ann,bo")) == set(COSTS)


def test_frames_as_json():
    long = pandas.DataFrame(RECORDS)
    wide = long.pivot(index="left", columns="right", values="weight")
    for frame, orient in (long, "split"), (wide, "split"), (long, "records"):
        assert edges_in(frame.to_json(orient=orient), **WEIGHTED) == COSTS
    assert answer(pandas.DataFrame(np.eye(2)).to_json(orient="split"))["matching"] == [
        [0, 0],
        [1, 1],
    ]


def test_edges_that_are_objects():
    plain = ask(
        "weighted-matching", {"edges": [list(r.values()) for r in RECORDS], "objective": "min"}
    )
    rows = [{"cost": w, "id": [1], "day": day, "who": who} for (who, day), w in COSTS.items()]
    named = {"left_column": "who", "right_column": "day", "weight_column": "cost"}
    mixed = [RECORDS[0], ["ann", "tue", 1.5], RECORDS[2]]
    for request in {"edges": RECORDS}, {"edges": mixed}, {"edges": rows, **named}:
        assert ask("weighted-matching", {**request, "objective": "min"}) == plain
    some = [{"left": 1, "right": 2}, {"left": 3, "right": 4, "weight": None}]
    assert ask("maximum-matching", {"edges": some}, max_edges=2)["size"] == 1


@pytest.mark.parametrize(
    ("edge", "place"),
    [
        ('{"left": "a"}', "/edges/0"),
        ('{"left": "a", "right": null}', "/edges/0/right"),
        ('{"left": "a", "right": "x", "available": false}', "/edges/0/available"),
        ('{"left": "a", "right": "x", "left": "b"}', "/edges/0/left"),
        ('{"left": "a", "right": "x", "weight": "4"}', "/edges/0/weight"),
    ],
)
def test_a_faulty_object_is_refused_at_its_key(edge, place):
    assert refusal("solve", f'{{"edges": [{edge}]}}').errors[0].pointer == place
