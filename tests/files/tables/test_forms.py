"""Exports of Google Forms, Microsoft Forms and Doodle."""

import pytest

from tests.support.files import WEIGHTED, answer, edges_in, refused

GOOGLE = """Timestamp,Email Address,First name,Last name,1st choice,2nd choice
{},ann@example.org,Ann,Lee,Art,Law
{},bo@example.org,Bo,Roy,Law,Gym
{},ANN@example.org,Annie,Lee,Gym,Art
{},other@example.org,Bo,Roy,Art,Gym
"""
MICROSOFT = """ID,Start time,Completion time,Email,Name,Your name,Sat am,Sat pm
1,1/13/27 9:00:10,1/13/27 9:02:11,anonymous,,Ann Lee,Yes,No
2,1/14/27 9:00:10,1/14/27 9:02:11,anonymous,,Bo Roy,Yes,Yes
3,1/15/27 9:00:10,1/15/27 9:02:11,anonymous,,Ann Lee,No,Yes
"""


def first_choices(table, **options):
    return {pair for pair, rank in edges_in(table, **WEIGHTED, **options).items() if rank == 1}


@pytest.mark.parametrize(
    "stamp", ["2027-03-{} 09:00:00", "{}/03/2027 09:00:00", "2027/03/{} 9:00:00 AM GMT+1"]
)
def test_the_latest_row_of_an_address_counts_and_namesakes_differ(stamp):
    table = GOOGLE.format(*map(stamp.format, [20, 11, 12, 13]))
    meant = {("Ann Lee", "Art"), ("Bo Roy", "Law"), ("Bo Roy (2)", "Art")}
    assert first_choices(table) == meant
    read_as = answer(table, **WEIGHTED)["read_as"]
    assert "Replaced by a later answer: row 4" in read_as["summary"]
    later = GOOGLE.format(*map(stamp.format, [20, 11, 22, 13]))
    assert ("Annie Lee", "Gym") in first_choices(later, **read_as["options"])


def test_the_order_of_day_and_month_is_asked_about_if_it_decides():
    table = GOOGLE.format(*(f"{day}/2027 09:00:00" for day in ["1/2", "1/1", "2/1", "1/1"]))
    assert refused(table, **WEIGHTED).doubt.option == "date_order"
    assert ("Ann Lee", "Art") in first_choices(table, date_order="day-first")


def test_one_address_with_unrelated_names_is_asked_about():
    table = GOOGLE.format(*["2027-03-01 09:00:00"] * 4).replace("Annie,Lee", "Cy,Fox")
    assert refused(table, **WEIGHTED).doubt.option == "repeated_labels"
    assert len(first_choices(table, repeated_labels="number")) == 4


def test_a_name_that_comes_again_without_an_address_is_asked_about():
    latest = refused(MICROSOFT).doubt.candidates[0].options
    meant = {("Bo Roy", "Sat am"), ("Bo Roy", "Sat pm"), ("Ann Lee", "Sat pm")}
    assert set(edges_in(MICROSOFT, **latest)) == meant


def test_ticked_dates_keep_their_commas():
    table = """Timestamp,Your name,Which shifts can you do?
1/2/2027 10:00:00,Ann,"Sat, 9 Jan, Sun, 10 Jan"
1/2/2027 10:05:00,Bo,"Sat, 9 Jan"
"""
    meant = {("Ann", "Sat, 9 Jan"), ("Ann", "Sun, 10 Jan"), ("Bo", "Sat, 9 Jan")}
    assert set(edges_in(table, layout="choices")) == meant


@pytest.mark.parametrize("headings", ["Erstwunsch,Zweitwunsch,Auf keinen Fall", "A,B,Avoid"])
def test_what_is_not_wanted_does_not_become_a_choice(headings):
    table = f"Name,{headings}\nAnn,Art,Law,Gym\nBo,Law,Gym,Art\nCy,Gym,Art,Law"
    doubt = refused(table, layout="choices").doubt
    assert doubt.candidates[0].options == {"column_roles": {"D": "ignore"}}


