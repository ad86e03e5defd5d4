"""Tables as people keep them: what is read, and what is asked about."""

import gzip

import pytest

from hallmatch.core.limits import Limits
from tests.support.files import WEIGHTED, answer, edges_in, graph_in, refused

COSTS = {("Ann", "Mon"): 4, ("Ann", "Tue"): 1.5, ("Zoë", "Mon"): 2}
WIDE = "Name,Mon,Tue\nAnn,4,1.5\nZoë,2,\n"
LONG = "worker,shift,cost\nAnn,Mon,4\nAnn,Tue,1.5\nZoë,Mon,2\n"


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
    ("table", "options", "words"),
    [
        ("Name,Mon,Tue\nAnn,Prefer,Prefer\nBo,Maybe,no", {}, ["Prefer", "Maybe"]),
        ("Name,Mon,Tue\nAnn,Prefer,OK\nBo,OK,No", {}, ["Prefer"]),
        ("Name,Mon,Tue\nAnn,4,x\nBo,2,3", {}, ["x"]),
        ("Name,Mon,Tue\nAnn,✓,x\nBo,,✓", {}, ["x"]),
        ("Name,Mon,Tue\nAnn,4,yes\nBo,2,10²\nCy,1,3\nDi,5,2\nEd,2,2", WEIGHTED, ["yes", "10²"]),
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
    stated = {"column_roles": {"B:": "edges"}, "row_roles": {"2:": "edges"}}
    found = edges_in(table, values=values, no_edge="x,1", **stated, **WEIGHTED)
    assert found == {("Ann", "Mon"): 0.5, ("Ann", "Tue"): 9, ("Ann", "Wed"): 7}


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


def test_a_matrix_without_labels_is_numbered():
    found = answer("4,1,3\n2,0,5\n3,2,2", layout="wide", header_row=0, **WEIGHTED)
    assert found["matching"] == [[0, 1, 1], [1, 0, 2], [2, 2, 2]]


def test_a_list_of_a_side_goes_by_label_and_not_by_position():
    assert edges_in(WIDE, left="Zoë,Cy,Ann", right="Tue,Mon", **WEIGHTED) == COSTS
    assert '"Zoë" is not in left' in refused(WIDE, left="Ann,Bo").detail


@pytest.mark.parametrize(
    ("table", "options", "status", "words"),
    [
        ("", {}, 400, "empty"),
        ('person,shift\nAnn,"Mon\nBo,Tue\n', {}, 400, "CSV is broken: the quote that opens B2"),
        ('person,shift\nAnn,"Mon\nBo,"Tue"\n', {}, 400, "B2"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\x02", {}, 400, "a spreadsheet is needed"),
        (b"\x1f\x8b\x08\0", {}, 400, "gzip"),
        ("Name,Mon,Tue\n", {}, 422, "no rows"),
        ("Name,Mon,Mon,Tue\nAnn,1,2,3", {}, 422, "in B1 comes again in C1"),
        (LONG + "Ann,Mon,5", WEIGHTED, 422, '"Ann" and "Mon" has both "4" in C2 and "5" in C5'),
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


@pytest.mark.parametrize(
    ("table", "edges"),
    [
        ("worker,task,cost\n1.500,0070,925114", {("1.500", "0070"): 925114}),
        ("worker,task\n1.500,0070", {("1.500", "0070"): True}),
        ("cost,shift,person\n3,Mon,Ann\n4,Tue,Bo", {("Ann", "Mon"): 3, ("Bo", "Tue"): 4}),
    ],
)
def test_headings_settle_a_list_of_pairs(table, edges):
    assert edges_in(table, **(WEIGHTED if "cost" in table else {})) == edges


@pytest.mark.parametrize("row", ["1.500,0070,925114", "7,1.5,925114", "Ann,1.5,925114"])
def test_numbers_that_are_headed_as_labels_are_not_taken_for_a_grid(row):
    assert refused(f"worker,task,effort\n{row}", **WEIGHTED).doubt.option == "layout"


def test_labels_after_the_weight_are_asked_about_unless_one_names_people():
    table = "cost,Dienst,Leute\n3,Mon,Ann\n4,Tue,Bo\n5,Mon,Bo"
    assert refused(table, **WEIGHTED).doubt.lines == ["B"]
    assert edges_in(table, column_roles={"B": "right"}, **WEIGHTED)["Ann", "Mon"] == 3
    assert edges_in(table, column_roles={"B": "left"}, **WEIGHTED)["Mon", "Ann"] == 3


def test_choices_without_anyone_who_chooses_are_refused():
    assert "role left" in refused("1st choice\nArt\nLaw").detail


def test_costs_may_differ_by_column_but_not_by_far():
    table = "Driver,Leeds,York,Hull\nAnn,10,20,{}\nBo,12,25,{}\nCy,11,22,{}"
    assert answer(table.format(30, 35, 36), **WEIGHTED)["total"] == 64
    doubts = refused(table.format(300, 350, 360), **WEIGHTED).doubts
    assert ["D"] in [doubt.lines for doubt in doubts]
