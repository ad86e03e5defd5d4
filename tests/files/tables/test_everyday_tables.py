"""Kinds of table that people keep, each of which needs a question to be read as it is meant."""

import pytest

from tests.support.files import WEIGHTED, answer
from tests.support.owner import reading_doubts, settle

ALLOCATE = {"route": "allocation", "echo": True}
RANKS = {**WEIGHTED, "echo": True}
BITS = "wer,was,kann\nAnn,Bar,1\nAnn,Tor,0\nBo,Bar,0\nBo,Tor,1"
WISHES = "Nimi,Toive 1,Toive 2\nAnn,Art,Law\nBo,Law,Gym\nCy,Gym,Art\nDi,Art,Gym\nEd,{},"


def pairs(reply):
    return {tuple(edge[:2]) for edge in reply["read_as"]["graph"]["edges"]}


def rights(reply):
    return set(reply["read_as"]["graph"]["right"])


def test_ones_and_zeros_in_a_long_table_may_say_yes_and_no():
    assert settle(BITS, lambda reply: pairs(reply) == {("Ann", "Bar"), ("Bo", "Tor")}, ALLOCATE)
    assert not reading_doubts(answer(BITS, **WEIGHTED))
    assert not reading_doubts(answer(BITS, no_edge=[0]))


def test_a_word_that_is_never_beside_another_choice_may_mean_none():
    table = WISHES.format("sama")
    assert settle(table, lambda reply: rights(reply) == {"Art", "Law", "Gym"}, RANKS)
    assert settle(table, lambda reply: "sama" in rights(reply), RANKS)
    assert not reading_doubts(answer(WISHES.format("Law"), **RANKS))


@pytest.mark.parametrize(("table", "options"), [(BITS, ALLOCATE), (WISHES.format("sama"), RANKS)])
def test_what_a_cell_was_assumed_to_mean_is_pinned(table, options):
    first = answer(table, **options)
    again = answer(table, **options, **first["read_as"]["options"], strict=True)
    assert reading_doubts(first)
    assert pairs(again) == pairs(first)


@pytest.mark.parametrize("row", ["{0},{1},{2},{3}", "{0},{2},{3},{1}"])
def test_numbers_beside_choices_without_headings_are_no_choices(row):
    rows = [("Ann", 2, "Art", "Law"), ("Bo", 1, "Gym", "Law"), ("Cy", 2, "Gym", "Art")]
    table = "\n".join(row.format(*cells) for cells in rows)
    meant = {(name, choice) for name, _, *choices in rows for choice in choices}

    def is_meant(reply):
        return pairs(reply) == meant and reply["read_as"]["graph"]["left_max"] == [2, 1, 2]

    assert settle(table, is_meant, {**ALLOCATE, "goals": "most,min-weight"})


def test_starts_and_ends_are_no_choices_and_a_row_may_be_there_twice():
    rows = ["Ann,Ma,8:00,10:00", "Ann,Ma,10:00,12:00", "Bo,Ti,10:00,12:00", "Bo,Ti,10:00,12:00"]
    rows += ["Cy,Ti,12:00,14:00", "Di,Ma,8:00,10:00", "Ann,Ti,8:00,10:00"]
    meant = {(name, f"{day} {start}") for name, day, start, _ in (r.split(",") for r in rows)}
    table = "\n".join(["Name,Päivä,Alku,Loppu", *rows])
    assert pairs(answer(table, **ALLOCATE)) == meant


def test_many_columns_beside_a_series_are_one_question():
    table = (
        "Name,V1,V2,V3,V4,V5,Kassa,Baari,Ovi,Keittiö,Siivous\n"
        "Ann,x,,x,x,,x,,x,,x\nBo,,x,x,,x,,x,x,x,\nCy,x,x,,x,x,x,x,,x,x"
    )
    assert settle(table, lambda reply: len(rights(reply)) == 5, ALLOCATE, answers=1)
    assert settle(table, lambda reply: len(rights(reply)) == 10, ALLOCATE, answers=1)


def test_the_second_answer_settles_repeated_labels_and_lines_together():
    rows = ["Час,Анна,Борис", "9:00,да,нет", "10:00,нет,да", "9:00,да,да", "11:00,да,нет"]
    table = "\n".join([*rows, "Прочее,,"])
    lefts = ["9:00", "10:00", "9:00 (2)", "11:00"]

    def is_meant(reply):
        return reply["read_as"]["graph"]["left"] == lefts and "Анна" in rights(reply)

    assert settle(table.encode("windows-1251"), is_meant, ALLOCATE)


def test_a_last_column_of_lists_holds_choices_and_not_labels():
    table = 'Ryhmä,Keskiarvo,Toiveet\n1,7.5,"a, b, c"\n2,8.1,"c, a, b"\n3,9.4,"b, c, a"'
    assert pairs(answer(table, **RANKS)) == {(n, choice) for n in "123" for choice in "abc"}


def test_a_detail_before_a_column_of_lists_is_no_choice():
    table = 'Name,Opettaja,Ajat\nArt,Ann,"a,b"\nLaw,Bo,c\nGym,Ann,"d,e"'
    assert settle(table, lambda reply: rights(reply) == set("abcde"), ALLOCATE)


def test_a_column_within_a_series_may_have_any_numbers():
    rows = [f"P{n},{n % 2},1,{int(n % 3 == 0)}" for n in range(40)]
    assert not answer("\n".join(["Name,T1,T2,T3", *rows]))["warnings"]


