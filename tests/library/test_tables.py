"""Files and DataFrames in, and DataFrames and index arrays out."""

import copy
import datetime
import enum
import io
import pickle

import numpy as np
import pandas
import polars
import pytest
from scipy.optimize import linear_sum_assignment

import hallmatch
from tests.support.files import SAMPLES

EDGES = [("ann", "mon", 4), ("ann", "tue", 1.5), ("bo", "mon", 2)]
BEST = [("ann", "tue", 1.5), ("bo", "mon", 2)]
LONG = pandas.DataFrame(EDGES, columns=["worker", "shift", "cost"])
WIDE = LONG.pivot(index="worker", columns="shift", values="cost")
NAMED = {"left_column": "worker", "right_column": "shift", "weight_column": "cost"}
GAP = pandas.DataFrame([("bo", "tue", None)], columns=LONG.columns).astype({"cost": float})


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (WIDE, {}),
        (WIDE.rename_axis(None), {}),
        (WIDE.astype("Float64"), {}),
        (WIDE.astype(object), {}),
        (WIDE.fillna(np.inf), {}),
        (WIDE.fillna(0), {"no_edge": [0]}),
        (WIDE.reset_index(), {}),
        (WIDE, {"left": ["ann", "bo", "cy"], "right": ["tue", "mon"]}),
        (WIDE.assign(Total=WIDE.sum(axis=1)), {"column_roles": {"Total": "ignore"}}),
        (LONG, {}),
        (LONG.astype({"worker": "category"}), {}),
        (pandas.concat([LONG, GAP]), {}),
        (LONG.set_axis([9, 4, 7]), {}),
        (LONG.set_axis(["left", "right", "weight"], axis=1).iloc[:, ::-1], {}),
        (LONG.assign(hours=8).iloc[:, ::-1], NAMED | {"ignore_columns": ["hours"]}),
        (LONG.assign(hours=8), {"weight": "cost", "ignore_columns": ["hours"]}),
        (LONG.set_index("worker"), NAMED),
        (LONG.set_index(["worker", "shift"]), {}),
        (LONG.to_dict("records"), NAMED),
    ],
)
def test_a_frame_in_any_shape(graph, options):
    result = hallmatch.weighted_matching(graph, objective="min", **options)
    assert (result.matching, result.stats.edges) == (BEST, 3)


def test_a_frame_keeps_its_labels_as_they_are():
    days = pandas.date_range("2026-01-05", periods=2)
    shifts = pandas.MultiIndex.from_product([["mon"], [1, 2]])
    for rows, columns in ([7, 3], days), (shifts, [0.5, 1.5]), ([0, 1], ["a", "b"]):
        for kind in bool, object:
            frame = pandas.DataFrame([[False, True], [True, False]], rows, columns).astype(kind)
            assert hallmatch.solve(frame).matching == [(rows[0], columns[1]), (rows[1], columns[0])]


def test_a_frame_of_integers_is_not_guessed_at():
    frame = pandas.DataFrame([[1, 7, 3], [2, 8, 5]], columns=["a", "b", "c"])
    with pytest.raises(hallmatch.InvalidRequestError, match="layout"):
        hallmatch.solve(frame)
    assert hallmatch.solve(frame, layout="long").matching == [(1, 7), (2, 8)]
    assert hallmatch.solve(frame, layout="wide").stats.edges == 6


def test_a_frame_may_hold_words_and_bounds():
    frame = pandas.read_excel(SAMPLES / "rota.xlsx", header=2, index_col=0, engine="openpyxl")
    graph = hallmatch.read(SAMPLES / "rota.xlsx")
    plan = hallmatch.allocation(graph, goals="even-left")
    assert hallmatch.allocation(frame, goals="even-left").allocation == plan.allocation
    assert hallmatch.allocation(graph, previous=plan.to_frame(), goals="keep").changes.added == []
    for request in graph, frame:
        assert hallmatch.verify("allocation", request, plan, goals=["even-left"])
    with pytest.raises(hallmatch.InvalidRequestError, match="only an allocation"):
        hallmatch.solve(graph)


def test_a_file_serves_every_function_and_again():
    graph = hallmatch.read(str(SAMPLES / "costs-european.csv"), encoding="windows-1252")
    assert (graph.read_as.layout, graph.read_as.delimiter) == ("wide", ";")
    best = hallmatch.weighted_matching(graph, objective="min")
    assert (best.total, best.to_dict()["read_as"]["counts"]["edges"]) == (5.5, 8)
    assert hallmatch.verify("weighted-matching", graph, best, objective="min")
    assert not hallmatch.verify("weighted-matching", graph, best, objective="max")
    assert hallmatch.decomposition(graph).size == hallmatch.maximum_matching(graph).size == 3
    assert hallmatch.game(graph, ["Bo"]).legal_moves == ["Mon", "Wed"]
    for name in "singular.mtx", "node-link.json":
        assert hallmatch.maximum_matching(hallmatch.read(SAMPLES / name)).size == 2


def test_reading_takes_options_and_open_files(tmp_path):
    text = 'Name,Days\nAnn,"Mon, Tue"\n'
    with pytest.raises(hallmatch.InvalidRequestError, match="layout"):
        hallmatch.read(io.StringIO(text))
    (tmp_path / "people.csv").write_text("name,max\nAnn,2\n")
    graph = hallmatch.read(io.StringIO(text), layout="choices", left=tmp_path / "people.csv")
    with pytest.raises(hallmatch.InvalidRequestError, match="no goal says what they are for"):
        hallmatch.allocation(graph)
    assert hallmatch.allocation(graph, goals="most").size == 2
    with pytest.raises(TypeError, match="objectve"):
        hallmatch.solve(graph, objectve="min")


