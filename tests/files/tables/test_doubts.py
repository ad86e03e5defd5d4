"""The shape of doubts, and what their answers change."""

from functools import partial

import openpyxl
import pytest
import xlwt

from tests.support.files import WEIGHTED, answer, as_xls, as_xlsx, edges_in, ods_of, refused

ALLOCATE = {"route": "allocation", "echo": True}
ROTA = "Name,Team,Sat,Sun,Turns\nAnn,Red,x,x,2\nBo,Blue,x,,1\nCy,Red,,x,2\nTarve,,2,1,"


def test_all_open_questions_come_at_once_and_their_answers_merge():
    doubts = refused(ROTA, **ALLOCATE).doubts
    assert [(d.option, d.lines) for d in doubts] == [
        ("column_roles", ["B"]),
        ("column_roles", ["E"]),
        ("row_roles", ["5"]),
    ]
    assert doubts[1].question == 'What does column E ("Turns") hold?'
    merged = {}
    for doubt, role in zip(doubts, ["ignore", "left_max", "right_min"], strict=True):
        chosen = {doubt.lines[0]: role}
        assert {doubt.option: chosen} in [candidate.options for candidate in doubt.candidates]
        merged[doubt.option] = merged.get(doubt.option, {}) | chosen
    graph = answer(ROTA, **ALLOCATE, **merged)["read_as"]["graph"]
    assert (graph["left_max"], graph["right_min"]) == ([2, 1, 2], [2, 1])


def test_a_candidate_repeats_what_the_caller_had_set():
    doubt = refused(ROTA, **ALLOCATE, column_roles={"Turns": "left_max"}).doubt
    assert all(c.options["column_roles"]["Turns"] == "left_max" for c in doubt.candidates)


def test_sentences_take_the_nouns_and_leave_options_to_the_advice():
    error = refused(ROTA, **ALLOCATE, nouns="person,shift")
    assert error.doubts[1].candidates[0].meaning == "The maximum of each person"
    assert "column_roles" in error.advice
    assert "column_roles" not in error.detail
    summary = answer("Name,Sat,Sun\nAnn,x,", nouns="person,shift")["read_as"]["summary"]
    assert summary.startswith("Each row is one person")


def test_a_problem_without_bounds_is_offered_none():
    roles = {
        r for d in refused(ROTA).doubts for c in d.candidates for r in c.options[d.option].values()
    }
    assert roles == {"left", "heading", "edges", "ignore"}


@pytest.mark.parametrize("gap", range(1, 6))
@pytest.mark.parametrize("title", ["", "Rota for March\n", "Rota\n\n"])
def test_marks_pass_whatever_their_title_and_empty_rows(title, gap):
    rows = ["Name,Gate,Bar,Till", "Max,x,,x", "Min,,x,", "April,x,x,", "Sun,,,", "Al,,,x"]
    rows.insert(gap, "")
    table = title + "\n".join(rows)
    if gap == 4:  # A label alone, after an empty row, could be the title of a section.
        assert refused(table).doubt.question.startswith("What does row")
    else:
        assert len(edges_in(table)) == 6


def test_labels_that_differ_in_a_full_stop_are_asked_about():
    table = "worker,shift\nAnn,Mon\nAnn.,Tue"
    assert refused(table).doubt.option == "labels"
    assert set(edges_in(table, labels="merge")) == {("Ann", "Mon"), ("Ann", "Tue")}


def test_a_cell_that_does_not_fit_its_role_is_named():
    table = "Name,Sat,Sun,max\nAnn,x,x,2\nBo,x,,lots"
    error = refused(table, **ALLOCATE)
    assert (error.doubts, error.errors[0].pointer) == ([], "/graph/D3")


def first_roles(table):
    """The first candidate's role for the line of each doubt."""
    doubts = refused(table, **ALLOCATE).doubts
    return {d.lines[0]: d.candidates[0].options[d.option][d.lines[0]] for d in doubts}


@pytest.mark.parametrize(
    ("table", "roles"),
    [
        (
            "Name,Sat,Sun\nAnn,x,x\nBo,x,\nNeeded,2,1\nPriority (1 = top),1,3\nOptional,no,yes",
            {"4": "right_min", "5": "right_priority", "6": "right_optional"},
        ),
        (
            "Name,Band,Max shifts,Sat,Sun\nAnn,5,2,x,x\nBo,7,1,x,",
            {"B": "ignore", "C": "left_max"},
        ),
        (
            "Name,Date,Shift\nAnn,2027-03-01,am\nAnn,2027-03-02,am\nAnn,2027-03-01,pm\n"
            "Bo,2027-03-02,pm\nBo,2027-03-02,am\nBo,2027-03-01,am",
            {"B": "right", "C": "right"},
        ),
        (
            "Name,Shift,Date\nAnn,A,2027-03-01\nAnn,B,2027-03-02\nBo,A,2027-03-01\nBo,B,2027-03-02",
            {"B": "right", "C": "right_start"},
        ),
    ],
)
def test_the_likeliest_role_comes_first(table, roles):
    assert first_roles(table) == roles


