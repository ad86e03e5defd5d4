"""Tables as people keep them: what is read, and what is asked about."""

import gzip

import pytest

from hallmatch.core.limits import Limits
from tests.support.files import WEIGHTED, answer, edges_in, graph_in, refused

COSTS = {("Ann", "Mon"): 4, ("Ann", "Tue"): 1.5, ("Zoë", "Mon"): 2}
WIDE = "Name,Mon,Tue\nAnn,4,1.5\nZoë,2,\n"
LONG = "worker,shift,cost\nAnn,Mon,4\nAnn,Tue,1.5\nZoë,Mon,2\n"
SAVINGS = {
    "as it is": lambda text: text,
    "semicolons": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "pipes": lambda text: text.replace(",", " | "),
    "stated delimiter": lambda text: "sep=;\r\n" + text.replace(",", ";"),
    "quoted decimal comma": lambda text: text.replace("1.5", '"1,5"'),
    "old Mac": lambda text: text.replace("\n", "\r"),
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "UTF-8 mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "decomposed": lambda text: text.replace("ë", "e\u0308"),
    "padded": lambda text: text.replace("Ann", '" Ann\xa0"').replace("Zoë", "Zoë\0\0"),
    "titles": lambda text: "Costs, as agreed\n\nMarch\n\n" + text,
    "export details": lambda text: "Exported:,2026-01-05\nBy,Kim\n\n" + text,
    "offset": lambda text: "\n,,\n" + "".join(f",,{line},,\n\n" for line in text.splitlines()),
    "empty column": lambda text: text.replace(",", ",,"),
    "Markdown": lambda text: "```\n" + text.replace("\n", "\n---,---,---\n", 1) + "```\n",
    "reversed": lambda text: "\n".join(",".join(v.split(",")[::-1]) for v in text.splitlines()),
    "remarks": lambda text: text.replace("\n", ",Remarks\n", 1).rstrip() + ",asked twice",
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("table", [WIDE, LONG], ids=["wide", "long"])
@pytest.mark.parametrize("saving", SAVINGS)
def test_a_table_saved_another_way_is_the_same_graph(table, saving):
    assert edges_in(SAVINGS[saving](table), **WEIGHTED) == COSTS


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["1,200", "2.5"], [1200, 2.5]),
        (["1,200", "2,5"], [1.2, 2.5]),
        (["1.200", "1.200.000"], [1200, 1200000]),
        (["1.234,5", "1.001"], [1234.5, 1001]),
        (["1 234,5", "1'000"], [1234.5, 1000]),
        (["12,34,567", "0.125"], [1234567, 0.125]),
        (["$1,200.50", "-$3"], [1200.5, -3]),
        (["50%", "\u22121e3"], [0.5, -1000]),
        (["\uff11\uff12", "+.5"], [12, 0.5]),
        (["9007199254740993", "0.1"], [9007199254740993, 0.1]),
        (["9007199254740993.0", "1E+2"], [9007199254740993, 100]),
        (["1" + "0" * 30, "007"], [10**30, 7]),
    ],
)
def test_numbers_as_people_write_them(cells, numbers):
    table = "Name;Mon;Tue\nAnn;" + ";".join(cells)
    assert list(edges_in(table, **WEIGHTED).values()) == numbers


