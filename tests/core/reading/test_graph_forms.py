import json

import pytest

from tests.support.api import ask, refusal


def read_back(body):
    """The labels of each side, and the edges: with one pair of the matching for each."""
    answer = ask("maximum-matching", body)
    return answer["matching"], answer["unmatched"]["left"], answer["unmatched"]["right"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('{"edges": []}', ([], [], [])),
        ('{"adjacency": {}}', ([], [], [])),
        ('{"matrix": [], "right": ["x"]}', ([], [], ["x"])),
        ('{"matrix": [[0e-99999999999999999999]], "time_limit": null}', ([], [0], [0])),
        ('{"matrix": [[], []]}', ([], [0, 1], [])),
        ('{"edges": [["b", 1], ["a", 2], ["b", 1]]}', ([["b", 1], ["a", 2]], [], [])),
        ('{"edges": [[1, "1"]]}', ([[1, "1"]], [], [])),
        ('{"edges": [[3.0, 3e2], [3, 300], [-0, 0], [0, -0.0]]}', ([[3, 300], [0, 0]], [], [])),
        (
            '{"edges": [[9007199254740993.0, -9223372036854775808]]}',
            ([[2**53 + 1, -(2**63)]], [], []),
        ),
        ('{"edges": [["é", "\\ud83d\\ude00"], ["\\u00e9", "😀"]]}', ([["é", "😀"]], [], [])),
        ('{"edges": [["a\\"],", "\\\\"]]}', ([['a"],', "\\"]], [], [])),
        (
            '{"edges": [["a", "x", 0], ["b", "y"], ["c", "z", null]], "no_edge": []}',
            ([["a", "x"], ["b", "y"]], ["c"], ["z"]),
        ),
        ('{"left": ["a"], "right": ["x"], "edges": [["x", "a"]]}', ([["a", "x"]], [], [])),
        ('{"left": ["b", "a"], "edges": [["a", "b"]]}', ([["a", "b"]], ["b"], [])),
        ('{"left": null, "matrix": null, "edges": [["a", "x"]]}', ([["a", "x"]], [], [])),
        (
            '{"adjacency": {"a": [], "b": {"x": 0}, "c": [1]}, "no_edge": []}',
            ([["b", "x"], ["c", 1]], ["a"], []),
        ),
        ('{"adjacency": {"1": [1]}}', ([["1", 1]], [], [])),
        ('{"left": [1], "right": [2], "adjacency": {"1": {"2": 5}}}', ([[1, 2]], [], [])),
        (
            '{"matrix": [[0, false, null, 0.0], [0, 0, 0, 0.5], [true, 0, 0, 0]]}',
            ([[1, 3], [2, 0]], [0], [1, 2]),
        ),
        ('{"matrix": [[1e-300]], "left": ["a"], "right": ["x"]}', ([["a", "x"]], [], [])),
    ],
)
def test_a_graph_is_read_as_written(body, expected):
    assert json.dumps(read_back(body)) == json.dumps(expected)  # As text, where 3.0 is not 3.


