"""The workbooks of coordinators, with made-up volunteers and pupils."""

import datetime
import io
import itertools
import random
from typing import NamedTuple

import xlsxwriter

SHIFTS = [f"{day} {time}" for day in ("Thu", "Fri", "Sat", "Sun") for time in ("am", "pm", "late")]
VOLUNTEERS = [
    f"{first} {last}"
    for first in ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Rowan")
    for last in ("Badger", "Heron", "Kingfisher", "Otter", "Wren")
]
NEEDED = 5


def availability():
    """Of 40 volunteers for 12 shifts, of which the last lacks people."""
    chance = random.Random(16)
    free = {name: set(chance.sample(SHIFTS[:-1], chance.randint(2, 5))) for name in VOLUNTEERS}
    for name in VOLUNTEERS[3], VOLUNTEERS[17]:
        free[name].add(SHIFTS[-1])
    return free


def rota_rows(free):
    marks = [[name, *("x" * (shift in free[name]) for shift in SHIFTS)] for name in free]
    return [["Festival volunteers"], [], ["Volunteer", *SHIFTS], *marks]


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return data.getvalue()


DAYS = [datetime.date(2027, 3, 1) + datetime.timedelta(days) for days in range(14)]
SESSIONS = "Morning", "Evening"


class Fortnight(NamedTuple):
    """What a sheet of 30 volunteers and 28 shifts says."""

    offers: dict
    most: dict
    first_aiders: list
    needed: dict


def fortnight():
    chance, names = random.Random(26), VOLUNTEERS[:30]
    shifts = [f"{day} {session}" for day in DAYS for session in SESSIONS]
    words = chance.choices(["Yes", "Maybe", "No", ""], [3, 1, 2, 4], k=len(names) * len(shifts))
    return Fortnight(
        dict(zip(itertools.product(names, shifts), words, strict=True)),
        {name: chance.choice([2, 3, 3, 4]) for name in names},
        names[::3] + names[1:6:3],
        {shift: 2 if number % 7 in (1, 4) else 3 for number, shift in enumerate(shifts)},
    )


def fortnight_workbook():
    """With a title, and each date merged over its sessions."""
    job, data = fortnight(), io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet, as_date = book.add_worksheet("March"), book.add_format({"num_format": "ddd d mmm"})
        sheet.write_row(0, 0, ["Food bank rota, March"])
        sheet.write_row(3, 0, ["Volunteer", "Max shifts", "First aider", *SESSIONS * len(DAYS)])
        for number, day in enumerate(DAYS):
            sheet.merge_range(2, 3 + 2 * number, 2, 4 + 2 * number, "", as_date)
            sheet.write_datetime(2, 3 + 2 * number, day, as_date)
        for row, (name, most) in enumerate(job.most.items(), 4):
            offers = [job.offers[name, shift] for shift in job.needed]
            sheet.write_row(row, 0, [name, most, "Yes" * (name in job.first_aiders), *offers])
        sheet.write_row(4 + len(job.most), 0, ["People needed", "", "", *job.needed.values()])
    return data.getvalue()


PLACES = {"Art": 14, "Chess": 12, "Choir": 16, "Coding": 12, "Drama": 14, "Football": 18}
PLACES |= {"Gardening": 10, "Latin": 10}


def club_choices():
    """Of 90 pupils, of whom hardly any want Latin."""
    chance, favor = random.Random(90), [5, 3, 3, 6, 4, 8, 2, 0.3]
    pupils = [f"{name} {letter}" for letter in "ABC" for name in VOLUNTEERS[:30]]
    return {
        pupil: list(dict.fromkeys(chance.choices(list(PLACES), favor, k=60)))[:3]
        for pupil in pupils
    }


def club_workbook():
    """As a form exports it, with the places on a second sheet."""
    headings = ["Timestamp", "Pupil", "1st choice", "2nd choice", "3rd choice"]
    rows = [
        [f"2027-01-11 09:{number // 2:02}:{number % 2 * 30:02}", pupil, *choices]
        for number, (pupil, choices) in enumerate(club_choices().items())
    ]
    return workbook(Responses=[headings, *rows], Clubs=[["Club", "Places"], *PLACES.items()])