@pytest.mark.parametrize(
    ("table", "layout", "pairs"),
    [
        ("Ann,Mon\nAnn,Tue\nBo,Mon", "long", "Ann-Mon Ann-Tue Bo-Mon"),
        ("u1,v7\nu2,v9", "long", "u1-v7 u2-v9"),
        ("1,2\n3,4", "long", "1-2 3-4"),
        ("Ann,Task A\nAnn,Task B", "long", "Ann-Task_A Ann-Task_B"),
        ("Ann,Mon,4\nBo,Tue,1", "long", "Ann-Mon Bo-Tue"),
        ("right,left\nx,a\ny,b", "long", "a-x b-y"),
        ("person,task\na,x\nb,y", "long", "a-x b-y"),
        ("mentor,mentee\nAnn,Bo", "long", "Ann-Bo"),
        ("worker,task,cost\n1,7,3\n2,8,5", "long", "1-7 2-8"),
        (",worker,shift,cost\n0,Ann,Mon,1\n1,Bo,Tue,2", "long", "Ann-Mon Bo-Tue"),
        ("person,shift,available\nAnn,Mon,yes\nBo,Mon,no\nBo,Tue,", "long", "Ann-Mon"),
        ("person,shift,notes\nAnn,Mon,late\nAnn,Tue,", "long", "Ann-Mon Ann-Tue"),
        ("Driver,Mon,4\nCook,Tue,1", "long", "Driver-Mon Cook-Tue"),
        ("Ann,Day\nAnn,Night", "long", "Ann-Day Ann-Night"),
        ("person,shift\nAnn,Mon\n\nGuest,Tue", "long", "Ann-Mon Guest-Tue"),
        ("2nd choice,1st choice,Name\nArt,Law,007", "choices", "007-Art 007-Law"),
        (" worker | shift\n--------+------\n Ann | Mon\n(1 row)\n", "long", "Ann-Mon"),
        (",Mon\nAnn,1\nBo,0", "wide", "Ann-Mon"),
        ("Name,Mon,Tue\nAnn,1,2\nBo,0,4", "wide", "Ann-Mon Ann-Tue Bo-Tue"),
        ("Name,Task 1,Task 2\nAnn,x,\nBo,,X", "wide", "Ann-Task_1 Bo-Task_2"),
        ("Name,A,B,C\nAnn,Yes,n,TRUE\nBo,-,✔️,N/A", "wide", "Ann-A Ann-C Bo-B"),
        ("Kurs,1,2,3\nA,5,0,0\nB,0,0,7", "wide", "A-1 B-3"),
        ("Name,Mon,Tue\nMax,x,\nMin,,x", "wide", "Max-Mon Min-Tue"),
        ("Student,Choice 1,Choice 2\nAnn,Art,-\nBo,Law,Art,Gym", "choices", None),
        ('Name,Choices\nAnn,"Art; Law, II"\nBo,', "choices", "Ann-Art Ann-Law,_II"),
    ],
)
def test_the_layout_is_told_where_only_one_makes_sense(table, layout, pairs):
    assert answer(table)["read_as"]["layout"] == layout
    found = " ".join(f"{left}-{right}".replace(" ", "_") for left, right in edges_in(table))
    assert found == (pairs or "Ann-Art Bo-Law Bo-Art Bo-Gym")


DOUBTS = [
    ('Name,Mon,Tue\nAnn,"1,200",3', "B2", "decimal"),
    ("Name;Mon;Tue\nAnn;3;1.200", "C2", "decimal"),
    ("a,b,c\n1,2,3\n4,5,6", "A2", "layout"),
    ("Name,Mon,Tue\nAnn,1,2\nAnn,1,2", "A3", "repeated_labels"),
    ('Name,Days\nAnn,"Mon, Tue"\nBo,Mon', "A2", "layout"),
    ("Name,1st choice,2nd choice\nAnn,2,1\nBo,1,2", "A2", "layout"),
    ("Ann,Mon\nBo,Tue", "A1", "header_row"),
    ("Ann,Day\nBo,Night", "A1", "header_row"),
    ("Mon,Tue,Wed\n4,1,3\n2,5,6", "A1", "left_column"),
    (WIDE + "Total,6,1.5", "A4", "totals"),
    ("Name,Mon,Tue,Sum\nAnn,1,2,3", "D1", "totals"),
    (",a,b,c\np,1,2,3\nq,4,5,6\nAll,5,7,9", "A4", "totals"),
    ("Name,Mon,Tue\nAnn,1,1\nBo,1,0\nFree,2,1", "A4", "totals"),
    (LONG + "Ann,Total,5.5", "B5", "totals"),
    (WIDE + "Exported by Kim on 5 May", "A4", "notes"),
    (WIDE + ",6,1.5", "B4", "ignore_rows"),
    (WIDE + "\nSource: the planning office", "A5", "notes"),
    (LONG + "ann,Wed,3", "A5", "labels"),
    ("worker,shift\nAnn,Mon\nworker,shift\nBo,Mon", "A3", "ignore_rows"),
    (LONG + "Bo,Wed,1,5", "D5", "ignore_columns"),
    ("worker,shift,cost,hours\nAnn,Mon,1,8", "C1", "weight_column"),
    (WIDE + "max,2,2", "A4", "bounds"),
    ('Name,1st choice,2nd choice\nAnn,"Art, Law",Gym\nBo,Art,', "B2", "choice_separator"),
]


