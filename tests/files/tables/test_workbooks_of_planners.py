"""A rota and a form's export, as people keep them. The first candidate of one doubt is right."""

import datetime
import io
import json
import random
from itertools import product

import pytest
import xlsxwriter

from hallmatch.core.errors import HallmatchError
from tests.support.files import answer
from tests.support.owner import reading_doubts

GIVEN = "Ann Bo Cy Di Ed Flo Gus Hal Ivy Jo Kit Lou Mo Ned Oz".split()  # noqa: SIM905
FAMILY = "Lee Roy Kim Fox Ito Day Ng Orr Paz Ray Sy Uhl Vo Wu Yu".split()  # noqa: SIM905
CLUBS = ["Art", "Chess", "Choir", "Coding", "Drama", "Football", "Gardening", "Netball"]
WORDS = {"Yes": 1, "Maybe": 2, "No": None}


def first_candidates(data, **options):
    """The reply of an owner who always takes the first candidate, and how often that was."""
    for taken in range(4):
        try:
            reply = answer(data, route="allocation", echo=True, **options)
        except HallmatchError as error:
            if error.doubt.option == "values":
                assert "values" not in options
                words = {c.value: WORDS[c.value] for c in error.doubt.candidates}
                reply, more = first_candidates(data, **options, values=words)
                return reply, taken + more
            options |= error.doubt.candidates[0].options
        else:
            if not reading_doubts(reply):
                return reply, taken
            options |= reading_doubts(reply)[0]["candidates"][0]["options"]
    pytest.fail(f"Still in doubt with {options}")


def rota(seed, is_split, details, flags, needed):
    """The workbook, and the graph that it means."""
    draw = random.Random(seed)
    names = draw.sample(list(product(GIVEN, FAMILY)), 30)
    if is_split == "unique":
        names = [(f"{GIVEN[n % 15]}{'a' * (n // 15)}", name[1]) for n, name in enumerate(names)]
    days = [datetime.date(2027, 3, 1) + datetime.timedelta(n) for n in range(14)]
    shifts = [f"{day} {part}" for day in days for part in ("Morning", "Evening")]
    marks = [draw.choices(["Yes", "Maybe", "No", ""], [4, 1, 2, 3], k=28) for _ in names]
    most, aiders = [draw.randint(1, 5) for _ in names], [draw.random() < 0.4 for _ in names]
    needs = [draw.randint(2, 3) for _ in shifts]
    labels = ["Given name", "Family name"] if is_split else ["Name"]
    at_most = len(labels) + (0 if details == "before" else 28)
    first = len(labels) + (2 if details == "before" else 0)
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet, style = book.add_worksheet("Rota"), book.add_format({"num_format": "ddd d mmm"})
        sheet.write(0, 0, "Food bank rota, March")
        top = 1 + seed % 2
        for n, day in enumerate(days):
            sheet.merge_range(top, first + 2 * n, top, first + 2 * n + 1, "", style)
            sheet.write_datetime(top, first + 2 * n, day, style)
            sheet.write_row(top + 1, first + 2 * n, ["Morning", "Evening"])
        headings = [*enumerate(labels), (at_most, "Max shifts"), (at_most + 1, "First aider")]
        for column, heading in headings:
            if seed % 3 == 2:
                sheet.merge_range(top, column, top + 1, column, heading)
            else:
                sheet.write(top + 1 - seed % 3, column, heading)
        start = top + 2 + (needed == "above")
        for n, name in enumerate(names):
            sheet.write_row(start + n, 0, name if is_split else [" ".join(name)])
            sheet.write_row(start + n, at_most, [most[n], flags[not aiders[n]]])
            sheet.write_row(start + n, first, marks[n])
        row = {"above": start - 1, "below": start + 30, "apart": start + 31}[needed]
        sheet.write(row, 0, "People needed")
        sheet.write_row(row, first, needs)
    people = list(map(" ".join, names))
    edges = {
        (person, shift, WORDS[mark])
        for person, row in zip(people, marks, strict=True)
        for shift, mark in zip(shifts, row, strict=True)
        if WORDS.get(mark)
    }
    group = [person for person, is_one in zip(people, aiders, strict=True) if is_one]
    return file.getvalue(), (people, shifts, edges, most, needs, group)


