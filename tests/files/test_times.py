"""Days, starts and ends, as people write them in headings and in cells."""

import random
from contextlib import suppress
from datetime import datetime, time, timedelta

import pytest

from hallmatch.core.errors import InvalidRequestError
from hallmatch.files.sheet import Sheet
from hallmatch.files.times import is_time, read_cells, read_headings


def from_headings(*rows, **options):
    parts = {}
    for column, own in enumerate(zip(*(row.split("|") for row in rows), strict=True)):
        label = " ".join(own)
        parts[f"{label} ({column})" if label in parts else label] = own
    labels = {label: (0, column) for column, label in enumerate(parts)}
    return read_headings(labels, parts=parts, **options)


def from_cells(*rows, labels="abcdef", **options):
    """The last cell of a row is its end."""
    last, lines = len(rows[0]) - 1, list(enumerate(labels[: len(rows)]))
    starts = {label: [(row, column) for column in range(last)] for row, label in lines}
    ends = {label: [(row, last)] for row, label in lines}
    return read_cells(Sheet.of("right", rows), starts, ends, **options)


def understood(times):
    assert times.ambiguities == []
    return "|".join(" to ".join(s.shown) if s.shown else s.day or "" for s in times.shifts)


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        ("Mon 1 Mar Early 07:00-15:00", "1 Mar 07:00 to 1 Mar 15:00"),
        ("Mon 1 Mar Night 23:00–07:00", "1 Mar 23:00 to 2 Mar 07:00"),
        ("Early Mon 1 Mar|Late Tue 2nd March", "1 Mar|2 Mar"),
        ("Mon Early|Mon Late|Tue Early", "Mon|Mon|Tue"),
        ("mon_am|mon_pm|tue_am", "Mon|Mon|Tue"),
        ("Sat, March 6, 2027 1-3pm", "2027-03-06 13:00 to 2027-03-06 15:00"),
        ("Sat 11-3pm|Sat 7pm-1", "Sat 11:00 to Sat 15:00|Sat 19:00 to Sun 01:00"),
        ("Early 0600-1400|Night 2200-0600", "06:00 to 14:00|22:00 to next day 06:00"),
        ("Mo 8.00-16.30|Di 16.00 bis 24.00", "Mon 08:00 to Mon 16:30|Tue 16:00 to Wed 00:00"),
        ("Mon 7-15|Mon 15-23", "Mon 07:00 to Mon 15:00|Mon 15:00 to Mon 23:00"),
        ("Sun 19 May : 13 : 00 - 17 :00", "19 May 13:00 to 19 May 17:00"),
        ("lundi 9 h 30 à 13 h 00", "Mon 09:30 to Mon 13:00"),
        ("1 Mar Shift 2: 15:00-23:00", "1 Mar 15:00 to 1 Mar 23:00"),
        ("1 Mar Shift 2: 10am-2pm", "1 Mar 10:00 to 1 Mar 14:00"),
        ("Mon 1 Mar 7-15", "1 Mar 07:00 to 1 Mar 15:00"),
        ("Mon 1 Mar 2000-0800", "1 Mar 20:00 to 2 Mar 08:00"),
        ("lun. 1 mars 8h-12h30|mar. 2 mars", "1 Mar 08:00 to 1 Mar 12:30|2 Mar"),
        ("lun 1|mar 2|mié 3", "Mon|Tue|Wed"),
        ("1 de marzo de 2027|2. März 2027", "2027-03-01|2027-03-02"),
        ("2027-03-01 07:00-15:00", "2027-03-01 07:00 to 2027-03-01 15:00"),
        ("12/03/2027|13/03/2027", "2027-03-12|2027-03-13"),
        ("3/12/27|3/13/27", "2027-03-12|2027-03-13"),
        ("Mon 1/3|Tue 2/3", "1 Mar|2 Mar"),
        ("01-Mar|02-Mar", "1 Mar|2 Mar"),
        ("Sat 6|Sat 13", "Sat of week 1|Sat of week 2"),
        ("Early Sat 6|Early Sat 13", "Sat of week 1|Sat of week 2"),
        ("Jun 5 am|Jun 5 pm|Jun 6 am", "5 Jun|5 Jun|6 Jun"),
        ("24.12.|25.12.", "24 Dec|25 Dec"),
        ("Mondays 9am-1pm|Tuesdays", "Mon 09:00 to Mon 13:00|Tue"),
        ("Mon 15-03|Tue 16-03|Wed 17-03", "Mon|Tue|Wed"),
        ("Sat am|Sat pm|Sun am|Reserve", "Sat|Sat|Sun|"),
        ("Week 1 Mon|Week 2 Mon", "Mon of week 1|Mon of week 2"),
        ("Day 1 9am-5pm|Day 2", "Day 1 09:00 to Day 1 17:00|Day 2"),
        ("Mon 1-2|Mon 3-4|Tue 9:00-5:00", "Mon|Mon|Tue"),
    ],
)
def test_headings(headings, expected):
    assert understood(from_headings(headings)) == expected


