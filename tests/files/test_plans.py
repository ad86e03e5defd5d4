"""A rota that was downloaded as a table and edited: over HTTP, by the command, in the library."""

import io
import json

import openpyxl
import pandas as pd
import pytest

import hallmatch
from hallmatch.cli import main as cli
from hallmatch.files.reports.views import CSV, XLSX

FREE = b",Mon,Tue,Wed,Thu\nAnn,x,x,x,\nBo,x,,x,\n7,,x,,\n"
OPTIONS = {"left_max": 2, "right_min": 1, "goals": "even-left"}
FLAGS = [word for name, v in OPTIONS.items() for word in (f"--{name.replace('_', '-')}", str(v))]
BROKEN = [
    '"bo" is not a left vertex of the request. Did you mean "Bo"?',
    '["Ann", "Thu"] is allocated, but is not an edge.',
    'The load of left "Ann" is 3, which is above its maximum of 2 (left_max).',
]


def post(client, route, accept="application/json", **parts):
    form = {n: (io.BytesIO(v), n) if isinstance(v, bytes) else v for n, v in parts.items()}
    form |= {"graph": (io.BytesIO(FREE), "free.csv"), **OPTIONS}
    return client.post(f"/v1/{route}", data=form, headers={"Accept": accept})


def judged(client, answer):
    return post(client, "verify", problem="allocation", supply_proof="true", answer=answer).json


def details(verdict):
    return [fault["detail"] for fault in verdict["faults"]]


def edited(table, kind):
    """Ann fills the row of the shortage and takes Bo's, and a name is mistyped in a new row."""

    def edit(rows):
        for row in rows[1:]:
            row[0] = "Ann" if row[0] in ("Bo", "", None) else row[0]
        return [*rows, ["bo", "Tue"]]

    if kind == CSV:
        rows = edit([line.split(",") for line in table.decode().splitlines()])
        return "".join(",".join(row) + "\r\n" for row in rows).encode()
    book = openpyxl.load_workbook(io.BytesIO(table))
    for number, row in enumerate(edit([list(row) for row in book.active.values]), 1):
        for column, value in enumerate(row, 1):
            book.active.cell(number, column, value)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("kind", [CSV, XLSX], ids=["csv", "xlsx"])
def test_a_downloaded_rota_is_judged_alike_everywhere(kind, client, tmp_path, capsys):
    table = post(client, "allocation", kind).data
    (free := tmp_path / "free.csv").write_bytes(FREE)
    for answer, expected in (table, []), (edited(table, kind), BROKEN):
        verdict = judged(client, answer)
        assert (details(verdict), len(verdict["goals"])) == (expected, 2)
        (plan := tmp_path / "plan").write_bytes(answer)
        words = ["verify", "allocation", str(free), "--supply-proof", str(plan), *FLAGS]
        capsys.readouterr()  # The service's log.
        assert cli.main(words) == bool(expected)
        assert json.loads(capsys.readouterr().out)["faults"] == verdict["faults"]
        frame = pd.read_csv(plan) if kind == CSV else pd.read_excel(plan, engine="openpyxl")
        options = {**OPTIONS, "goals": ["even-left"], "supply_proof": True}
        for source in plan, str(plan), io.BytesIO(answer), frame:
            found = hallmatch.verify("allocation", hallmatch.read(free), source, **options)
            assert (details(found.to_dict()), found.to_dict()["goals"]) == (
                expected,
                verdict["goals"],
            )


@pytest.mark.parametrize(
    "table",
    [
        b"Ann,Mon\nBo,Wed\n7,Tue\n",
        b"Who;Day\nAnn;Mon\n Bo ;Wed\n7;Tue\n",
        b"left,right,amount\nAnn,Mon,\nBo,Wed,1\n7,Tue,1\nAnn,Tue,0\n",
        b",Mon,Tue,Wed,Thu\nAnn,x,,,\nBo,,,x,\n7,,x,,\n",
        b"Name,Mon,Tue,Wed,max\nAnn,1,0,0,2\nBo,0,0,1,2\n7,0,1,0,2\n",
        b"Rota\n\nDay,Who\nMon,Ann\nWed,Bo\nTue,7\n",
        b"Rota,,,\nDay,Ann,Bo,7\nMon,x,,\nTue,,,yes\nWed,,x,\nTotal,1,1,1\n",
    ],
)
def test_other_shapes_of_the_same_plan(client, table):
    assert details(judged(client, table)) == []


@pytest.mark.parametrize(
    "table", [b"left,right,amount,status,note\r\n", b",Mon,Tue\nAnn,x,\nBo,,\n"]
)
def test_a_table_with_few_pairs_is_a_worse_plan(client, table):
    assert [fault["condition"] for fault in judged(client, table)["faults"]] == ["gap"]


def test_a_grid_may_start_with_someone_who_has_left(client):
    table = b"Name,Mon,Tue,Wed\nGone,x,,\nAnn,x,,\nBo,,,x\n7,,x,\n"
    assert post(client, "allocation", previous=table).json["changes"] == {
        "added": [],
        "removed": [["Gone", "Mon", 1]],
    }


def test_a_plan_for_another_table_is_told_so_in_one_sentence(client):
    error = judged(client, b"left,right\nAnn,Sat\nBo,Sun\n")
    assert (error["status"], "for another table" in error["detail"]) == (422, True)


def test_a_table_needs_the_flag(client):
    reply = post(client, "verify", problem="allocation", answer=b"left,right\nAnn,Mon\n")
    assert (reply.status_code, "supply_proof" in reply.json["detail"]) == (422, True)


def test_matchings_and_hyperedges_may_be_tables():
    request = {"matrix": [[4, 1.5], [2, 9]], "objective": "min"}
    table = io.BytesIO(b"left,right,weight,status,note\r\n0,1,4,matched,\r\n1,0,,,\r\n")
    assert hallmatch.verify("weighted-matching", request, table, supply_proof=True)
    request = {"hyperedges": {"a": [1, 2], "b": [2, 3], "c": [3, 4]}}
    table = io.BytesIO(b"hyperedge\na\nc\n")
    assert hallmatch.verify("hypergraph-matching", request, table, supply_proof=True)
