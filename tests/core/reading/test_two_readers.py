import gc
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import families
from hallmatch.core.document import read_body
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.scanner import distinct_tokens, scan_table
from hallmatch.routes import ROUTES
from tests.support.two_readers import assert_readers_agree

SPACE = st.sampled_from(["", "", " ", "\r\n\t"])
STRINGS = st.builds(
    json.dumps, st.text('ab1é😀"\\/,]} ', max_size=2), ensure_ascii=st.booleans()
) | st.sampled_from(
    ['"1"', '"\\u0031"', '"12345678"', '"123456789"', '"a longer label 1"', '"a longer label 2"']
)
INTEGERS = st.integers(-2, 3).map(str)
NUMBERS = INTEGERS | st.sampled_from(["0.5", "-2.25", "1e-3", "3.0", "0.1", "null"])
ODDITIES = st.sampled_from(
    [
        "-0",
        "-0.0",
        "0e0",
        "1E2",
        "1e-999",
        "1e999",
        "1e30",
        "2.00000000000000000001",
        "4503599627370497.5",
        "9007199254740993",
        "999999999999999999",
        "1000000000000000000.0",
        "9223372036854775808",
        "true",
        "false",
        "null",
        "[]",
        "{}",
        "[[1]]",
    ]
)


def mostly(usual):
    return st.integers(0, 24).flatmap(lambda roll: ODDITIES | STRINGS if roll == 24 else usual)


def joined(opening, items, closing):
    return st.builds(
        lambda parts, gap: opening + gap + f"{gap},{gap}".join(parts) + gap + closing, items, SPACE
    )


def array(item, **sizes):
    return joined("[", st.lists(item, **{"max_size": 4, **sizes}), "]")


def mapping(value):
    return joined("{", st.lists(st.builds("{} :{}".format, STRINGS, value), max_size=3), "}")


LABELS, WEIGHTS = mostly(STRINGS | INTEGERS), mostly(NUMBERS)
FORMS = {
    "edges": array(mostly(joined("[", st.tuples(LABELS, LABELS), "]")))
    | array(joined("[", st.tuples(LABELS, LABELS, WEIGHTS), "]")),
    "adjacency": mapping(mostly(array(LABELS)))
    | mapping(mapping(WEIGHTS))
    | mapping(array(LABELS) | mapping(WEIGHTS)),
    "matrix": array(array(WEIGHTS, min_size=2, max_size=2)) | array(mostly(array(WEIGHTS))),
}


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=250)
@given(data=st.data())
def test_both_readers_give_the_same_answer_or_error(form, data):
    fields = f'"{form}": {data.draw(FORMS[form])}'
    if data.draw(st.integers(0, 4)) == 4:
        fields += ', "right": [0, 1, "a", ""]'
    assert_readers_agree("decomposition", f"{{{fields}}}")
    assert_readers_agree("weighted-matching", f'{{{fields}, "objective": "max"}}')
    listed = '"no_edge": [0, 0.5, 1e30, "a"]'
    assert_readers_agree("solve", f"{{{fields}, {listed}}}")
    assert_readers_agree("weighted-matching", f'{{{fields}, {listed}, "objective": "min"}}')


@settings(max_examples=200)
@given(array(array(LABELS, min_size=1)) | mapping(mostly(array(LABELS))) | array(mapping(WEIGHTS)))
def test_both_readers_agree_on_hyperedges(value):
    assert_readers_agree("hypergraph-matching", f'{{"hyperedges": {value}}}')


@pytest.mark.parametrize("strings", [False, True])
def test_both_readers_agree_when_the_hash_table_grows(strings):
    assert_readers_agree("solve", families.unweighted("deficient", 5000).body(strings))


def test_labels_whose_hashes_all_collide_stay_distinct():
    labels = [f"label {number % 300}" for number in range(700)]
    text = np.frombuffer(json.dumps(labels).encode(), np.uint8)
    listing, numbers = distinct_tokens(text, scan_table(text, 700, 700).cells, seed=0)  # A factor.
    assert json.loads(listing) == labels[:300]
    assert numbers.tolist() == [number % 300 for number in range(700)]


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("solve", {"edges": [["é", 1], ["a", 2]]}),
        ("solve", {"adjacency": {"a": [1], "b": {"x": 2}}}),
        ("solve", {"edges": [[1.0, 1], [2, 2, 1e30]]}),
        ("solve", {"matrix": [[True, 0.5], [None, 0]]}),
        ("weighted-matching", {"edges": [["a", 1, 0.1], ["b", 1, -3]], "objective": "min"}),
        ("weighted-matching", {"adjacency": {"a": {"x": 1.0, "y": None}}, "objective": "min"}),
        ("hypergraph-matching", {"hyperedges": [["a", "b"], ["c"]]}),
    ],
)
def test_a_body_is_read_without_an_object_for_each_row(route, body):
    ((field, rows),) = [item for item in body.items() if item[0] != "objective"]
    if isinstance(rows, dict):
        rows = {f"{key}{copy}": row for copy in range(5000) for key, row in rows.items()}
    else:
        rows = rows * 5000
    fields = read_body(json.dumps(body | {field: rows}).encode())
    ROUTES[route].load(fields, Budget(Limits()))  # Loads the kernels.
    before = gc.get_stats()[0]["collections"]
    ROUTES[route].load(fields, Budget(Limits()))
    assert gc.get_stats()[0]["collections"] - before <= 1  # 10,000 new lists would start five.