ROTAS = list(
    product(
        [False, True, "unique"],
        ["before", "after"],
        [("Yes", ""), ("Y", "N")],
        ["above", "below", "apart"],
    )
)


def responses(seed, bounds, is_first):
    draw = random.Random(seed)
    names = list(map(" ".join, draw.sample(list(product(GIVEN, FAMILY)), 90)))
    chosen = [draw.sample(CLUBS, 3)[: draw.choice([3, 3, 3, 3, 2])] for _ in names]
    places = [draw.randint(10, 16) for _ in CLUBS]
    ranks = ["1st choice", "2nd choice", "3rd choice"]
    if seed % 2:
        ranks = ["First choice", "Second choice", "Third choice"]
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        titles = ["Form responses 1", "Clubs"][:: 1 if is_first else -1]
        sheets = {title: book.add_worksheet(title) for title in titles}
        form, style = sheets["Form responses 1"], book.add_format({"num_format": "d/m/yy h:mm:ss"})
        form.write_row(0, 0, ["Timestamp", "Email", "Name", "Class", *ranks])
        for row, (name, clubs) in enumerate(zip(names, chosen, strict=True), 1):
            sent = datetime.datetime(2027, 1, 5, 9) + datetime.timedelta(seconds=977 * row)
            form.write_datetime(row, 0, sent, style)
            address = f"{name.replace(' ', '.').lower()}@example.org"
            form.write_row(row, 1, [address, name, draw.choice(["7A", "7B", "8A"]), *clubs])
        sheets["Clubs"].write_row(0, 0, ["Club", *bounds])
        for row, club in enumerate(CLUBS):
            numbers = [places[row] if bound == "Places" else 4 + row % 2 for bound in bounds]
            sheets["Clubs"].write_row(row + 1, 0, [club, *numbers])
    edges = {
        (name, club, rank)
        for name, clubs in zip(names, chosen, strict=True)
        for rank, club in enumerate(clubs, 1)
    }
    return file.getvalue(), edges, dict(zip(CLUBS, places, strict=True))


@pytest.mark.parametrize("seed", range(0, len(ROTAS), 5))
def test_a_rota_with_merged_dates_bounds_and_a_group(seed):
    data, (people, shifts, edges, most, needs, group) = rota(seed, *ROTAS[seed])
    words = {"values": WORDS} if seed % 4 == 3 else {}
    reply, answers = first_candidates(data, goals="most,min-weight", **words)
    graph = reply["read_as"]["graph"]
    assert (answers, graph["left"], graph["right"]) == (1, people, shifts)
    assert set(map(tuple, graph["edges"])) == edges
    assert (graph["left_max"], graph["right_min"]) == (most, needs)
    assert reply["read_as"]["options"]["column_roles"]["First aider"] == "left_members"
    meant = {**graph, "left_groups": {"First aider": {"members": group, "min_each": 1}}}
    expected = answer(json.dumps(meant), route="allocation", goals="most,min-weight")
    assert [reply[name] for name in ("unmet", "total")] == [expected["unmet"], expected["total"]]


@pytest.mark.parametrize(
    ("seed", "bounds", "is_first"),
    [(0, ["Places"], True), (1, ["Places", "Minimum"], False), (2, ["Minimum", "Places"], True)],
)
def test_a_form_with_its_clubs_on_another_sheet(seed, bounds, is_first):
    data, edges, places = responses(seed, bounds, is_first)
    reply, answers = first_candidates(data, goals="most,min-weight")
    graph = reply["read_as"]["graph"]
    assert (answers, set(map(tuple, graph["edges"]))) == (1, edges)
    assert dict(zip(graph["right"], graph["right_max"], strict=True)) == places
    assert set(graph["right_min"]) == ({4, 5} if "Minimum" in bounds else {0})


def test_a_group_beside_a_bound_is_the_likeliest_reading_of_a_small_rota_too():
    table = "Name,Max shifts,First aider,Sat am,Sat pm,Sun am,Sun pm\n"
    table += "Ann,2,Yes,Yes,Yes,Yes,No\nBo,2,Yes,No,Yes,Yes,Yes\nCy,2,,Yes,Yes,No,Yes\n"
    reply, answers = first_candidates(table + "People needed,,,2,1,2,2\n")
    assert reply["read_as"]["options"]["column_roles"]["First aider"] == "left_members"
    assert answers == 1
