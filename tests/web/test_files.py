"""Files in and tables out, through gunicorn."""

import csv
import gzip
import io
import json

import openpyxl
import pytest
import requests

from hallmatch.files.reports.views import XLSX
from tests.support.files import INDEX, SAMPLES, as_csv, assert_as_indexed

PAIRS = b"person,shift\nAnn,Mon\nBo,Mon\nCy,Tue\nCy,Wed\n"
CURL = {"Content-Type": "application/x-www-form-urlencoded"}


def form(service, route, files, headers=None, **fields):
    url = f"{service.url}/v1/{route}"
    return requests.post(url, data=fields, files=files, headers=headers, timeout=60)


def table(service, route, data, **fields):
    reply = form(service, route, {"graph": data}, {"Accept": "text/csv"}, **fields)
    assert reply.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert reply.headers["Hallmatch-Verified"] == "true"
    return reply.headers["Hallmatch-Status"], list(csv.reader(io.StringIO(reply.text, newline="")))


@pytest.mark.parametrize("case", INDEX, ids=lambda case: case["file"])
def test_each_sample_as_a_form_and_as_a_body(service, case):
    data, route, options = (SAMPLES / case["file"]).read_bytes(), case["problem"], case["options"]
    reply = form(service, route, {"graph": data}, **options)
    assert reply.status_code == case.get("http_status", 200)
    assert_as_indexed(case, reply.json())
    for headers in {"Content-Type": "application/octet-stream"}, CURL, {}:
        assert service.post(route, data, params=options, headers=headers).json() == reply.json()
    if reply.ok:
        assert reply.json()["warnings"] == []
        files = {"graph": data, "answer": reply.content}
        assert form(service, "verify", files, problem=route, **options).json()["verified"]


def test_a_wrong_answer_to_a_file_is_not_verified(service):
    wrong = json.dumps({"matching": [["Ann", "Tue"]]})
    verdict = form(service, "verify", {"graph": PAIRS}, problem="solve", answer=wrong).json()
    assert (verdict["verified"], verdict["read_as"]["layout"]) == (False, "long")


def test_a_form_as_a_browser_sends_it(service):
    files = {"graph": PAIRS, "left": ("", b""), "right": b"shift,max\nMon,2\nTue,1\nWed,1\n"}
    fields = {"goals": ["most", "even-left"], "seed": "", "pinned": '[["Cy", "Wed"]]'}
    found = form(service, "allocation", files, **fields).json()
    assert found["allocation"] == [["Ann", "Mon", 1], ["Bo", "Mon", 1], ["Cy", "Wed", 1]]
    assert [goal["goal"] for goal in found["proof"]] == ["minimums", "most", "even-left"]


def test_a_doubt_can_be_settled_by_a_program(service):
    data = b"Name;Mon;Tue\nAnn;1.200;3"
    doubt = form(service, "weighted-matching", {"graph": data}, objective="max").json()["doubt"]
    totals = [
        form(
            service,
            "weighted-matching",
            {"graph": data},
            objective="max",
            **c["options"],
        ).json()["total"]
        for c in doubt["candidates"]
    ]
    assert totals == [3, 1200]


def test_a_stated_charset_and_a_packed_body(service):
    headers = {"Content-Type": "text/csv; charset=windows-1251", "Content-Encoding": "gzip"}
    body = gzip.compress("person,shift\nОльга,Mon".encode("cp1251"))  # noqa: RUF001
    assert service.post("solve", body, headers=headers).json()["matching"] == [["Ольга", "Mon"]]


def test_a_form_of_many_steps_arrives_whole(service):
    data = as_csv([["left", "right"], *([f"a\r\n--{n}", n] for n in range(60_000))])
    assert form(service, "maximum-matching", {"graph": data}).json()["size"] == 60_000


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"hello",
        b"a=1,2",
        b'{"edges": [\n[1, 2],\n',
        b'"edges": [[1, 2],\n[3, 4]]',
        b"[1,2,\n3,4",
    ],
)
def test_broken_json_is_not_taken_for_a_table(service, body):
    assert service.post("solve", body, headers=CURL).json()["code"] == "malformed_json"


