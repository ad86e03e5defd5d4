"""Bounds, groups, pins and earlier answers that come in tables."""

import json

import pytest

from hallmatch.core.limits import Limits
from tests.support.files import answer, as_xlsx, refused

ROTA = """Name,Sat am,Sat pm,Sun,max
Ann,x,x,x,3
Bo,x,x,,
min,1,1,1,
max,unlimited,2,,
group,Sat,sat,,
"""
FREE = "person,shift\nAnn,Mon\nAnn,Tue\nBo,Mon\n7,Mon\n"


def allocate(table, **options):
    blanks = {"left_max": 1, "right_max": 1}
    return answer(table, route="allocation", blanks=blanks, **options)


def test_a_table_with_bounds_is_the_request_with_those_fields():
    request = {
        "adjacency": {"Ann": ["Sat am", "Sat pm", "Sun"], "Bo": ["Sat am", "Sat pm"]},
        "left_max": {"Ann": 3},
        "right_min": 1,
        "right_max": {"Sat am": "unlimited", "Sat pm": 2},
        "right_groups": {"Sat": {"members": ["Sat am", "Sat pm"], "max_each": 1}},
    }
    found, expected = allocate(ROTA), allocate(json.dumps(request))
    assert found.pop("read_as")["format"] == "csv"
    assert expected.pop("read_as")["format"] == "json"
    assert (found, found["size"]) == (expected, 3)


def test_options_beside_a_tables_bounds():
    ungrouped = ROTA.rpartition("group")[0]
    assert dict(allocate(ungrouped, left_max=2)["loads"]["left"]) == {"Ann": 3, "Bo": 2}
    assert dict(allocate(ungrouped, left_max={"Ann": 1})["loads"]["left"]) == {"Ann": 1, "Bo": 1}
    replaced = allocate(ROTA.replace("unlimited,2,,", "unlimited,2,2,"), right_min=2)
    assert (replaced["unmet"], replaced["warnings"][0]["code"]) == (3, "bounds_replaced")


def test_a_merged_cell_groups_all_its_columns():
    rows = [["Name", "am", "pm", "max"], ["Ann", "x", "x", 2], ["group", "Sat"]]
    assert allocate(as_xlsx(rows))["size"] == 2
    assert allocate(as_xlsx(rows, lambda sheet: sheet.merge_cells("B3:C3")))["size"] == 1


def test_tables_of_the_sides():
    shifts = b"Shift;Min\nMon;2\nTue;1\nWed;1\n"
    found = allocate(FREE, left=as_xlsx([["Name", "max"], ["Ann", 2], [7, 0]]), right=shifts)
    assert dict(found["loads"]["right"]) == {"Mon": 2, "Tue": 1, "Wed": 0}
    assert (found["unmet"], found["warnings"]) == (1, [])
    assert answer(FREE, left=b"Name\nCy\nAnn\nBo\n7\n")["stats"]["left"] == 4
    assert refused(FREE, right=shifts).errors[0].pointer == "/right/B1"


def test_a_side_that_spells_a_label_another_way():
    assert refused(FREE, route="allocation", left=b"name,max\nann,2").doubt.option == "labels"
    merged = allocate(FREE, left=b"name,max\nann,2", right_max=3, labels="merge")
    assert merged["size"] == 4
    assert '"Anne" in A2' in refused(FREE, route="allocation", left=b"name,max\nAnne,2").detail


@pytest.mark.parametrize("bound", ["-1", "many", "#N/A"])
def test_a_bound_that_is_no_amount_is_refused_by_its_cell(bound):
    assert "E2" in refused(ROTA.replace("x,3", f"x,{bound}"), route="allocation").detail


@pytest.mark.parametrize(
    "pairs",
    [
        [[7, "Mon"]],
        b'{"allocation": [["7", "Mon", 1]], "size": 1}',
        b'{"matching": [["7", "Mon", 4.5]]}',
        b"left,right,amount,status,note\n7,Mon,1,matched,\nBo,,,unmatched,\n",
    ],
)
def test_planning_again_from_earlier_pairs(pairs):
    assert ["7", "Mon", 1] in allocate(FREE, pinned=pairs)["allocation"]
    again = allocate(FREE, previous=pairs, goals="most,keep")
    assert again["changes"] == {"added": [["Ann", "Tue", 1]], "removed": []}


def test_an_answer_that_would_spell_long_labels_for_every_cell_is_too_large():
    labels = [f"{number:x>1000}" for number in range(200)]
    table = "\n".join([",".join(["Name", *labels]), *(label + ",1" * 200 for label in labels)])
    options = {"route": "allocation", "limits": Limits(max_body_bytes=1 << 20)}
    assert answer(table, **options)["size"] == 200
    assert refused(table, left_max=200, right_max=200, **options).status == 413


def test_echo_gives_back_what_was_read():
    assert allocate(ROTA, echo=True)["read_as"]["graph"] == {
        **{"left": ["Ann", "Bo"], "right": ["Sat am", "Sat pm", "Sun"]},
        "edges": [[who, shift] for who in ("Ann", "Bo") for shift in ("Sat am", "Sat pm", "Sun")][
            :5
        ],
        **{"left_min": [0, 0], "left_max": [3, 1]},
        **{"right_min": [1, 1, 1], "right_max": ["unlimited", 2, 1]},
    }
    for count, edges in (1, [[0, 0, 1.5]]), (20_001, None):
        request = json.dumps({"matrix": [[1.5] * count], "objective": "min"})
        graph = answer(request, route="weighted-matching", echo=True)["read_as"]["graph"]
        assert (graph and graph["edges"]) == edges