@pytest.mark.parametrize("heading", ["Email,Shift", "Posti,Vuoro"])
def test_addresses_are_the_names_where_no_other_column_is(heading):
    table = (
        f"{heading}\na@example.org,Gate\na@example.org,Bar\nb@example.org,Bar\nb@example.org,Gate"
    )
    assert ("b@example.org", "Bar") in edges_in(table)


def test_a_note_that_names_a_day_is_no_member_of_a_series():
    table = "Name,Gate,Bar\nS1,x,\nS2,,x\nS3,x,x\n\nSent by the office on Friday"
    assert first_roles(table) == {"6": "ignore"}


def test_a_grid_of_ranks_is_told_the_shape_of_preferences():
    error = refused("Name,Art,Law\nAnn,1,2\nBo,2,1", route="stable-matching")
    assert 'as in "Ann, Art, Law"' in error.detail


@pytest.mark.parametrize("stem", ["Toive", "Préférence"])
def test_numbered_choices_of_numbered_things_are_not_taken_for_a_grid(stem):
    rows = [f"P{n}x,{n % 7 + 1},{(n + 2) % 7 + 1},{(n + 3) % 7 + 1}" for n in range(12)]
    table = "\n".join([f"Nimi,{stem} 1,{stem} 2,{stem} 3", *rows])
    assert refused(table).doubt.option == "layout"
    assert ("P0x", "4") in edges_in(table, layout="choices")


def test_several_rankings_in_a_row_are_not_taken_for_one():
    table = "Ann,Art,Law,Law,Art\nBo,Law,Art,Law,Art\nCy,Art,Law,Art,Law"
    assert refused(table).doubt.option == "layout"
    assert refused(table, layout="choices").doubt.lines == ["B", "C", "D", "E"]


def test_the_other_side_s_choices_below_are_asked_about():
    table = "Name,1st,2nd\nAnn,Art,Law\nBo,Law,Art\nArt,Bo,Ann\nLaw,Ann,Bo"
    assert first_roles(table) == {"4": "ignore", "5": "ignore"}


def test_a_first_row_that_may_be_headings_may_also_be_left_out():
    table = "100,200\nAnn,Art,Law\nBo,Law,Art\nCy,Art,Gym"
    assert {"row_roles": {"1": "ignore"}} in [c.options for c in refused(table).doubt.candidates]


def test_labels_may_be_words_and_numbers():
    assert ("007", "Mon") in edges_in(",Mon,Tue\nAnn,4,1.5\n007,2,")


def test_rows_of_starts_and_ends_are_noticed_above_a_single_name():
    table = "Name,2027-03-08,2027-03-09\nStart,06:00,06:00\nEnd,14:00,14:00\nAnn,x,x"
    assert first_roles(table) == {"2": "right_start", "3": "right_end"}


@pytest.mark.parametrize(
    "table",
    [
        "Annual leave 2027\nName,Mon,Tue\nAnn,x,\nBo,,x",
        'Name,Which days can you NOT do?\nAnn,"Mon, Tue, Wed"\nBo,Mon\nCy,"Tue, Wed"',
    ],
)
def test_what_cannot_be_done_is_not_taken_for_what_can(table):
    assert refused(table).doubt.option == "marks"


def test_a_score_before_numbered_choices_without_headings_is_asked_about():
    table = "0,87,1,2,3\n1,140,3,1,2\n2,55,2,3,1\n3,61,1,3,2"
    options = {"route": "allocation", "goals": "min-weight", "layout": "choices", "header_row": 0}
    assert [doubt.lines for doubt in refused(table, **options).doubts] == [["B"]]


DAYS_OFF = "Name,Mon,Tue,Wed\nUna,OFF,,\nVic,,hol,OFF\nWes,x,,"


def test_a_word_that_means_no_is_not_turned_round_by_marks():
    reply = answer(DAYS_OFF, marks="cannot", values={"OFF": None, "hol": None}, echo=True)
    possible = [("Una", "Tue"), ("Una", "Wed"), ("Vic", "Mon"), ("Wes", "Tue"), ("Wes", "Wed")]
    assert [tuple(edge[:2]) for edge in reply["read_as"]["graph"]["edges"]] == possible


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Name,Mon,Tue\nUna,no,\nVic,,no", {}),
        ("person,shift,available\nUna,Mon,0\nVic,Tue,0", {"no_edge": [0]}),
    ],
)
def test_a_table_of_nothing_but_no_may_list_the_exceptions(table, options):
    yes, no = refused(table, **options).doubt.candidates
    assert answer(table, **options, **yes.options)["matching"] == [["Una", "Tue"], ["Vic", "Mon"]]
    assert answer(table, **options, **no.options)["size"] == 0


