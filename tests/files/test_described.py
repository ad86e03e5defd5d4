"""Needs, offers and points from the tables of the sides, and NumPy's files."""

import io
import json

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import hallmatch
from hallmatch.cli.running import run_command
from hallmatch.files.reports.views import XLSX

JOBS = 'job,needs,x,y\ntrain,"GPU, ssd",0,0\nbackup,,6,8\n'
MACHINES = "machine,y,offers,x\nm1,4,gpu; ssd,3\nm2,8,ssd,6\n"
PAIRS = [["train", "m1", 5], ["backup", "m2", 0]]
COSTS = np.random.default_rng(1).uniform(1, 99, (4, 6))


def send(client, route="weighted-matching", status=200, **parts):
    """Bytes and texts of several lines go as files."""
    form = {"objective": "min"} if route == "weighted-matching" else {}
    for name, part in parts.items():
        data = part.encode() if isinstance(part, str) and "\n" in part else part
        form[name] = (io.BytesIO(data), name) if isinstance(data, bytes) else data
    reply = client.post(f"/v1/{route}", data=form, content_type="multipart/form-data")
    assert reply.status_code == status, reply.text
    return reply.json


def saved(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def declaring(shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return file.getvalue()


def test_two_tables_describe_a_graph_over_http_in_the_command_and_in_the_library(
    client, tmp_path, capfd
):
    answer = send(client, left=JOBS, right=MACHINES)
    assert (answer["matching"], answer["read_as"]["format"]) == (PAIRS, "csv")
    claim = {"problem": "weighted-matching", "objective": "min", "answer": json.dumps(answer)}
    assert send(client, "verify", left=JOBS, right=MACHINES, **claim)["verified"]
    left, right = tmp_path / "jobs.csv", tmp_path / "machines.csv"
    left.write_text(JOBS)
    right.write_text(MACHINES)
    found = hallmatch.weighted_matching(hallmatch.read(left=left, right=right), objective="min")
    assert list(map(list, found.matching)) == PAIRS
    capfd.readouterr()
    assert (
        run_command(["weighted-matching", f"--left={left}", f"--right={right}", "--objective=min"])
        == 0
    )
    assert json.loads(capfd.readouterr().out)["matching"] == PAIRS


@pytest.mark.parametrize("accept", ["text/csv", XLSX])
@pytest.mark.parametrize("route", ["solve", "maximum-matching", "allocation"])
def test_the_answer_can_be_a_table_or_a_report(client, route, accept):
    form = {"left": (io.BytesIO(JOBS.encode()), "a"), "right": (io.BytesIO(MACHINES.encode()), "b")}
    form |= {"goals": "most", "echo": "true"} if route == "allocation" else {}
    reply = client.post(f"/v1/{route}", data=form, headers={"Accept": accept})
    assert (reply.status_code, reply.mimetype) == (200, accept), reply.text


def test_only_words_and_bounds_beside_them_are_read_too(client):
    left, right = "needs,job\ngpu,a\ngpu,b\nssd,c\n", "machine,offers,max\nm,gpu,2\nn,ssd,0\n"
    assert send(client, "allocation", left=left, right=right)["allocation"] == [
        ["a", "m", 1],
        ["b", "m", 1],
    ]


def test_another_heading_is_asked_about_and_marks_stand_for_theirs(client):
    tables = {
        "left": "job,skills\na,gpu\nb,ssd\nc,arm\n",
        "right": "machine,gpu,ssd\nm,no,yes\nn,yes,no\n",
    }
    headed = json.dumps({"row_roles": {"1": "heading"}})
    asked = send(client, "solve", 422, left_options=headed, **tables)["doubt"]
    chosen = next(c for c in asked["candidates"] if c["meaning"].startswith("The needs"))
    options = {"left_options": json.dumps(chosen["options"]["left_options"])}
    options["right_options"] = json.dumps(
        {"column_roles": dict.fromkeys(["gpu", "ssd"], "right_offers")}
    )
    assert send(client, "maximum-matching", **tables, **options)["matching"] == [
        ["a", "n"],
        ["b", "m"],
    ]


def test_a_latitude_comes_first_and_needs_a_metric(client):
    tables = {
        "left": "city,lon,lat\nParis,2.35,48.86\n",
        "right": "city,latitude,longitude\nBrussels,50.85,4.35\n",
    }
    assert send(client, status=422, **tables)["errors"][0]["pointer"] == "/metric"
    assert round(send(client, metric="haversine", **tables)["total"]) == 264


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"left": "job,x,y\na,1,\nb,2,3\n"}, "C2"),
        ({"left_needs": "[[], []]"}, "left_needs too"),
        (
            {
                "graph": ",m1,m2\ntrain,1,2\nbackup,3,4\n",
                "left_options": '{"column_roles": {"needs": "left_needs"}}',
                "left": "job,needs\ntrain,gpu\nbackup,ssd\n",
                "right": "machine\nm1\nm2\n",
            },
            "in place of a graph",
        ),
    ],
)
def test_what_a_table_leaves_open_or_says_twice_is_refused(client, parts, words):
    assert words in send(client, status=422, **{"left": JOBS, "right": MACHINES} | parts)["detail"]