def test_a_last_choice_comes_last():
    table = "Name,1st choice,2nd choice,Last choice\nAnn,Art,Law,Gym"
    assert edges_in(table, **WEIGHTED)["Ann", "Gym"] == 3


@pytest.mark.parametrize(
    ("table", "cell"),
    [
        ("Name,1st choice,2nd choice\nAnn,Chemistry,Law\nBo,Chemsitry,\nCy,Chemistry,", "B3"),
        ("Name,Available\nAnn,Mon-Wed\nBo,Mon\nCy,Wed", "B2"),
        ("Name,Available\nAnn,Wed\nBo,Mon\nCy,Tue and Thu", "B4"),
    ],
)
def test_a_slip_or_a_run_of_days_does_not_become_a_vertex_unasked(table, cell):
    error = refused(table)
    assert (error.doubt.option, error.errors[0].pointer) == ("labels", f"/graph/{cell}")
    assert answer(table, labels="exact")["size"] == 3


def test_all_words_that_may_be_no_choice_are_asked_about_at_once():
    table = "Name,1st choice,2nd choice\nAnn,Art,No preference\nBo,Law,any"
    assert [c.value for c in refused(table).doubt.candidates] == ["No preference", "any"]


@pytest.mark.parametrize(
    "aim", [{**WEIGHTED, "objective": "max"}, {"route": "allocation", "goals": "most,max-weight"}]
)
def test_the_most_weight_is_no_aim_for_choices(aim):
    table = "Name,1st choice,2nd choice\nAnn,Art,Law\nBo,Law,Art"
    assert "last choices" in refused(table, **aim).detail


def test_pieces_that_only_come_together_are_asked_about():
    table = 'Name,Choices\nAnn,"Bar, upstairs, Gate"\nBo,"Bar, upstairs"\nCy,Gate'
    (several,) = refused(table).doubt.candidates
    assert ("Bo", "upstairs") in edges_in(table, **several.options)


@pytest.mark.parametrize(
    ("meant", "slip", "is_asked"),
    [
        *(("Art", "Atr", True), ("Math", "Mth", True), ("Football", "Foot ball", True)),
        *(("Lab A", "Lab B", False), ("Tue", "Thu", False), ("Coding", "Cooking", False)),
    ],
)
def test_a_slip_is_noticed_in_a_short_word_and_among_many_labels(meant, slip, is_asked):
    others = [f"Room {number}" for number in range(300)]
    chosen = [*others, meant, meant, slip]
    table = "Name,1st choice\n" + "\n".join(f"P{n},{one}" for n, one in enumerate(chosen))
    if is_asked:
        assert refused(table, layout="choices").errors[0].pointer == "/graph/B304"
    else:
        assert answer(table, layout="choices")["size"] == 302


@pytest.mark.parametrize(
    ("table", "layout"),
    [
        ("Name,Which days can you NOT do?\nAnn,Mon;Tue;\nBo,Wed;\nCy,", "choices"),
        ("Name,Unavailable\nAnn,Mon\nAnn,Tue\nBo,Wed\nCy,", "long"),
    ],
)
def test_a_list_of_what_is_not_possible_gives_all_other_pairs(table, layout):
    options = {"layout": layout, "right": b"Day\nMon\nTue\nWed\nThu"}
    cannot = refused(table, **options).doubt.candidates[0].options
    free = {"Ann": "Wed Thu", "Bo": "Mon Tue Thu", "Cy": "Mon Tue Wed Thu"}
    meant = {(who, day) for who, days in free.items() for day in days.split()}
    assert set(edges_in(table, **options, **cannot)) == meant


@pytest.mark.parametrize("route", [WEIGHTED, {"route": "stable-matching", "seed": 1}])
def test_what_is_not_possible_is_never_ranked_unasked(route):
    table = "Name,Cannot do\nAnn,Mon;Tue\nBo,Tue;Wed"
    assert refused(table, **route, layout="choices").doubt.option == "marks"
    assert "no weights or ranks" in refused(table, **route, layout="choices", marks="cannot").detail