def choose(data, words, **options):
    """The options, with those of the first doubt's candidate that has these words."""
    candidates = refused(data, **options).doubt.candidates
    return options | next(one.options for one in candidates if words in one.meaning)


def test_a_need_of_0_may_close_its_shift():
    table = "Name,Mon,Tue\nAnn,x,x\nBo,x,x\nCy,x,x\nNeeded,2,0"
    options = {**ALLOCATE, "goals": "most"}
    reply = answer(table, **choose(table, "Exactly", **options))
    assert reply["loads"]["right"] == [["Mon", 2], ["Tue", 0]]
    next_week = answer(table.replace("2,0", "0,1"), **options, **reply["read_as"]["options"])
    assert next_week["loads"]["right"] == [["Mon", 0], ["Tue", 1]]
    assert answer(table, **choose(table, "may still get", **options))["size"] == 3


def hide_in_xlsx(sheet):
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True


def hide_in_xls(sheet):
    sheet.row(2).hidden = sheet.col(2).hidden = True


def hidden_in_ods(rows):
    def cells(row):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return "".join(map(cell.format, row))

    shown = ["visible", "visible", "collapse"]
    columns = [f'<table:table-column table:visibility="{how}"/>' for how in shown]
    lines = [
        f'<table:table-row table:visibility="{how}">{cells(row)}</table:table-row>'
        for how, row in zip(shown, rows, strict=True)
    ]
    return ods_of("".join(columns + lines))


@pytest.mark.parametrize(
    "save",
    [partial(as_xlsx, change=hide_in_xlsx), partial(as_xls, change=hide_in_xls), hidden_in_ods],
)
def test_hidden_lines_are_asked_about(save):
    book = save([["Name", "Mon", "Tue"], ["Ann", "x", "x"], ["Di", "x", "x"]])
    assert refused(book).doubt.question.startswith('The sheet hides row 3 ("Di")')
    assert list(edges_in(book, **choose(book, "only what is shown"))) == [("Ann", "Mon")]
    assert len(edges_in(book, **choose(book, "Yes"))) == 4
    assert len(edges_in(book, row_roles={"2:": "edges"}, column_roles={"B:": "edges"})) == 4


@pytest.mark.parametrize(
    "headings",
    ["Early 1st choice,Early 2nd choice,Late 1st choice,Late 2nd choice", "A_1,A_2,B_1,B_2"],
)
@pytest.mark.parametrize(
    ("words", "ranks"),
    [
        ("column D", {"Chess": 1, "Drama": 2}),
        ("equally good", {"Art": 1, "Swim": 2, "Chess": 1, "Drama": 2}),
        ("left to right", {"Art": 1, "Swim": 2, "Chess": 3, "Drama": 4}),
    ],
)
def test_choices_that_are_numbered_anew_are_asked_about(headings, words, ranks):
    table = f"Name,{headings}\nAnn,Art,Swim,Chess,Drama"
    options = {**WEIGHTED, "column_roles": {"B:E": "choice"}}
    edges = edges_in(table, **choose(table, words, **options))
    assert {club: rank for (_, club), rank in edges.items()} == ranks


def test_a_choice_with_a_remark_is_asked_about():
    table = 'Name,Choices\nAnn,"Logic (TA); Art"\nBo,"Logic; Art"'
    assert '"Logic" with a remark' in refused(table).doubt.reason


def test_a_choice_in_lower_case_is_a_spelling_if_others_capitalize_it():
    table = "Name,1st choice,2nd choice\nAnn,Chess,Art\nBo,Drama,Chess\nCy,chess,"
    assert refused(table).doubt.option == "labels"


def test_of_two_rows_about_one_pair_the_last_may_count():
    table = "student,ward,rank\nAnn,North,1\nBo,North,3\nAnn,South,2\nBo,North,1"
    assert '"Bo" and "North" has both "3" in C3 and "1" in C5' in refused(table, **WEIGHTED).detail
    edges = edges_in(table, **choose(table, "Yes", **WEIGHTED))
    assert edges == {("Ann", "North"): 1, ("Ann", "South"): 2, ("Bo", "North"): 1}