@pytest.mark.parametrize(("table", "cell", "option"), DOUBTS)
def test_a_doubt_names_its_cell_and_each_candidate_settles_it(table, cell, option):
    error = refused(table)
    assert (error.status, error.errors[0].pointer) == (422, f"/graph/{cell}")
    assert (error.doubt.option, cell in error.detail, option in error.detail) == (option, 1, 1)
    assert error.doubt.candidates
    for candidate in error.doubt.candidates:
        assert answer(table, **candidate.options)["verified"]
        assert not candidate.value or answer(table, **{option: candidate.value})["verified"]


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ("Name,Mon,Tue\nAnn,Prefer,Prefer\nBo,Maybe,no", {}, ["Prefer", "Maybe"]),
        ("Name,Mon,Tue\nAnn,Prefer,OK\nBo,OK,No", {}, ["Prefer", "OK"]),
        ("Name,Mon,Tue\nAnn,4,x\nBo,2,3", {}, ["x"]),
        ("Name,Mon,Tue\nAnn,✓,x\nBo,,✓", {}, ["x"]),
        ("Name,Mon,Tue\nAnn,4,yes\nBo,#DIV/0!,10²", WEIGHTED, ["yes", "#DIV/0!", "10²"]),
    ],
)
def test_words_that_could_mean_anything_are_listed(table, options, words):
    error = refused(table, **options)
    assert [candidate.value for candidate in error.doubt.candidates] == words
    assert answer(table, values=dict.fromkeys(words, 1), **options)[
        "size" if not options else "total"
    ]


def test_values_come_before_the_usual_meanings():
    table = "Name,Mon,Tue,Wed\nAnn, PREFER ,no,3\nBo,0,x,1"
    values = {"Prefer": 0.5, "No": 9, "0": None, "3": 7}
    found = edges_in(table, values=values, no_edge="x,1", **WEIGHTED)
    assert found == {("Ann", "Mon"): 0.5, ("Ann", "Tue"): 9, ("Ann", "Wed"): 7}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łukasz", "windows-1250"),
        ("Ольга", "windows-1251"),
        ("田中", "cp932"),
        ("김민", "cp949"),
        ("郊抗", "gbk"),
    ],
)
def test_another_code_page_is_asked_about(name, encoding):
    data = f"person,shift\n{name},Mon\n".encode(encoding)
    readings = {c.value: c.meaning for c in refused(data).doubt.candidates}
    assert readings[encoding] == f"{name},Mon"
    assert edges_in(data, encoding=encoding) == {(name, "Mon"): True}


def test_a_file_that_is_partly_utf8():
    data = "person,shift\nZoë,Mon\n".encode() + "Zoë,Tue\n".encode("cp1252")
    assert graph_in(data).left == ["Zoë"]
    assert graph_in(data.replace(b"Tue", "Thé".encode())).right == ["Mon", "Thé"]


def test_western_names_need_no_option():
    names = [
        "João Conceição",
        "d\u2019Été",
        "« Müßig »",
        "Šárka",
        "Þórður",
        "Nº 5",
        "¿Qué?",
        "£5 €",
    ]
    data = "\n".join(["person,shift", *(f"{name},Mon" for name in names)]).encode("cp1252")
    assert graph_in(data).left == names


def test_choices_weigh_their_rank():
    several = "Student,1st,2nd,3rd\n007,Art,,Law\n008,,,"
    assert edges_in(several, **WEIGHTED) == {("007", "Art"): 1, ("007", "Law"): 3}
    assert graph_in(several).left == ["007", "008"]
    one = 'Name,Days\nAnn,"Tue, Mon"\nBo,Mon'
    ranks = {("Ann", "Tue"): 1, ("Ann", "Mon"): 2, ("Bo", "Mon"): 1}
    assert edges_in(one, layout="choices", **WEIGHTED) == ranks


def test_choices_go_by_their_headings_and_not_by_their_order():
    found = edges_in("Name,Third choice,1st choice\nAnn,Art,Law", **WEIGHTED)
    assert found == {("Ann", "Art"): 3, ("Ann", "Law"): 1}


def test_a_stray_full_stop_is_warned_of():
    assert [w["code"] for w in answer(LONG + "Ann.,Wed,1")["warnings"]] == ["similar_labels"]


def test_a_matrix_without_labels_is_numbered():
    found = answer("4,1,3\n2,0,5\n3,2,2", layout="wide", header_row=0, **WEIGHTED)
    assert found["matching"] == [[0, 1, 1], [1, 0, 2], [2, 2, 2]]


def test_a_list_of_a_side_goes_by_label_and_not_by_position():
    assert edges_in(WIDE, left="Zoë,Cy,Ann", right="Tue,Mon", **WEIGHTED) == COSTS
    assert '"Zoë" is not in left' in refused(WIDE, left="Ann,Bo").detail


