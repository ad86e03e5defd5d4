"""Days and hours in the labels of shifts."""

import pytest

from hallmatch.core.limits import Limits
from tests.support.files import answer, as_xlsx, refused

ALLOCATE = {"route": "allocation", "left_max": 3}


def rota(*shifts):
    return f"Name,{','.join(shifts)}\nAnn{',x' * len(shifts)}"


OVERLAPPING = rota("Mon 1 Mar Early 07:00-15:00", "Mon 1 Mar Late 14:00-22:00")
APART = rota("Mon 1 Mar Late 14:00-22:00", "Tue 2 Mar Early 07:00-15:00")


def test_shifts_that_overlap_are_never_double_booked():
    reply = answer(OVERLAPPING, **ALLOCATE)
    assert reply["size"] == 1
    first = reply["read_as"]["times"][0]
    assert [first[n] for n in ("start", "end", "day")] == ["1 Mar 07:00", "1 Mar 15:00", "1 Mar"]
    assert answer(OVERLAPPING, **ALLOCATE, label_times="ignore")["size"] == 2


@pytest.mark.parametrize(
    "hours", ["13: 00 - 17: 00", "13 : 00 - 17", "13 - 17 : 30", "13h 30-17h", "13 h - 17 h 30"]
)
def test_hours_whose_minutes_may_stand_apart_are_asked_about(hours):
    error = refused(rota("Sun 9:00 - 13:00", f"Sun {hours}"), **ALLOCATE)
    assert "unclear" in error.doubts[0].question


def test_so_are_those_of_pairs_and_of_checkboxes():
    long = "person,shift\nAnn,Mon 9:00-12:00\nAnn,Mon 11:00-13:00"
    boxes = 'Name,Choices\nAnn,"Mon 9:00-12:00, Mon 11:00-13:00"'
    assert [answer(table, **ALLOCATE, goals="most")["size"] for table in (long, boxes)] == [1, 1]


@pytest.mark.parametrize(("rest", "size"), [(9, 2), (10, 1)])
def test_rest_follows_the_hours_of_headings(rest, size):
    assert answer(APART, **ALLOCATE, rest=rest)["size"] == size


@pytest.mark.parametrize(
    "shifts",
    [
        ["Early Mon 1 Mar", "Late Mon 1 Mar", "Early Tue 2 Mar"],
        ["Mon Early", "Mon Late", "Tue Early"],
        ["2027-03-01 am", "2027-03-01 pm", "2027-03-02 am"],
    ],
)
def test_days_alone_change_nothing_until_a_limit_for_each_is_set(shifts):
    assert answer(rota(*shifts), **ALLOCATE)["size"] == 3
    assert answer(rota(*shifts), **ALLOCATE, max_per_day=1)["size"] == 2


def test_a_merged_date_spans_its_shifts():
    rows = [
        ["Name", "1 Mar 2027", None],
        [None, "Early 7am-3pm", "Late 2pm-10pm"],
        ["Ann", "x", "x"],
    ]
    reply = answer(as_xlsx(rows, lambda sheet: sheet.merge_cells("B1:C1")), **ALLOCATE)
    assert (reply["size"], {t["day"] for t in reply["read_as"]["times"]}) == (1, {"2027-03-01"})


def test_a_date_that_could_be_two_is_asked_about_only_where_it_counts():
    table = rota("01/03/2027", "02/03/2027")
    assert answer(table, **ALLOCATE)["size"] == 2
    assert refused(table, **ALLOCATE, max_per_day=1).doubt.option == "date_order"


def test_a_shift_without_hours_among_those_that_overlap_is_asked_about():
    table = rota("Mon 9:00-12:00", "Mon 11:00-13:00", "Mon reserve")
    assert refused(table, **ALLOCATE).doubt.option == "label_times"
    assert answer(table, **ALLOCATE, label_times="use")["size"] == 2


def test_a_limit_for_each_day_needs_days():
    assert '"Gate" tells none' in refused(rota("Gate", "Bar"), **ALLOCATE, max_per_day=1).detail


def test_hours_that_headings_lack_can_be_given_by_session():
    table, hours = rota("Mon Late", "Tue Early"), {"Late": "14:00-22:00", "Early": "7am-3pm"}
    sizes = [answer(table, **ALLOCATE, hours=hours, rest=rest)["size"] for rest in (9, 10)]
    assert sizes == [2, 1]
    times = answer(rota("Sat 9:00", "Sat 14:00"), **ALLOCATE)["read_as"]["times"]
    assert [time["session"] for time in times] == ["9:00", "14:00"]
    for wrong in {"Late": "evening"}, {"Night": "22:00-07:00"}:
        assert refused(table, **ALLOCATE, hours=wrong).errors[0].pointer.startswith("/hours/")