@pytest.mark.parametrize(
    "headings",
    [
        "May|June|April",
        "Sam|Sun Li|Ann",
        "SAT101|MON2|MAR1",
        "Room 1/2|Room 3/4",
        "1.2.10|1.2.11",
        "Ages 5-7|Ages 13-16",
        "2019-2020|2020-2021",
        "Mon-Fri|Sat/Sun",
        "1-5 Mar|8 Mar - 12 Mar",
        "12|13",
    ],
)
def test_names_and_codes_are_no_times(headings):
    assert set(understood(from_headings(headings))) == {"|"}


def test_a_date_above_its_shifts():
    times = from_headings(
        "Mon 1 Mar|Mon 1 Mar|Tue 2 Mar", "Early 7am-3pm|Night 11pm-7am|Early 7am-3pm"
    )
    assert [shift.day for shift in times.shifts] == ["1 Mar", "1 Mar", "2 Mar"]
    assert times.shifts[1].end == times.shifts[2].start


def test_a_day_above_am_is_no_time_of_day():
    times = from_headings("Sat 6|Sat 6|Sat 13", "am|pm|am")
    assert understood(times) == "Sat of week 1|Sat of week 1|Sat of week 2"


def test_a_month_that_only_the_first_heading_tells():
    times = from_headings("March 2027|", "Mon 1|Mon 8", "9:00 AM – 10:00 AM|11:00 AM – 2:00 PM")
    assert times.shifts[1].shown == ("Mon of week 2 11:00", "Mon of week 2 14:00")


def test_a_heading_without_hours_is_unread_where_its_day_has_others_with_them():
    assert from_headings("Sat all day|Sat 9am-1pm|Sun|Mon 9am-1pm").unread == [0]


def test_a_poll_over_two_months():
    months, days = "March 2027|March 2027|April 2027", "Wed 31|Wed 31|Thu 1"
    times = from_headings(months, days, "9:00 AM – 10:00 AM|14:00 – 15:00|")
    assert understood(times) == (
        "2027-03-31 09:00 to 2027-03-31 10:00|2027-03-31 14:00 to 2027-03-31 15:00|2027-04-01"
    )


def test_the_date_of_a_week_is_not_that_of_its_days():
    assert (
        understood(from_headings("|".join(["Week of 1 March"] * 3), "Mon|Tue|Wed")) == "Mon|Tue|Wed"
    )


@pytest.mark.parametrize(
    "headings",
    [
        "31 Dec 8am-4pm|1 Jan 8am-4pm",
        "28 Feb 8am-4pm|1 Mar 8am-4pm",
        "29 Feb 8am-4pm|1 Mar 8am-4pm",
        "Sun 8am-4pm|Mon 8am-4pm",
        "Wed 31 8am-4pm|Thu 1 8am-4pm",
    ],
)
def test_days_without_a_year_follow_each_other(headings):
    first, second = (datetime.fromisoformat(s.start) for s in from_headings(headings).shifts)
    assert second - first == timedelta(days=1)


def test_day_and_month_that_could_be_swapped():
    (ambiguity,) = from_headings("03/01/2027|03/02/2027").ambiguities
    assert (ambiguity.option, ambiguity.position) == ("date_order", (0, 0))
    assert list(ambiguity.meanings) == ["month-first", "day-first"]
    assert understood(from_headings("03/01/2027", date_order="day-first")) == "2027-01-03"