def test_a_legend_is_asked_about_and_does_not_hide_which_mark_it_turns_around():
    table = "Name,Mon,Tue\nCy,AL,Y\nAnn,Y,\nBo,,Y\nAL = annual leave,,"
    options = choose(table, "Nothing", values={"AL": True})
    assert refused(table, **options).doubt.question == 'What does an entry such as "Y" in C2 mean?'


def test_a_section_in_capitals_is_asked_about():
    table = "Name,Mon,Tue\nAnn,x,\nTILLS,,\nBo,,x\nCy,x,x"
    assert [doubt.lines for doubt in refused(table).doubts] == [["3"]]


def test_numbers_may_share_a_unit():
    table = "Driver,Job A,Job B\nAnn,13 km,4km\nBo,3.5 KM,22"
    assert list(edges_in(table, **WEIGHTED).values()) == [13, 4, 3.5, 22]
    assert "different units" in refused(table.replace("22", "22 miles"), **WEIGHTED).detail


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("A visualization tool for traffic", "A visialisation tool for traffic"),
        ("Methodological support for Astra", "Methodogical support for Astra"),
        ("Mouse-based control", "Mouse based control"),
        ("Art", "\uff21\uff52\uff54"),
    ],
)
def test_titles_that_are_nearly_alike_are_asked_about(one, other):
    table = f"Name,Choice 1,Choice 2\nAnn,{one},Chess\nBo,Chess,{other}"
    assert refused(table).doubt.option == "labels"


def strike_in_xlsx(sheet):
    for cell in sheet[3]:
        cell.font = openpyxl.styles.Font(strike=True)


def strike_in_xls(sheet):
    for column, text in enumerate(["Rob", "x", "x"]):
        sheet.write(2, column, text, xlwt.easyxf("font: struck_out on"))


@pytest.mark.parametrize(
    "save", [partial(as_xlsx, change=strike_in_xlsx), partial(as_xls, change=strike_in_xls)]
)
def test_cells_that_are_struck_through_are_asked_about(save):
    book = save([["Name", "Mon", "Tue"], ["Ann", "x", None], ["Rob", "x", "x"]])
    assert refused(book).doubt.question.startswith('"Rob" in A3 is struck through')
    assert answer(book, **choose(book, "No"))["read_as"]["counts"]["left"] == 1
    assert len(edges_in(book, **choose(book, "Yes"))) == 3


@pytest.mark.parametrize(
    ("table", "lines"),
    [
        ("Name,E,L,N,nights,weekend\nAnn,3,1,2,0,\nBo,3,2,1,1,0\nCy,2,3,1,1,0\nDi,1,2,3,1,1", "EF"),
        ("Name,Mon,Tue,Wed,Bar 1,Bar 2\nAnn,1,1,0,0,0\nBo,1,0,1,1,1\nCy,0,1,1,1,1", "EF"),
    ],
)
def test_flags_beside_a_grid_are_asked_about(table, lines):
    doubts = refused(table, **ALLOCATE, goals="most,max-weight").doubts
    assert [line for doubt in doubts for line in doubt.lines] == list(lines)


def test_a_label_alone_below_a_total_is_asked_about():
    table = "Name,Mon,Tue\nAnn,Yes,No\nBo,Yes,\nCy,No,Yes\nTotal,2,1\nEstimate,,"
    assert refused(table, row_roles={"5": "ignore"}).doubt.lines == ["6"]


def test_what_looks_like_a_grid_may_be_pairs_with_several_costs():
    rows = ["Asia,EU,1.5,2.5,3.1", "Asia,US,2.2,3.4,4.1", "Peru,EU,3.3,1.2,2.6", "Peru,US,1,2,3"]
    table = "\n".join(["producer,consumer,cost_2021,cost_2022,cost_2023", *rows])
    options = choose(table, "Each row is a pair", **WEIGHTED)
    options["column_roles"] |= {"C:D": "ignore", "E": "weight"}
    assert edges_in(table, **options)["Peru", "EU"] == 2.6


def test_choices_may_be_numbers():
    table = "student,first_choice,second_choice\nAnn,6,4\nBo,6,8"
    assert edges_in(table, **WEIGHTED)["Bo", "8"] == 2


@pytest.mark.parametrize("legend", ["0 = never", "Scores (0: cannot; 3: best)", "0 - no way"])
def test_a_zero_that_a_legend_explains_is_asked_about(legend):
    table = f"{legend}\nName,Art,Math\nAnn,0,2\nBo,0,3"
    options = {"route": "allocation", "goals": "most,max-weight"}
    [doubt] = refused(table, **options).doubts
    assert legend in doubt.reason
    assert [answer(table, **options, **c.options)["size"] for c in doubt.candidates] == [1, 2]