def test_with_nouns_sentences_name_no_field():
    table, rules = rota("Mon 9:00-12:00", "Mon 11:00-13:00"), {**ALLOCATE, "right_min": 1}
    assert "(right_times)" in answer(table, **rules)["shortages"][0]["detail"]
    assert "_" not in answer(table, **rules, nouns="person,shift")["shortages"][0]["detail"]
    error = refused(table, **rules, nouns="person,shift", pinned=[["left vertex", "Mon"]])
    assert error.detail.startswith('"left vertex" is not a person')


@pytest.mark.parametrize(
    "shifts",
    [
        ("Mon 9-5", "Mon 1-4"),
        ("Mon 9-12", "Mon 12-3", "Mon 2-5"),
        ("Sat 10:00 Gate", "Sat 10:00 Bar"),
        ("Mon-Fri 09:00-17:00", "Wed 10:00-12:00"),
        ("Sat 9.30-12.30 + 14-17", "Sat 15-18"),
        ("月 9:00〜13:00", "月 12:00〜17:00"),
        ("Mon 09:00-13:00", "Teu 09:00-13:00"),
        ("Sat/Sun 9am-5pm", "Sun 10am-2pm"),
        ("Sat 9am (4 hrs)", "Sat 11am (3 hrs)"),
        ("Sat full day", "Sat AM"),
        ("Sat from 9am", "Sat until 1pm"),
        ("3月1日 9時〜13時", "3月1日 12時〜17時"),
    ],
)
def test_hours_that_cannot_be_read_are_asked_about_where_they_could_clash(shifts):
    table = rota(*shifts)
    assert "are unclear" in refused(table, **ALLOCATE).doubt.question
    assert answer(table, **ALLOCATE, label_times="ignore")["size"] == len(shifts)
    assert answer(table, route="allocation", goals="most")["size"] == 1


@pytest.mark.parametrize("shifts", [("Sat 9-12", "Sun 9-12"), ("Sat 10:00", "Sat 14:00")])
def test_hours_that_cannot_clash_need_no_question(shifts):
    assert answer(rota(*shifts), **ALLOCATE)["size"] == 2


def test_a_bound_in_hours_does_not_count_shifts_unasked():
    table = "Name,Mon 07:00-15:00,Mon 15:00-23:00,Tue 07:00-15:00,Max hours\nAnn,x,x,x,16"
    options = {"route": "allocation", "goals": "most", "column_roles": {"E": "left_max"}}
    by_hours, by_count = refused(table, **options).doubt.candidates
    assert answer(table, **options, **by_hours.options)["size"] == 2
    assert answer(table, **options, **by_count.options)["size"] == 3


def test_a_need_in_a_heading_is_asked_about():
    table = "Name,Mon (2 needed),Tue (2 needed)\nAnn,x,x\nBo,x,x"
    options = {"route": "allocation", "goals": "most", "left_max": 2}
    needed, named = refused(table, **options).doubt.candidates
    assert answer(table, **options, **needed.options)["size"] == 4
    assert answer(table, **options, **named.options)["size"] == 2


def test_a_bound_in_hours_is_asked_about_where_shifts_have_no_length():
    table = "Name,Mon Early,Mon Late,Max hours\nAnn,x,x,8"
    options = {"route": "allocation", "goals": "most", "column_roles": {"D": "left_max"}}
    (by_count,) = refused(table, **options).doubt.candidates
    kept = answer(table, **options, **by_count.options)["read_as"]["options"]
    assert answer(table, **options | kept)["size"] == 2
    assert answer(table, **options, right_sizes=8)["size"] == 1


def test_equal_hours_without_a_known_day_are_asked_about():
    table = rota("Po 9:00-13:00", "Út 9:00-13:00")
    candidates = refused(table, **ALLOCATE).doubt.candidates
    assert [answer(table, **ALLOCATE, **one.options)["size"] for one in candidates] == [1, 2]


def test_hours_that_overlap_on_days_that_are_not_known_are_asked_about():
    table = rota("Po 9:00-12:00", "Út 10:00-13:00")
    assert "all on one day" in refused(table, **ALLOCATE).doubt.question
    assert answer(rota("Early 7am-3pm", "Late 14:00-22:00"), **ALLOCATE)["size"] == 1