def test_weekdays_that_repeat():
    headings = "Mon Early|Tue Early|Mon Late"
    (ambiguity,) = from_headings(headings).ambiguities
    assert (ambiguity.option, ambiguity.position) == ("weekdays", (0, 2))
    assert understood(from_headings(headings, weekdays="same-week")) == "Mon|Tue|Mon"
    assert from_headings(headings, weekdays="next-week").shifts[2].day == "Mon of week 2"
    assert from_headings("Sat|Sat").ambiguities
    assert from_headings("Mo 8.3.27 6:00-14:00|Mo 15.3.27 6:00-14:00").ambiguities


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (("0600", "1400"), "06:00 to 14:00"),
        ((600, 1430), "06:00 to 14:30"),
        (("8.00", "16.30"), "08:00 to 16:30"),
        ((8.3, 17), "08:30 to 17:00"),
        (("8am", "12 p.m."), "08:00 to 12:00"),
        (("16:00", "24:00"), "16:00 to next day 00:00"),
        ((time(22), timedelta(hours=30)), "22:00 to next day 06:00"),
        (("07:00", "07:00"), "07:00 to next day 07:00"),
        ((22, 6), "22:00 to next day 06:00"),
        (("7am-3pm", None), "07:00 to 15:00"),
        (("13/03/2027", "9", "17:00"), "2027-03-13 09:00 to 2027-03-13 17:00"),
        (("13.03.2027 0600", "1400"), "2027-03-13 06:00 to 2027-03-13 14:00"),
        (("2027-03-01", "2027-03-03"), "2027-03-01 00:00 to 2027-03-04 00:00"),
        ((datetime(2027, 3, 1), datetime(2027, 3, 1)), "2027-03-01 00:00 to 2027-03-02 00:00"),
        ((datetime(2027, 3, 1, 16), datetime(2027, 3, 2)), "2027-03-01 16:00 to 2027-03-02 00:00"),
        (("Sun 22:00", "Mon 06:00"), "Sun 22:00 to Mon 06:00"),
        (
            ("2027-03-01T08:00:00.000Z", "2027-03-01T09:00-05:00"),
            "2027-03-01 08:00+0000 to 2027-03-01 09:00-0500",
        ),
    ],
)
def test_cells(row, expected):
    assert understood(from_cells(row)) == expected


@pytest.mark.parametrize("row", [("06:00", "14:00"), (time(6), time(14)), (6, 14), (600, 1400)])
@pytest.mark.parametrize(
    ("labels", "days"),
    [
        (["2027-03-08", "2027-03-09"], ["2027-03-08", "2027-03-09"]),
        (["Mon Early", "Tue Early"], ["Mon", "Tue"]),
        (["Mo 08.03. Früh", "Di 09.03. Früh"], ["8 Mar", "9 Mar"]),
    ],
)
def test_cells_without_a_day_take_that_of_their_label(labels, days, row):
    expected = "|".join(f"{day} 06:00 to {day} 14:00" for day in days)
    assert understood(from_cells(row, row, labels=labels)) == expected


@pytest.mark.parametrize("row", [(6, 14), (8.5, 16.25), (480, 1020), (720, 840), (-3, 5000)])
def test_plain_numbers_stay_numbers(row):
    timed, untimed = from_cells(tuple(map(str, row)), (None, None)).shifts
    assert ((timed.start, timed.end), untimed.start) == (row, None)


@pytest.mark.parametrize(
    ("rows", "cell"),
    [
        ([("soon", "17:00")], "A1"),
        ([("08:00", "17:75")], "B1"),
        ([("9:00", "5:00")], "B1"),
        ([("08:00", None)], "A1"),
        ([("2027-03-02", "2027-02-27")], "B1"),
        ([("13/03/2027", "8am", "4pm"), ("03/14/2027", "8am", "4pm")], "A2"),
        ([("13/03/2027", "8am", "4pm"), (None, "8am", "4pm")], "B2"),
        ([("Tue 1 Mar 2027", "8am", "4pm")], "A1"),
    ],
)
def test_a_cell_that_does_not_fit_is_named(rows, cell):
    with pytest.raises(InvalidRequestError) as caught:
        from_cells(*rows)
    assert caught.value.errors[0].pointer == f"/right/{cell}"


def test_what_is_plainly_a_time():
    times = ["Monday", "Tue", "Dienstag", "8:30", "7am-3pm", "13/03/2027", "1 Mar", "March 2027"]
    others = ["May", "Sam", "1400", 8.3, "9-17", "Early 7am", "45/99", "2a", "10h", "3A", None]
    assert [value for value in times + others if is_time(value)] == times


def test_no_text_makes_the_readers_crash():
    pieces = "Mon|Sat|1|31|0|99|Mar|Feb|2027|0001|9999|/|.|-|:|T|Z|+|am|pm|h|0600|24:00|8.30|noon"
    pieces = [*pieces.split("|"), " ", " ", "Week 2", "Day 3", "2027-03-01", "13/03/27", "٣", "1e9"]
    draw = random.Random(0)
    for _ in range(400):
        texts = ["".join(draw.choices(pieces, k=draw.choice([1, 1, 2, 3, 6]))) for _ in range(6)]
        is_time(texts[0])
        assert len(from_headings("|".join(texts[:3]), "|".join(texts[3:])).shifts) == 3
        with suppress(InvalidRequestError):
            assert from_cells(texts[: draw.choice([2, 3])]).shifts
