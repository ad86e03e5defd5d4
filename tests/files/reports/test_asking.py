"""Asking for a report: over HTTP, from the command and from the library."""

import io
import pickle

import pytest

import hallmatch
from hallmatch.cli.main import main
from hallmatch.files.reports.views import CSV, XLSX
from tests.support.files import as_text
from tests.support.reports import ROTA, csv_rows, sheets_in
from tests.support.volunteers import fortnight_workbook

FREE = b"Name,Thu,Fri\ndot,x,x\neve,,x\n"
GRID = [
    ["Name", "Planned", "Thu", "Fri"],
    ["Planned", "2 pairs in all", "1 (up to 1)", "1 (up to 1)"],
    ["dot", "1 (up to 1)", "x", ""],
    ["eve", "1 (up to 1)", "", "x"],
]


def post(client, path, accept, graph=FREE, **fields):
    form = {"graph": (io.BytesIO(graph), "in"), **{k: as_text(v) for k, v in fields.items()}}
    return client.post(f"/v1/{path}", data=form, headers={"Accept": accept})


@pytest.mark.parametrize("accept", [XLSX, "*/*", ""])
def test_a_report_is_a_workbook_unless_csv_is_asked_for(client, accept):
    reply = post(client, "allocation?view=report", accept, fortnight_workbook(), **ROTA)
    assert reply.content_type == XLSX
    assert reply.headers["Content-Disposition"] == 'attachment; filename="report.xlsx"'
    assert reply.headers["Hallmatch-Verified"] == "true"
    assert list(sheets_in(reply.data)) == ["Plan", "By Volunteer", "By column", "Summary"]


def test_the_view_is_in_the_url_or_the_form_with_any_body(client):
    url, accept = "/v1/allocation?view=report", {"Accept": CSV}
    in_form = post(client, "allocation", CSV, view="report")
    assert in_form.data.startswith(b"\xef\xbb\xbf")
    assert csv_rows(in_form.data)[:4] == GRID
    assert client.post(url, data=FREE, content_type=CSV, headers=accept).data == in_form.data
    body = {"adjacency": {"dot": ["Thu", "Fri"], "eve": ["Fri"]}}
    assert csv_rows(client.post(url, json=body, headers=accept).data)[1:4] == GRID[1:]


def test_rows_are_the_default_view(client):
    assert post(client, "allocation?view=rows", CSV).data == post(client, "allocation", CSV).data


@pytest.mark.parametrize(
    ("path", "accept", "said"),
    [
        ("allocation?view=report", "application/json", "A report is a table, not JSON"),
        ("allocation?view=grid", CSV, 'view is rows or report, not "grid"'),
        ("allocation?view=rows&view=report", CSV, "view is given twice"),
        ("game?view=report", CSV, "Only matchings and allocations"),
    ],
)
def test_a_view_that_cannot_be_given_is_refused(client, path, accept, said):
    reply = post(client, path, accept)
    assert reply.status_code == 422
    assert said in reply.json["detail"]


def test_a_grid_too_large_is_refused(client):
    edges = [[n, n] for n in range(708)]
    reply = client.post("/v1/allocation?view=report", json={"edges": edges})
    assert reply.status_code == 413
    assert "708 by 708" in reply.json["detail"]
    with pytest.raises(hallmatch.HallmatchError, match="708 by 708"):
        hallmatch.write(hallmatch.allocation(edges), io.BytesIO(), view="report", format="csv")


def test_the_command_writes_a_report_and_takes_it_back(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "free.csv").write_bytes(FREE)
    assert main(["allocation", "free.csv", "--view", "report", "--output", "plan.xlsx"]) == 0
    assert sheets_in((tmp_path / "plan.xlsx").read_bytes())["Plan"][:2] == GRID[:2]
    assert main(["verify", "allocation", "free.csv", "plan.xlsx", "--supply-proof"]) == 0
    for flag in "--previous", "--pinned":
        assert main(["allocation", "free.csv", flag, "plan.xlsx"]) == 0
    assert main(["allocation", "free.csv", "--view", "report"]) == 2
    assert "Add --output report.xlsx" in capsys.readouterr().err


def test_the_library_writes_either_view(tmp_path):
    result = hallmatch.allocation(hallmatch.read(io.BytesIO(FREE)))
    hallmatch.write(result, path := tmp_path / "plan.CSV", view="report")
    assert csv_rows(path.read_bytes())[:4] == GRID
    hallmatch.write(result, file := io.BytesIO(), format="tsv")
    assert file.getvalue().startswith(b"left\tright\tamount")
    with pytest.raises(ValueError, match="ends in"):
        hallmatch.write(result, tmp_path / "plan.pdf")
    with pytest.raises(ValueError, match="needs the input too"):
        hallmatch.write(pickle.loads(pickle.dumps(result)), path, view="report")


@pytest.mark.parametrize("view", ["rows", "report"])
def test_the_library_takes_back_what_it_wrote(tmp_path, view):
    free, path = {1: ["Thu", "Fri"], 2: ["Thu", "Fri"]}, tmp_path / "plan.xlsx"
    for plan in [(1, "Thu", 1), (2, "Fri", 1)], [(1, "Fri", 1), (2, "Thu", 1)]:
        hallmatch.write(hallmatch.allocation(free, pinned=plan), path, view=view)
        assert hallmatch.allocation(free, previous=path, goals="keep").allocation == plan
        assert hallmatch.allocation(free, pinned=io.BytesIO(path.read_bytes())).allocation == plan
        assert hallmatch.verify("allocation", {"adjacency": free}, path, supply_proof=True)