def test_what_is_no_upload_is_refused(service):
    multipart = {"Content-Type": "multipart/form-data; boundary=b"}
    cut = b'--b\r\nContent-Disposition: form-data; name="graph"\r\n\r\n' + PAIRS
    replies = [
        (service.post("solve", cut, headers=multipart), 400, "multipart"),
        (form(service, "solve", {"file": PAIRS}), 422, 'graph, not "file"'),
        (form(service, "solve", {"graph": (None, "rota.csv")}), 422, "put @"),
        (form(service, "solve", [("graph", PAIRS)] * 2), 422, "twice"),
        (form(service, "solve", [(f"{n}", b"") for n in range(300)]), 413, "parts"),
        (form(service, "solve", {"graph": PAIRS}, left_max=2), 422, "/v1/allocation"),
        (form(service, "batch", {"graph": PAIRS}), 415, "application/json"),
        (service.post("solve", b'{"edges": []}', params={"trace": "true"}), 422, "in the body"),
    ]
    for reply, status, words in replies:
        assert (reply.status_code, words in reply.json()["detail"]) == (status, True), words


def test_a_table_shows_who_is_left_out(service):
    status, rows = table(service, "maximum-matching", PAIRS)
    assert (status, rows[0]) == ("maximum", ["left", "right", "status", "note"])
    assert sorted(row[2] for row in rows[1:]) == ["matched"] * 2 + ["unmatched"] * 2
    assert {row[0] for row in rows[1:]} == {"Ann", "Bo", "Cy", ""}
    status, rows = table(service, "solve", PAIRS)
    assert (status, [row[0] for row in rows if row[2] == "short"]) == (
        "hall_violation",
        ["Ann", "Bo"],
    )
    assert "crowded" in [row[3] for row in table(service, "decomposition", PAIRS)[1]]


def test_a_table_never_hides_a_shortage(service):
    status, rows = table(service, "allocation", PAIRS, right_min='{"Mon": 3}', proof="false")
    (short,) = [row for row in rows if row[3] == "short"]
    assert (status, short[1], "needs 3" in short[4]) == ("short", "Mon", True)


def test_a_label_stays_text_in_what_is_written(service):
    labels = ["007", "=1+1", "@SUM(A1)", "-2+3", "+cmd", "a;=b", "<r>x</r>", "http://a.b", "-5", 12]
    request = json.dumps({"edges": [[v, n, 1.5] for n, v in enumerate(labels)], "objective": "min"})
    written = [row[0] for row in table(service, "weighted-matching", request)[1][1:]]
    assert written == [
        "007",
        "'=1+1",
        "'@SUM(A1)",
        "'-2+3",
        "'+cmd",
        "a;'=b",
        *map(str, labels[6:]),
    ]
    reply = service.post("weighted-matching", request, headers={"Accept": XLSX})
    rows = list(openpyxl.load_workbook(io.BytesIO(reply.content)).active.rows)[1:]
    assert [(r[0].value, r[0].data_type, r[2].value) for r in rows] == [
        (str(v), "s", 1.5) for v in labels
    ]


@pytest.mark.parametrize(
    ("accept", "kind"),
    [("*/*", "json"), ("text/csv, application/json", "json"), ("text/csv, */*;q=0.1", "csv")],
)
def test_json_is_the_default(service, accept, kind):
    assert kind in service.post("solve", PAIRS, headers={"Accept": accept}).headers["Content-Type"]


def test_a_saved_answer_is_checked_and_written_without_solving(service):
    graph = b"Name,Mon,Tue\nAnn,x,x\nBo,x,x\n"
    saved = form(service, "allocation", {"graph": graph}).json()

    def written(answer):
        files = {"graph": graph, "answer": json.dumps(answer).encode()}
        return form(service, "allocation/table", files)

    other = {"Mon": "Tue", "Tue": "Mon"}
    swapped = [[name, other[day], 1] for name, day, _ in saved["allocation"]]
    rows = written(saved | {"allocation": swapped}).text.splitlines()[1:]
    assert [row.split(",")[:2] for row in rows] == [row[:2] for row in swapped]
    assert written(saved | {"allocation": swapped[:1]}).status_code == 422
    assert written({name: saved[name] for name in ("allocation", "proof")}).status_code == 422