def test_any_hashable_value_is_a_label():
    role = enum.Enum("Role", "COOK")
    left, right = [("a", 1), frozenset("b"), object()], [datetime.date(2026, 1, 5), role.COOK, b"c"]
    pairs = list(zip(left, right, strict=True))
    for graph in pairs, {one: [other] for one, other in pairs}:
        result = hallmatch.solve(graph, right=right)
        assert result.matching == result.to_dict()["matching"] == pairs
    assert hallmatch.verify("solve", {"edges": pairs}, result)
    assert hallmatch.game(pairs, [left[0]]).winning_move == right[0]
    short = hallmatch.allocation(pairs, right_min={right[0]: 2}, pinned=[pairs[0]])
    assert short.shortages[0].right == [right[0]]
    assert len(hallmatch.hypergraph_matching({left[0]: right}).matching) == 1


def test_index_arrays_are_scipys():
    costs = np.random.default_rng(0).random((7, 5))
    expected = linear_sum_assignment(costs)
    frame = pandas.DataFrame(costs, list("gfedcba"), list("vwxyz"))
    for graph, options in (costs, {}), (frame, {}), (costs, {"left": frame.index}):
        result = hallmatch.weighted_matching(graph, objective="min", **options)
        for kept in (
            result,
            pickle.loads(pickle.dumps(result)),
            copy.deepcopy(result),
            copy.copy(result),
        ):
            assert np.array_equal(kept.to_indices(), expected)


def test_a_result_as_a_frame():
    frame = hallmatch.weighted_matching(EDGES, objective="min").to_frame()
    assert frame.equals(pandas.DataFrame(BEST, columns=["left", "right", "weight"]))
    assert list(hallmatch.allocation([]).to_frame()) == ["left", "right", "amount"]
    with pytest.raises(ValueError, match="No matching covers"):
        hallmatch.solve([(1, 0), (2, 0)]).to_frame()


def test_a_repr_is_short():
    for function in hallmatch.solve, hallmatch.decomposition, hallmatch.allocation:
        result = function([(n, n) for n in range(5000)])
        assert len(repr(result)) < 200
        assert "4,997 more" in repr(result)
    assert len(repr(result.loads)) < 200


def test_an_empty_frame_has_no_edges():
    for frame, right in (pandas.DataFrame(), 0), (LONG[:0], 0), (WIDE[:0], 2), (WIDE[[]], 0):
        stats = hallmatch.weighted_matching(frame, objective="min").stats
        assert (stats.edges, stats.right) == (0, right)


def test_a_polars_frame_has_the_same_roles():
    wide = polars.DataFrame({"name": ["ann", "bo"], "mon": [4, 2], "tue": [1.5, None]})
    for frame in wide, polars.DataFrame(EDGES, ["worker", "shift", "cost"], orient="row"):
        assert hallmatch.weighted_matching(frame, objective="min").matching == BEST
    pins = polars.DataFrame({"right": ["mon"], "left": ["ann"]})
    plan = hallmatch.allocation(wide, pinned=pins, goals="min-weight")
    assert plan.allocation == [("ann", "mon", 1)]


STAFF = pandas.DataFrame(
    {"worker": [1, 2, 3], "mon": [5, 2, 7], "tue": [1, 8, 6], "wed": [4, 6, 9]}
)


@pytest.mark.parametrize("frame", [STAFF, STAFF.sort_values("mon"), STAFF[STAFF.mon < 7]])
def test_the_index_that_sorting_or_filtering_left_is_no_labels(frame):
    result = hallmatch.weighted_matching(frame, objective="min")
    assert {(1, "tue", 1), (2, "mon", 2)} <= set(result.matching)


def test_a_column_of_bounds_goes_by_its_rows():
    frame = STAFF.assign(most=[3, 0, 0]).sort_values("mon")
    for graph in frame, frame.drop(columns="most"):
        plan = hallmatch.allocation(graph, left_max=frame["most"], goals=["most", "min-weight"])
        assert plan.allocation == [(1, day, 1) for day in ("mon", "tue", "wed")]
    with pytest.raises(hallmatch.InvalidRequestError, match="set_index"):
        hallmatch.allocation([(1, "mon"), (2, "tue")], left_max=frame["most"])


def test_a_frame_of_numbers_is_asked_about_its_margins(tmp_path):
    rows = [[4, 8, 9, 20], [7, 3, 5, 30], [15, 20, 15, 50]]
    frame = pandas.DataFrame(
        rows, ["Mylly", "Laituri", "Tarve"], ["Oulu", "Pori", "Kemi", "Varasto"]
    )
    frame.to_csv(path := tmp_path / "costs.csv")
    goals = ["most", "min-weight"]
    for plan in (
        lambda **options: hallmatch.allocation(frame, goals=goals, **options),
        lambda **options: hallmatch.allocation(hallmatch.read(path, **options), goals=goals),
    ):
        with pytest.raises(hallmatch.InvalidRequestError, match="supplies and demands") as caught:
            plan()
        of_column, of_row = (doubt.candidates[0].options for doubt in caught.value.doubts)
        with pytest.raises(hallmatch.InvalidRequestError, match="pair_max") as caught:
            plan(**of_column, **of_row)
        settled = plan(**of_column, **of_row, **caught.value.doubt.candidates[0].options)
        assert settled.total == plan(**settled.read_as.options).total == 215