def test_read_as_says_what_was_understood():
    table = "Costs\n\nid;worker;shift;cost\n1;Ann;Mon;1,5\n2;Bo;Mon;\n;Total;;1,5\n"
    found = answer(table, left_column="Worker", right_column="shift", totals="ignore", **WEIGHTED)
    assert found["read_as"] == {
        **{"format": "csv", "layout": "long", "sheet": None, "encoding": "utf-8"},
        **{"delimiter": ";", "decimal": ",", "header_row": 3, "skipped_rows": [1, 6], "bounds": []},
        "columns": {
            **{"left": "worker", "right": "shift", "weight": "cost"},
            **{"choices": [], "ignored": ["id"]},
        },
        "counts": {"left": 2, "right": 1, "edges": 1},
        "graph": None,
        "tables": None,
        "summary": 'Each row pairs "worker" (left) with "shift" (right), with the weight under '
        '"cost". Left out: "id", row 1 ("Costs") and row 6 ("Total").',
        "options": {
            **{"layout": "long", "delimiter": ";", "decimal": "comma"},
            "column_roles": {"id": "ignore", "worker": "left", "shift": "right", "cost": "weight"},
            "row_roles": {"1": "ignore", "3": "heading", "4:": "edges", "Total": "ignore"},
        },
    }


@pytest.mark.parametrize(
    ("table", "options", "status", "words"),
    [
        ("", {}, 400, "empty"),
        ('person,shift\nAnn,"Mon\nBo,Tue\n', {}, 400, "CSV is broken: the quote that opens B2"),
        ('person,shift\nAnn,"Mon\nBo,"Tue"\n', {}, 400, "B2"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\x02", {}, 400, "not text"),
        (b"\x1f\x8b\x08\0", {}, 400, "gzip"),
        ("Name,Mon,Tue\n", {}, 422, "no rows"),
        ("Name,Mon,Mon,Tue\nAnn,1,2,3", {}, 422, "in B1 is repeated in C1"),
        (LONG + "Ann,Mon,5", WEIGHTED, 422, "C5: This edge is repeated, with another weight at C2"),
        (LONG + "#REF!,Mon,5", {}, 422, "A5"),
        (LONG + "Bo,Mon,1e999", WEIGHTED, 422, "C5"),
        ("Name,Mon,Tue\nAnn,$1,€2", WEIGHTED, 422, "currencies"),
        (WIDE, {"decimal": "comma"}, 422, "C2"),
        (WIDE, {"left_column": "Nmae"}, 422, '"Name", "Mon", "Tue"'),
        (WIDE, {"layuot": "wide"}, 422, 'Did you mean "layout"'),
        (WIDE, {"encoding": "rot13", "values": "{"}, 422, "option values is not valid JSON"),
        ("person,shift\nAnn,Mon", WEIGHTED, 422, "needs weights"),
        (WIDE, {"limits": Limits(max_edges=3)}, 413, "MAX_EDGES"),
        (LONG, {"limits": Limits(max_edges=2)}, 413, "MAX_EDGES"),
        (LONG, {"limits": Limits(max_vertices=3)}, 413, "MAX_VERTICES"),
        (WIDE, {"limits": Limits(max_label_length=2)}, 413, "A2"),
        ("," * 100_000 + "1", {}, 413, "columns"),
        ("1," * 20_000, {"limits": Limits(max_edges=10)}, 413, "more cells"),
        (
            gzip.compress(b"," * 9999, mtime=0),
            {"limits": Limits(max_body_bytes=999)},
            413,
            "BODY_BYTES",
        ),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_refusal_names_its_cause(table, options, status, words):
    error = refused(table, **options)
    assert (error.status, words in error.detail) == (status, True), error.detail


def test_a_table_at_its_limit_is_read():
    assert answer(WIDE, limits=Limits(max_edges=4, max_vertices=4))["size"] == 2
    assert answer(LONG, limits=Limits(max_edges=3, max_vertices=4))["size"] == 2


def test_a_long_table_of_numbers_without_headings_starts_with_its_left_labels():
    table, solve = "1,2,3,4\n5,6,7,8\n9,10,11,12\n", {"route": "solve", "header_row": 0}
    matching = answer(table, **solve, weight_column="C")["matching"]
    assert matching == [["1", "2"], ["5", "6"], ["9", "10"]]
    for options in {"layout": "long"}, {"right_column": "B"}:
        assert refused(table, **solve, **options).doubt.option == "weight_column"
