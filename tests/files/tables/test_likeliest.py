"""Sheets whose owner always takes the first candidate, as most people do."""

import pytest

from hallmatch.core.errors import HallmatchError
from tests.support.files import answer
from tests.support.owner import reading_doubts
from tests.support.volunteers import workbook

FORM = [
    [
        "Timestamp",
        "Name",
        "Which club would you like most?",
        "Second choice",
        "Third choice",
        "Else?",
    ],
    *(
        [f"2027-01-05 09:{n:02}:17", name, *(["Art", "Law", "Gym", "Zoo"] * 2)[n % 4 :][:3], ""]
        for n, name in enumerate(["Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"])
    ),
]
SHIFTS = """Staff,Shift,Date,Start,End,Hours,Max hours
Ann,A,2027-03-01,07:00,15:00,8,16
Ann,B,2027-03-01,14:00,22:00,8,16
Ann,C,2027-03-02,07:00,15:00,8,16
Bo,A,2027-03-01,07:00,15:00,8,12
Bo,B,2027-03-01,14:00,22:00,8,12
Bo,D,2027-03-02,12:00,16:00,4,12
Cy,C,2027-03-02,07:00,15:00,8,0
Cy,D,2027-03-02,12:00,16:00,4,0
"""


def by_first_candidates(data, **options):
    for _ in range(3):
        try:
            reply = answer(data, route="allocation", echo=True, **options)
        except HallmatchError as error:
            options |= error.doubt.candidates[0].options
        else:
            if not reading_doubts(reply):
                return reply
            options |= reading_doubts(reply)[0]["candidates"][0]["options"]
    pytest.fail(f"Still in doubt with {options}")


@pytest.mark.parametrize("roles", [{}, {"Start": "right_start", "End": "right_end"}])
def test_a_date_goes_with_the_start_and_the_end_beside_it(roles):
    reply = by_first_candidates(SHIFTS, **({"column_roles": roles} if roles else {}))
    pairs = {(left, right) for left, right, _ in reply["allocation"]}
    assert reply["read_as"]["options"]["column_roles"]["Date"] == "right_start"
    assert len(pairs) == 4
    assert pairs >= {("Ann", "C"), ("Bo", "D")}


@pytest.mark.parametrize("seconds", [":17", ":00"])
def test_a_first_choice_may_be_headed_by_a_question_and_a_later_answer_counts(seconds):
    again = ["2027-01-06 10:00:03", "Bo", "Zoo", "Gym", "Art", "changed my mind"]
    rows = [[stamp.replace(":17", seconds), *rest] for stamp, *rest in [*FORM, again]]
    reply = by_first_candidates(workbook(Form=rows), goals="rank-maximal")
    edges = reply["read_as"]["graph"]["edges"]
    assert len(edges) == 24
    assert [edge[1:] for edge in edges if edge[0] == "Bo"] == [["Zoo", 1], ["Gym", 2], ["Art", 3]]


def test_two_columns_that_could_both_be_the_places_are_not_settled_with_the_sheet():
    clubs = [["Club", "Zaal", "Stoelen"], ["Art", 1, 6], ["Law", 12, 5], ["Gym", 7, 2]]
    with pytest.raises(HallmatchError) as caught:
        answer(workbook(Form=FORM, Clubs=clubs), route="allocation")
    assert caught.value.doubt.candidates[0].options["right_options"] == {"sheet": "Clubs"}


def test_a_title_may_say_that_a_mark_means_no():
    table = "Put an X where you can't,,,\nName,Mon,Tue,Wed\nAnn,X,X,\nBo,,X,X\nCy,X,,X\n"
    edges = by_first_candidates(table)["read_as"]["graph"]["edges"]
    assert sorted(edge[:2] for edge in edges) == [["Ann", "Wed"], ["Bo", "Mon"], ["Cy", "Tue"]]


@pytest.mark.parametrize(
    "shifts",
    [
        "Fri 17:00,Sat 10:00,Sat 12:00,Sat 15:00,Sun 10:00",
        "Sa früh,Sa Mittag,Sa spät,So früh,So spät",
    ],
)
def test_a_day_with_fewer_shifts_breaks_no_series(shifts):
    table = f"Name,{shifts}\nAnn,x,,x,x,\nBo,,x,x,,x\nCy,x,x,,x,x\n"
    assert answer(table, route="allocation")["warnings"] == []
