"""A coordinator's workbook: 40 made-up volunteers, and 12 shifts of which the last lacks people."""

import io
import random

import xlsxwriter

SHIFTS = [f"{day} {time}" for day in ("Thu", "Fri", "Sat", "Sun") for time in ("am", "pm", "late")]
VOLUNTEERS = [
    f"{first} {last}"
    for first in ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Rowan")
    for last in ("Badger", "Heron", "Kingfisher", "Otter", "Wren")
]
NEEDED = 5


def availability():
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