def test_a_month_that_is_merged_and_alone_in_its_row_spans_its_days():
    hours = ["9:00 AM - 12:00 PM", "11:00 AM - 2:00 PM"]
    rows = [[None, "March 2027"], [None, "Mon 1", "Mon 1"], [None, *hours], ["Ann", "x", "x"]]
    book = as_xlsx(rows, lambda sheet: sheet.merge_cells("B1:C1"))
    reply = answer(book, **ALLOCATE, row_roles={"1:3": "heading"})
    assert (reply["size"], {t["day"] for t in reply["read_as"]["times"]}) == (1, {"2027-03-01"})


def test_with_nouns_a_pair_is_not_shown_as_json():
    error = refused("Name,Mon,Tue\nAnn,x,", **ALLOCATE, nouns="a,b", pinned=[["Ann", "Tue"]])
    assert error.detail.startswith('"Ann" – "Tue" is pinned')


@pytest.mark.parametrize(
    ("shifts", "candidate", "most"),
    [
        (("Sat 7-3", "Sat 11-7", "Sat 3-11"), "Yes: 7-3 is 07:00-15:00, 11-7 is 11:00-19:00", 2),
        (("Sat 7-3", "Sat 11-7", "Sat 3-11"), "Yes, and whoever", 1),
        (("Sun 6pm-close", "Sun 8pm-11pm", "Mon 8pm-11pm"), "Yes, and whoever", 2),
        (("Sat all day", "Sat 9am-1pm", "Sat 1pm-5pm"), "Yes, and whoever", 2),
    ],
)
def test_unclear_hours_have_an_answer_that_keeps_them_apart(shifts, candidate, most):
    table = rota(*shifts)
    candidates = refused(table, **ALLOCATE).doubt.candidates
    (chosen,) = (one for one in candidates if one.meaning.startswith(candidate))
    assert answer(table, **ALLOCATE, **chosen.options)["size"] == most


def test_times_may_have_a_databases_offset_of_whole_hours():
    table = (
        "person,shift,starts_at,ends_at\n"
        "ann,A,2027-03-01 08:00:00+00,2027-03-01 16:00:00+00\n"
        "ann,B,2027-03-01 17:00:00+02,2027-03-01 23:00:00+02\n"
    )
    first = refused(table, **ALLOCATE, layout="long").doubts[-2]
    assert {"column_roles": {"C": "right_start"}} in [one.options for one in first.candidates]
    roles = {"A": "left", "B": "right", "C": "right_start", "D": "right_end"}
    assert answer(table, **ALLOCATE, column_roles=roles)["size"] == 1


def test_a_polls_weekdays_need_not_be_known():
    days, sessions = ("ma 16", "to 19", "fr 20"), ("13:00–21:00", "15:00–23:00")
    shifts = [f"april 2018 {day} {hours}" for day in days for hours in sessions]
    reply = answer(rota(*shifts), route="allocation", left_max=6)
    assert reply["size"] == 3
    assert [time["day"][-2:] for time in reply["read_as"]["times"][::2]] == ["16", "19", "20"]


def test_a_start_and_an_end_may_be_two_parts_of_a_label():
    table = "Name,Day,Start,End\nAnn,Monday,10:00,12:00\nAnn,Monday,11:00,13:00"
    reply = answer(table, **ALLOCATE, column_roles={"A": "left", "B:D": "right"})
    assert (reply["size"], reply["read_as"]["times"][0]["end"]) == (1, "Mon 12:00")


def test_cells_may_list_the_sessions_of_their_day():
    table = 'Name,Free? [Monday],Free? [Tuesday]\nAnn,"9AM-11AM, 10AM-1PM",10AM-1PM\nBo,9AM-11AM,'
    assert refused(table, **ALLOCATE).doubt.candidates[0].options == {"cells": "sessions"}
    reply = answer(table, **ALLOCATE, cells="sessions", echo=True)
    assert reply["read_as"]["graph"]["edges"] == [
        ["Ann", "Free? [Monday] 9AM-11AM"],
        ["Ann", "Free? [Monday] 10AM-1PM"],
        ["Ann", "Free? [Tuesday] 10AM-1PM"],
        ["Bo", "Free? [Monday] 9AM-11AM"],
    ]
    assert [time["start"] for time in reply["read_as"]["times"]] == [
        "Mon 09:00",
        "Mon 10:00",
        "Tue 09:00",
        "Tue 10:00",
    ]