@pytest.mark.parametrize("kind", ["<f8", ">f8", "f4", "f2", "i8", "u1"])
@pytest.mark.parametrize("order", "CF")
def test_a_numpy_file_is_a_matrix(client, kind, order):
    costs = COSTS.astype(kind, order=order)
    best = costs[linear_sum_assignment(costs)].sum(dtype=float)
    reply = client.post("/v1/weighted-matching?objective=min", data=saved(costs))
    assert (reply.json["total"], reply.json["read_as"]["format"]) == (pytest.approx(best), "npy")
    assert send(client, graph=saved(costs))["total"] == reply.json["total"]
    graph = hallmatch.read(io.BytesIO(saved(costs)))
    assert hallmatch.weighted_matching(graph, objective="min").total == reply.json["total"]


def test_numpy_files_in_the_command_are_matrices_or_points(tmp_path, capfd):
    for name, array in {
        "a": COSTS,
        "b": COSTS[::-1] + 1,
        "costs": cdist(COSTS, COSTS[::-1] + 1),
    }.items():
        np.save(tmp_path / name, array)
    totals = []
    for words in (
        [f"{tmp_path}/costs.npy"],
        [f"--left-points={tmp_path}/a.npy", f"--right-points={tmp_path}/b.npy"],
    ):
        assert run_command(["weighted-matching", *words, "--objective=min"]) == 0
        totals.append(json.loads(capfd.readouterr().out)["total"])
    assert totals == pytest.approx([4 * 6**0.5] * 2)


def test_what_is_no_edge_in_a_numpy_file(client):
    costs = saved(np.array([[np.inf, np.nan, 0.1, 5]], np.float32))
    assert send(client, status=422, graph=costs)["errors"][0]["pointer"] == "/matrix/0/1"
    assert send(client, graph=costs, no_edge="nan,0.1")["matching"] == [[0, 3, 5]]
    for marks in np.eye(2), np.eye(2, dtype=bool):
        assert send(client, "solve", graph=saved(marks))["stats"]["edges"] == 2


@pytest.mark.parametrize(
    ("data", "status", "words"),
    [
        (saved(np.array([[{}]])), 400, "pickled objects"),
        (saved(np.array([["a"]])), 400, "plain numbers"),
        (saved(np.zeros(3)), 400, "rows and columns"),
        (saved(COSTS)[:-1], 400, "cut off"),
        (saved(COSTS).replace(b"}", b"("), 400, "header"),
        (declaring((-1, -1)), 400, "rows and columns"),
        (declaring((10**6, 10**6)), 413, "MAX_EDGES"),
        (declaring((0, 10**30)), 413, "MAX_VERTICES"),
    ],
)
def test_a_bad_numpy_file_names_its_cause(client, data, status, words):
    assert words in send(client, status=status, graph=data)["detail"]
