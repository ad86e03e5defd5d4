"""Rotas with a block for each week, whose headings come again lower down."""

import pytest

from tests.support.files import answer, edges_in, refused
from tests.support.owner import reading_doubts, settle

ALLOCATE = {"route": "allocation", "echo": True}


def weeks(first, second, between="", below=""):
    return f"{first}\nAnn,x,\nBo,x,x\n{below}{between}{second}\nBo,,x\nAnn,x,x\nCy,x,\n{below}"


def meant(a, b, c, d):
    return {("Ann", a), ("Bo", a), ("Bo", b), ("Bo", d), ("Ann", c), ("Ann", d), ("Cy", c)}


def pairs(reply):
    return {tuple(edge[:2]) for edge in reply["read_as"]["graph"]["edges"]}


@pytest.mark.parametrize("between", ["", "\n"])
@pytest.mark.parametrize(
    ("first", "second", "labels"),
    [
        ("Nimi,5.1.,6.1.", "Nimi,12.1.,13.1.", "5.1.|6.1.|12.1.|13.1."),
        ("Week 1,Sat 3,Sun 4", "Week 2,Sat 10,Sun 11", "Sat 3|Sun 4|Sat 10|Sun 11"),
        (",3,4", ",10,11", "3|4|10|11"),
        ("May\nName,Sat 3,Sun 4", "June\nName,Sat 7,Sun 8", "Sat 3|Sun 4|Sat 7|Sun 8"),
    ],
)
def test_each_block_has_its_own_headings(first, second, labels, between):
    table = weeks(first, second, between)
    reply = answer(table, **ALLOCATE)
    assert pairs(reply) == meant(*labels.split("|"))
    (doubt,) = reading_doubts(reply)
    for options in doubt["candidates"][0]["options"], reply["read_as"]["options"]:
        assert pairs(answer(table, **ALLOCATE, **options, strict=True)) == pairs(reply)
    assert len(edges_in(table, **doubt["candidates"][1]["options"])) == 3


def test_blocks_with_the_same_headings_are_numbered():
    table, edges = weeks(*["Name,Sat,Sun"] * 2), meant("Sat", "Sun", "Sat (2)", "Sun (2)")
    assert settle(table, lambda reply: pairs(reply) == edges, ALLOCATE)


def test_a_row_of_bounds_in_each_block_is_one_question():
    table = weeks("Name,Sat 3,Sun 4", "Name,Sat 10,Sun 11", below="Tarve,{},{}\n").format(
        2, 1, 3, 2
    )

    def is_meant(reply):
        return reply["read_as"]["graph"]["right_min"] == [2, 1, 3, 2]

    assert settle(table, is_meant, ALLOCATE)


def test_many_blocks_of_which_the_last_is_narrower():
    people = "".join(f"\nP{n},x,x" for n in range(70))
    table = "".join(f"Name,Sat {n},Sun {n}{people}\n" for n in range(5)) + "Name,Sat 5\nP1,x"
    assert len(edges_in(table)) == 5 * 140 + 1
    assert '"x" in C357 has no heading' in str(refused(table + ",x"))


def test_only_the_blanks_within_a_block_get_a_meaning():
    table = weeks("Name,Sat 3,Sun 4", "Name,Sat 10,Sun 11")
    found = set(edges_in(table, values={"x": None, "": 1}))
    assert found == {("Ann", "Sun 4"), ("Bo", "Sat 10"), ("Cy", "Sun 11")}


def test_a_label_that_is_twice_in_one_block_is_asked_about():
    error = refused(weeks("Name,Sat 3,Sun 4", "Name,Sat 10,Sun 11") + "Cy,,x")
    assert '"Cy" in A7 is repeated in A8' in error.detail


def test_a_block_may_have_several_rows_of_headings():
    block = "Name,Sat {0},,Sun {0},\n,am,pm,am,pm\nAnn,x,,,x\nBo,,x,,\n"
    found = set(edges_in("\n".join(map(block.format, [1, 2]))))
    shifts = [("Ann", "Sat {} am"), ("Ann", "Sun {} pm"), ("Bo", "Sat {} pm")]
    assert found == {(name, shift.format(week)) for name, shift in shifts for week in (1, 2)}