def test_a_session_for_which_nobody_is_free_is_short():
    table = "Name,Sat,Sun\nAnn,Late/Early,off\nBo,late,Early\nCy,Early,Early\nmin,1,1"
    asked = refused(table, **ALLOCATE, cells="sessions").doubt
    assert [candidate.value for candidate in asked.candidates] == ["off"]
    reply = answer(table, **ALLOCATE, cells="sessions", values={"off": None})
    loads = [["Sat Early", 1], ["Sat Late", 1], ["Sun Early", 1], ["Sun Late", 0]]
    assert (reply["loads"]["right"], reply["unmet"]) == (loads, 1)


@pytest.mark.parametrize("word", ["either", "not AM", "AM & PM", "A/L", "M"])
def test_no_other_word_becomes_a_session(word):
    table = f"Name,Sat,Sun\nAnn,AM/PM,PM\nBo,AM,AM\nCy,AM,{word}"
    error = refused(table, **ALLOCATE, cells="sessions", values={word: True})
    assert f'"{word}" in C4 is no plain session' in error.detail


def test_hours_are_asked_about_only_once_someone_can_get_two_shifts():
    table = rota("M 1p - 2p", "W 1p - 2p", "T 8a - 9a", "Reserve 1")
    assert answer(table, route="allocation")["read_as"]["times"][2]["start"] == "08:00"
    assert "Are all on one day?" in refused(table, **ALLOCATE).detail


def test_to_confirm_one_row_of_headings_leaves_those_below_it_to_be_found():
    table = ",August 2020,\n,Mon 17,\n,11:00 AM – 11:30 AM,1:00 PM – 1:30 PM\nAnn,,OK\nBo,OK,OK"
    reply = answer(table, **ALLOCATE, row_roles={"1": "heading"})
    assert [time["start"] for time in reply["read_as"]["times"]] == [
        "2020-08-17 11:00",
        "2020-08-17 13:00",
    ]


def test_hours_that_include_a_session_are_no_further_session():
    table = "Name,Sat,Sun\nAnn,09:00-17:00,13:00-17:00\nBo,13:00-17:00,09:00-17:00"
    error = refused(table, **ALLOCATE, cells="sessions")
    assert error.detail.startswith('"09:00-17:00" includes "13:00-17:00"')


def test_n_beside_other_codes_may_be_the_night():
    asked = refused("Name,Mon,Tue\nAnn,D,N\nBo,N,D", **ALLOCATE).doubt
    assert [candidate.value for candidate in asked.candidates] == ["D", "N"]


def test_codes_under_short_weekdays_are_no_list_of_pairs():
    table = "Name;Mo;Di\nAnn;F/S;N\nBo;S/N;F\nCy;F;S"
    assert refused(table, **ALLOCATE).doubt.option == "cells"


def test_sessions_count_towards_the_limits():
    sessions = ",".join(f"{hour}:{minute}0" for hour in range(24) for minute in range(6))
    table = "Name" + "".join(f",Day {n}" for n in range(300)) + f'\nAnn,"{sessions}"'
    options = {**ALLOCATE, "cells": "sessions", "column_roles": {"B:": "edges"}}
    assert refused(table, **options, limits=Limits(max_body_bytes=100_000)).status == 413


def days_worked(table, **options):
    reply = answer(table, route="allocation", goals="most", **options)
    assert reply["verified"]
    return [shift for person, shift, *_ in reply["allocation"] if person == "Ann"]


@pytest.mark.parametrize(
    ("title", "shifts", "expected"),
    [
        ("Max per week", "Mon 11 Jan,Thu 14 Jan,Mon 18 Jan,Thu 21 Jan", [2, 1]),
        ("Weekly max", "Sat 9 Jan,Mon 11 Jan,Sat 16 Jan,Mon 18 Jan", [3, 2, 1]),
        ("Max a week", "Sat 9 Jan,Sun 10 Jan,Mon 11 Jan,Tue 12 Jan", [2, 1]),
        ("Max per month", "Sun 24 Jan,Sun 31 Jan,Sun 7 Feb,Sun 14 Feb", [2, 1]),
        ("Max per fortnight", "2027-03-06,2027-03-13,2027-03-20,2027-03-27", [3, 2, 1]),
        ("Max/day", "Mon am,Mon pm,Tue am,Wed am", [3, 1]),
        ("max_per_month", "2027-01-20,2027-02-01,2027-02-25,2027-03-01", [3, 2, 1]),
    ],
)
def test_a_bound_for_a_period_is_asked_about_where_there_are_several(title, shifts, expected):
    table, roles = f"Name,{title},{shifts}\nAnn,1,x,x,x,x", {"column_roles": {"B": "left_max"}}
    [doubt] = refused(table, route="allocation", **roles).doubts
    counts = [len(days_worked(table, **roles, **c.options)) for c in doubt.candidates]
    assert counts == expected