@pytest.mark.parametrize(
    ("body", "place", "cause"),
    [
        ("[]", "", "Expected a JSON object"),
        ("{}", "", "exactly one of"),
        ('{"edges": [], "matrix": []}', "/matrix", "has edges and matrix"),
        ('{"egdes": []}', "/egdes", 'Did you mean "edges"?'),
        ('{"edges": [], "edges": []}', "/edges", "repeated"),
        ('{"edges": [], "algorithm": "Game"}', "/algorithm", 'Did you mean "game"?'),
        ('{"edges": [], "trace": "yes"}', "/trace", "true or false"),
        ('{"edges": [], "trace": [{"a": 1, "a": 1}]}', "/trace", "not a list"),
        ('{"edges": [], "time_limit": "3"}', "/time_limit", "number of seconds"),
        ('{"edges": [], "time_limit": 0}', "/time_limit", "above 0"),
        ('{"edges": {"a": ["x"]}}', "/edges", "use adjacency"),
        ('{"edges": ["ax"]}', "/edges/0", 'not "ax"'),
        ('{"edges": [["a", "x"], ["b"]]}', "/edges/1", "length 1"),
        ('{"edges": [{"a": "x"}]}', "/edges/0", 'has no "left"'),
        ('{"edges": [[1, 1], [true, 1]]}', "/edges/1/0", "not true"),
        ('{"edges": [["a", null]]}', "/edges/0/1", "not null"),
        ('{"edges": [["a", 1.5]]}', "/edges/0/1", "not 1.5"),
        ('{"edges": [["a", 9007199254740993.5]]}', "/edges/0/1", "A label is"),
        ('{"edges": [["a", [1]]]}', "/edges/0/1", "not a list"),
        ('{"edges": [["a", 1], ["a", 9223372036854775808]]}', "/edges/1/1", "64 bits"),
        ('{"edges": [["a", ' + "9" * 5000 + "]]}", "/edges", "thousands of digits"),
        ('{"edges": [[1, "x"], [1, "y"], ["1", "x"]]}', "/edges/2/0", "ambiguous"),
        ('{"edges": [["a", "x", "1,5"]]}', "/edges/0/2", 'not the string "1,5"'),
        ('{"left": ["a", "a"], "edges": []}', "/left/1", "/left/0"),
        ('{"right": [1, "1"], "edges": []}', "/right/1", "ambiguous"),
        ('{"left": "abcdef", "edges": []}', "/left", "a list of labels"),
        (
            '{"left": ["Ann Lee"], "edges": [["annlee ", "x"]]}',
            "/edges/0/0",
            'Did you mean "Ann Lee"?',
        ),
        ('{"right": [1], "edges": [["a", "1"]]}', "/edges/0/1", "Did you mean 1?"),
        (
            '{"left": [1, 2], "right": [3], "edges": [[1, 2]]}',
            "/edges/0/1",
            "2 is not in right. It is on the other side",
        ),
        (
            '{"left": [1], "right": [2, 3], "edges": [[2, 3]]}',
            "/edges/0/0",
            "2 is not in left. It is on the other side",
        ),
        (
            '{"left": [1, 2], "right": [2, 3], "edges": [[3, 1]]}',
            "/edges/0/0",
            "goes from left to right",
        ),
        ('{"left": [1], "edges": [[2, 1]]}', "/edges/0/0", "2 is not in left"),
        ('{"adjacency": [["x"]]}', "/adjacency", "an object"),
        ('{"adjacency": {"a": "x"}}', "/adjacency/a", "a list of neighbors"),
        ('{"adjacency": {"a": ["x"], "\\u0061": ["y"]}}', "/adjacency/a", "repeated"),
        ('{"adjacency": {"a/b": {"x": 1, "x": 1}}}', "/adjacency/a~1b/x", "repeated"),
        ('{"adjacency": {"a": [], "b": ["x", false]}}', "/adjacency/b/1", "not false"),
        ('{"left": ["a"], "adjacency": {"A": []}}', "/adjacency/A", 'Did you mean "a"?'),
        ('{"left": [1], "adjacency": {"01": []}}', "/adjacency/01", "not in left"),
        (
            '{"right": [1], "adjacency": {"a": {"1": 2}, "b": ["1"]}}',
            "/adjacency/b/0",
            "not in right",
        ),
        ('{"matrix": [[1, 0], [1]]}', "/matrix/1", "ragged"),
        ('{"matrix": [1, 0]}', "/matrix/0", "Expected a row"),
        ('{"matrix": [[1, 0], [0, "1"]]}', "/matrix/1/1", "not the string"),
        ('{"matrix": [[1]], "left": ["a", "b"]}', "/left", "length 2"),
        ('{"matrix": [[1]], "right": []}', "/right", "length 0"),
    ],
)
def test_a_wrong_graph_is_refused_with_its_cause_and_place(body, place, cause):
    error = refusal("solve", body)
    assert (error.status, error.code, error.errors[0].pointer) == (422, "invalid_request", place)
    assert cause in error.errors[0].detail


