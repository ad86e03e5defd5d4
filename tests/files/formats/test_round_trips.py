"""Random graphs, written by other libraries in each format and layout, and read back."""

import csv
import io
import json
import random

import networkx
import pandas
import pytest
import scipy.io
import scipy.sparse

from tests.files.fuzz import fuzz
from tests.support.files import WEIGHTED, as_csv, as_ods, as_xls, as_xlsx, edges_in

PIECES = [
    "Zoë",
    "007",
    "a,b",
    'say "hi"',
    "x;y",
    "p|q",
    "田中",
    "two\nlines",
    "1.50",
    "'",
    "[1]",
    "{",
]
ROLES = {
    "wide": {"A": "left", "B:": "edges"},
    "long": {"A": "left", "B": "right", "C": "weight"},
    "choices": {"A": "left", "B:": "choice"},
}


def weights_in(data, layout, **options):
    """With its roles stated, since labels such as 1.500 would be asked about."""
    roles = {"column_roles": ROLES[layout], "row_roles": {"1": "heading", "2:": "edges"}}
    return edges_in(data, layout=layout, **roles, **options, **WEIGHTED)


def random_graph(draw):
    left, right = (
        [f"{draw.choice(PIECES)}{number}" for number in range(draw.randint(2, 6))] for _ in range(2)
    )
    weights = [lambda: draw.randint(-999, 10**6), lambda: round(draw.uniform(-5, 5), 6)]
    pairs = [(one, other) for one in left for other in right if draw.random() < 0.6]
    return left, right, {pair: draw.choice(weights)() for pair in pairs or [(left[0], right[0])]}


def laid_out(layout, left, right, weights):
    """The rows, and the weights that they stand for."""
    if layout == "wide":
        return [
            ["Name", *right],
            *([a, *(weights.get((a, b)) for b in right)] for a in left),
        ], weights
    if layout == "long":
        return [["worker", "task", "cost"], *([*pair, w] for pair, w in weights.items())], weights
    rows = [[a, *(b for b in right if (a, b) in weights)] for a in left]
    ranks = {(row[0], b): rank for row in rows for rank, b in enumerate(row[1:], 1)}
    return [["Name", *(f"Choice {n + 1}" for n in range(len(right)))], *rows], ranks


@pytest.mark.parametrize("layout", ["wide", "long", "choices"])
def test_delimited_text(layout):
    for seed in range(150):
        draw = random.Random(seed)
        rows, weights = laid_out(layout, *random_graph(draw))
        mark = draw.choice(".,")
        rows = [[f"{v:.6f}".replace(".", mark) if type(v) is float else v for v in r] for r in rows]
        data = as_csv(
            rows,
            draw.choice(["utf-8", "utf-8-sig", "utf-16"]),
            delimiter=(delimiter := draw.choice(",;\t|")),
            lineterminator=draw.choice(["\n", "\r\n"]),
            quoting=draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        )
        stated = {"delimiter": delimiter} if seed % 2 else {}
        assert weights_in(data, layout, **stated) == weights, seed


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods])
@pytest.mark.parametrize("layout", ["wide", "long", "choices"])
def test_workbooks(layout, write):
    for seed in range(3):
        rows, weights = laid_out(layout, *random_graph(random.Random(seed)))
        assert weights_in(write(rows), layout) == weights, seed


def test_the_other_formats():
    for seed in range(25):
        left, right, weights = random_graph(random.Random(seed))
        rows, _ = laid_out("wide", left, right, weights)
        frame = pandas.DataFrame([row[1:] for row in rows[1:]], left, right)
        assert weights_in(frame.to_json(orient="split"), "wide") == weights

        numbered = {(left.index(a), right.index(b)): w for (a, b), w in weights.items()}
        ends = tuple(zip(*numbered, strict=True))
        matrix = scipy.sparse.coo_array((list(numbered.values()), ends))
        scipy.io.mmwrite(file := io.BytesIO(), matrix)
        assert edges_in(file.getvalue(), **WEIGHTED) == numbered

        apart = {
            (a, b): w for (a, _), (_, b), w in zip(weights, numbered, weights.values(), strict=True)
        }
        graph = networkx.DiGraph([(*pair, {"weight": w}) for pair, w in apart.items()])
        assert edges_in(json.dumps(networkx.node_link_data(graph)), **WEIGHTED) == apart


def test_a_short_run_of_the_fuzzer():
    assert fuzz(seed=0, rounds=1500, workbooks=0.005)["answered"] > 100