def test_a_weekly_minimum_is_met_in_each_week():
    table = "Name,Min per week,Max,Mon 11 Jan,Thu 14 Jan,Mon 18 Jan\nAnn,1,2,x,x,x\nBo,0,1,,x,x"
    reply = answer(table, route="allocation", column_roles={"B": "left_min"}, periods="calendar")
    assert ["Ann", "Mon 18 Jan"] in [pair[:2] for pair in reply["allocation"]]


def test_weekly_hours_count_the_sizes_of_shifts():
    table = "Name,Hours a week,Mon 11 Jan,Tue 12 Jan,Mon 18 Jan\nAnn,10,x,x,x"
    options = {"column_roles": {"B": "left_max"}, "right_sizes": 8, "periods": "calendar"}
    assert days_worked(table, **options)[1:] == ["Mon 18 Jan"]


@pytest.mark.parametrize(
    "shifts", ["Mon 18 Jan,Wed 20 Jan,Sun 24 Jan", "Sun,Mon,Sat", "Art,Math,Music"]
)
def test_a_weekly_bound_needs_no_question_within_one_week_or_without_days(shifts):
    table = f"Name,Max per week,{shifts}\nAnn,2,x,x,x"
    assert len(days_worked(table, column_roles={"B": "left_max"})) == 2


@pytest.mark.parametrize(
    ("bounds", "expected"), [("9,9,9", 6), ("1,9,9", 4), ("9,2,9", 4), ("1,1,9", 2), ("1,2,3", 3)]
)
def test_daily_weekly_and_whole_bounds_all_hold(bounds, expected):
    shifts = "11 Jan am,11 Jan pm,12 Jan am,25 Jan am,25 Jan pm,26 Jan am".replace(
        "Jan", "Jan 2027"
    )
    table = f"Name,Max per day,Max per week,Max shifts,{shifts}\nAnn,{bounds}{',x' * 6}"
    roles = {"column_roles": {"B:D": "left_max"}}
    [doubt] = refused(table, route="allocation", **roles).doubts
    assert len(days_worked(table, **roles, **doubt.candidates[0].options)) == expected


def test_bounds_for_two_periods_both_hold_where_there_are_no_days():
    table = "Name,Max per week,Max shifts,Art,Math,Music\nAnn,1,2,x,x,x"
    assert len(days_worked(table, column_roles={"B:C": "left_max"})) == 1


def test_a_blank_daily_maximum_is_asked_about():
    table = "Name,Max per day,Max shifts,Mon am,Mon pm,Tue am\nAnn,,3,x,x,x\nBo,1,0,x,x,x"
    options = {"column_roles": {"B:C": "left_max"}, "periods": "calendar"}
    [doubt] = refused(table, route="allocation", **options).doubts
    assert len(days_worked(table, **options, **doubt.candidates[0].options)) == 3


def test_a_weekly_bound_may_stand_in_the_table_of_a_side():
    options = {"left": b"Name,Max per week\nAnn,1", "periods": "calendar"}
    options["left_options"] = {"column_roles": {"B": "left_max"}}
    assert len(days_worked(rota("Mon 11 Jan", "Tue 12 Jan", "Mon 18 Jan"), **options)) == 2


def test_shifts_a_day_may_be_counted_within_hours_a_week():
    shifts = "Mon 1 Mar am,Mon 1 Mar pm,Tue 2 Mar am,Wed 3 Mar am,Mon 8 Mar am,Mon 8 Mar pm"
    table = f"Name,Hours per week,Shifts per day,{shifts}\nAnn,24,1{',x' * 6}"
    options = {"column_roles": {"B:C": "left_max"}, "right_sizes": 12, "periods": "calendar"}
    assert len(days_worked(table, **options)) == 3
    for titles in "Shifts per week,Hours per day", "Hours per week,Max per day":
        unclear = table.replace("Hours per week,Shifts per day", titles)
        assert "must count them too" in refused(unclear, route="allocation", **options).detail