@pytest.mark.parametrize("first", ["", "later"])
def test_a_word_beside_one_column_of_marks_may_be_an_answer(first):
    table = f"Name,am,pm\nAnn,x,{first}\nBo,x,maybe"
    options = ALLOCATE | {"values": {"x": 1, "maybe": 1, "later": None}}
    assert settle(table, lambda reply: rights(reply) == {"am", "pm"}, options)


def lefts(reply):
    return reply["read_as"]["graph"]["left"]


def test_a_heading_that_could_be_a_mark_is_none_if_it_never_comes_again():
    table = "koodi,vuoro,available\n1,ma,yes\n2,ma,no\n1,ti,no\n2,ti,yes"
    assert pairs(answer(table, **ALLOCATE, strict=True)) == {("1", "ma"), ("2", "ti")}


def test_a_form_that_was_sent_twice_is_still_named_by_its_senders():
    rows = ["Aho,Ann,A,B", "Aho,Bo,B,C", "Oja,Ann,C,A", "Oja,Cy,A,C", "Elo,Bo,B,A", "Aho,Ann,C,B"]
    stamped = (f"2026-01-05 10:0{n}:3{n},{row}" for n, row in enumerate(rows))
    table = "\n".join(["Aika,Suku,Etu,Toive 1,Toive 2", *stamped])
    meant = ["Aho Ann", "Aho Bo", "Oja Ann", "Oja Cy", "Elo Bo", "Aho Ann (2)"]
    assert settle(table, lambda reply: lefts(reply) == meant, RANKS)


@pytest.mark.parametrize(("seconds", "label"), [("17", "4711"), ("00", "2026-01-05 10:00:00")])
def test_ids_come_before_the_time_of_sending_but_not_before_a_planned_time(seconds, label):
    table = f"Aika,Nro,Mon,Tue\n2026-01-05 10:00:{seconds},4711,3,1\n2026-01-05 11:00:00,3022,2,5"
    assert lefts(answer(table, **RANKS))[0] == label


def test_labels_after_a_grid_of_ones_and_zeros_may_include_a_number():
    rows = [
        f"{n % 2},1,{n // 3},{1 - n % 2},{n // 3 + 1},{['ma', 'ti', 'ke'][n % 3]}" for n in range(6)
    ]
    table = "\n".join(["Ann,Bo,Cy,Di,viikko,päivä", *rows])
    meant = [f"{week} {day}" for week in (1, 2) for day in ("ma", "ti", "ke")]
    assert settle(table, lambda reply: lefts(reply) == meant and len(rights(reply)) == 4, ALLOCATE)


def test_a_margin_may_stand_where_the_labels_would():
    table = ",K1,K2,K3\nTarve,40,15,20\n20,2,3,1\n30,4,8,6\n25,5,7,9"

    def is_meant(reply):
        graph = reply["read_as"]["graph"]
        return (graph["left_max"], graph["right_min"]) == ([20, 30, 25], [40, 15, 20])

    options = ALLOCATE | {"goals": "min-weight"}
    assert settle(table, is_meant, options)
    assert reading_doubts(answer(table, **options, row_roles={"2": "right_min"}))


def test_the_titles_of_sections_are_one_question():
    people = "".join(f"\nP{{0}}x{n},yes,{'ehkä' if n == 39 else 'yes'},yes" for n in range(40))
    sections = [f"Team {n}\nWhat it does {n}{people.format(n)}" for n in range(4)]
    table = "Name,Ma,Ti,Ke\n" + "\n\n".join(sections)
    assert settle(table, lambda reply: len(lefts(reply)) == 160, ALLOCATE, {"ehkä": 1}, answers=1)


def test_a_row_of_one_usual_answer_is_a_vertex():
    rows = [",".join([f"P{n}", *(str((n * k) % 3 and 3) for k in range(20))]) for n in (1, 2, 4, 5)]
    table = "\n".join([",".join(["Name", *(f"T{k}" for k in range(20))]), *rows, "P6" + ",3" * 20])
    assert answer(table)["warnings"] == []


def test_the_time_of_sending_does_not_tell_two_answers_of_one_person_apart():
    rows = ["10:00:17,Ann,x,", "10:02:41,Bo,x,x", "11:30:05,Ann,,x"]
    table = "\n".join(["Aika,Nimi,Mon,Tue", *(f"2026-01-05 {row}" for row in rows)])
    assert settle(table, lambda reply: lefts(reply) == ["Ann", "Bo"], ALLOCATE)


def test_words_under_a_heading_of_weights_may_be_part_of_a_label():
    table = (
        "Name,Date,Time,Available\nAnn,5.1.,ap,No\nAnn,5.1.,ip,Yes\nBo,5.1.,ap,Yes\nAnn,6.1.,ip,No"
    )
    assert pairs(answer(table, **ALLOCATE)) == {("Ann", "5.1. ip"), ("Bo", "5.1. ap")}


def test_numbered_rows_may_count_beyond_nine():
    rows = [f"{n},{n * 7 % 5 + 2},{n * 3 % 7 + 1},{n * 5 % 6 + 1}" for n in range(1, 12)]
    assert answer("\n".join(["Firma,A1,A2,A3", *rows]), **WEIGHTED)["warnings"] == []