@pytest.mark.parametrize(
    ("graph", "place", "cause"),
    [
        ('"edges": [["a", "x"]]', "/edges/0", "[left, right, weight]"),
        ('"edges": [["a", "x", 1], ["a", "x", 2]]', "/edges/1/2", "another weight"),
        ('"edges": [["a", "x", 0], ["a", "x", null]]', "/edges/1/2", "/edges/0/2"),
        ('"edges": [["a", "x", true]]', "/edges/0/2", "not true"),
        ('"edges": [["a", "x", 1e999]]', "/edges/0/2", "leave its edge out or use null"),
        ('"edges": [["a", "x", 1' + "0" * 400 + "]]", "/edges/0/2", "beyond the largest float"),
        ('"adjacency": {"a": [], "b": ["x"]}', "/adjacency/b", "Weights are needed"),
        ('"adjacency": {"a": {"x": "3"}}', "/adjacency/a/x", "without quotes"),
        ('"matrix": [[1, "x"]]', "/matrix/0/1", "use null, or list it in no_edge"),
        ('"matrix": [[1]], "no_edge": 0', "/no_edge", "no_edge must be a list"),
        ('"matrix": [[1]], "no_edge": [0, true]', "/no_edge/1", "not true"),
        ('"matrix": [[1]], "threshold": "1"', "/threshold", "finite number"),
        ('"matrix": [[1]], "threshold": 1, "size": "maximum"', "/size", 'size is "any"'),
    ],
)
def test_a_wrong_weight_is_refused_with_its_cause_and_place(graph, place, cause):
    error = refusal("weighted-matching", f'{{"objective": "min", {graph}}}')
    assert (error.status, error.errors[0].pointer) == (422, place)
    assert cause in error.detail


def test_zero_is_a_weight_and_null_is_no_edge():
    answer = ask("weighted-matching", '{"objective": "min", "matrix": [[0, null], [null, 2.0]]}')
    assert json.dumps([answer["matching"], answer["tolerance"]]) == "[[[0, 0, 0], [1, 1, 2]], 0]"
    answer = ask(
        "weighted-matching", {"objective": "max", "edges": [[1, 1, 2], [1, 2, 5], [1, 1, 2]]}
    )
    assert (answer["total"], answer["stats"]["edges"]) == (5, 2)


def test_a_large_number_with_a_point_is_exact_among_integers_and_a_float_among_fractions():
    body = '{"objective": "max", "matrix": [[9007199254740993.0, %s]]}'
    assert ask("weighted-matching", body % "1")["total"] == 2**53 + 1
    assert ask("weighted-matching", body % "0.5")["total"] == 2.0**53


def test_the_objective_is_required():
    error = refusal("weighted-matching", {"edges": []})
    assert str(error) == "/objective: The field objective is required. It is one of: min, max."


def test_errors_are_few_and_short_whatever_the_input():
    error = refusal("solve", {"left": [], "edges": [["x" * 1000, 1]] * 100})
    assert [mistake.pointer for mistake in error.errors] == [f"/edges/{i}/0" for i in range(20)]
    assert max(len(mistake.detail) for mistake in error.errors) < 100
    assert len(str(refusal("solve", {"y" * 10**5: 1}))) < 500


@pytest.mark.parametrize(
    ("body", "place", "cause"),
    [
        ({}, "/hyperedges", "required"),
        ({"hyperedges": "abcdef"}, "/hyperedges", "an object or a list"),
        ({"hyperedges": {"a": []}}, "/hyperedges/a", "at least one vertex"),
        ({"hyperedges": [{"x": 1}]}, "/hyperedges/0", "a list"),
        ({"hyperedges": [[1], [2, 3, 2]]}, "/hyperedges/1/2", "twice"),
        ({"hyperedges": [[1], ["1"]]}, "/hyperedges/1/0", "ambiguous"),
        ({"hyperedges": [[1]], "cover": ["1"]}, "/cover/0", "ambiguous"),
        (
            {"hyperedges": {"a": ["A", "B"]}, "cover": ["A", "B"]},
            "/hyperedges/a",
            'both "A" and "B"',
        ),
        (
            {"hyperedges": {"a": ["joba"]}, "cover": ["jobA"]},
            "/hyperedges/a",
            'none. Did you mean "jobA"?',
        ),
        ({"hyperedges": [[1]], "cover": []}, "/hyperedges/0", "holds none"),
    ],
)
def test_a_wrong_hypergraph_is_refused_with_its_cause_and_place(body, place, cause):
    error = refusal("hypergraph-matching", body)
    assert (error.status, error.errors[0].pointer) == (422, place)
    assert cause in error.detail
