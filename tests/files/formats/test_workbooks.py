import datetime
import io
import os
import re
import signal
import struct
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas
import pytest
import xlsxwriter
import xlwt
from openpyxl.styles import PatternFill

from benchmarks.service import children
from hallmatch.core.limits import Limits
from hallmatch.files.sheet import text_of
from tests.support.files import (
    WEIGHTED,
    answer,
    as_ods,
    as_xls,
    as_xlsx,
    edges_in,
    graph_in,
    ods_of,
    refused,
    rezipped,
    sheet_in,
    zipped,
)

ROWS = [["Costs"], [], [None, "Name", "Mon", "Tue"], [None, " Ann", 4, "1,5"], [None, "007", 2]]
COSTS = {("Ann", "Mon"): 4, ("Ann", "Tue"): 1.5, ("007", "Mon"): 2}
SHEET = "xl/worksheets/sheet1.xml"
WRITERS = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}


@pytest.mark.parametrize("kind", WRITERS)
def test_each_kind_of_workbook(kind):
    data = WRITERS[kind](ROWS)
    assert edges_in(data, **WEIGHTED) == COSTS
    read_as = answer(data)["read_as"]
    assert (read_as["format"], read_as["sheet"], read_as["layout"]) == (kind, "Data", "wide")
    error = refused(data[: len(data) // 2])
    assert (error.status, "workbook" in error.detail) == (400, True)


def test_an_ods_that_another_library_wrote():
    frame = pandas.DataFrame({"Mon": [4, 2], "Tue": [1.5, None]}, ["Ann", "007"])
    frame.to_excel(file := io.BytesIO(), engine="odf")
    assert edges_in(file.getvalue(), **WEIGHTED) == COSTS


def test_labels_are_as_displayed():
    def formatted(sheet):
        for cell, code in {"A2": "000", "A3": "0.00", "A4": '"E"00-00'}.items():
            sheet[cell].number_format = code

    days = [datetime.date(2026, 1, 5), datetime.datetime(2026, 1, 5, 9, 30), datetime.time(14)]
    graph = graph_in(as_xlsx([["id", *days], *([n, 1, 1, 1] for n in (7, 1.1, 123, 7))], formatted))
    assert graph.left == ["007", "1.10", "E01-23", "7"]
    assert graph.right == ["2026-01-05", "2026-01-05 09:30", "14:00"]
    padded = xlwt.easyxf(num_format_str="000")
    assert graph_in(as_xls(ROWS, lambda sheet: sheet.write(4, 1, 8, padded))).left[1] == "008"
    shown = b'<table:table-cell office:value-type="float" office:value="9"><text:p>009</text:p>'
    assert graph_in(
        as_ods([["id", "a"], [shown + b"</table:table-cell>", "x"]]), layout="wide"
    ).left == ["009"]


def with_formula(saved):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["Name", "Mon", "Tue"], ["Ann", 4], ["Bo", 2, 3]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=B2*2", None, saved)
    return file.getvalue()


def test_a_formula_counts_as_its_saved_value():
    assert edges_in(with_formula(8), **WEIGHTED)["Ann", "Tue"] == 8


def test_a_formula_without_a_value_is_never_a_blank():
    rows = [["Name", "Mon", "Tue"], ["Ann", 4, "=B2*2"], ["Bo", 2, 3]]
    error = b'<table:table-cell office:value-type="string" office:string-value="" '
    error += b'calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
    for data in (
        with_formula("#DIV/0!"),
        as_xlsx(rows),
        as_xlsx([rows[0][:2], rows[1], rows[2][:2]]),
        as_xlsx([rows[0], ["Ann", 4, "#N/A"], rows[2]]),
        as_xls(rows, lambda sheet: sheet.row(1).set_cell_error(2, "#REF!")),
        as_ods([rows[0], ["Ann", 4, error], rows[2]]),
    ):
        assert refused(data).errors[0].pointer == "/graph/C2"


def test_the_sheet_is_asked_for_only_if_several_hold_tables():
    assert edges_in(as_xlsx([["Read me"], ["first"]], Costs=ROWS, Empty=[]), **WEIGHTED) == COSTS
    data = as_xlsx([["person", "shift"], ["Cy", "Wed"]], March=ROWS)
    assert {c.options["sheet"] for c in refused(data).doubt.candidates} == {"Data", "March"}
    assert edges_in(data, sheet="march", **WEIGHTED) == COSTS
    assert '"Data", "March"' in refused(data, sheet="April").detail


def test_a_merged_title_stays_a_title_and_a_merged_label_repeats():
    def merge(sheet):
        sheet.merge_cells("A1:B1")
        sheet.merge_cells("A3:A4")

    data = as_xlsx([["Rota"], ["person", "shift"], ["Ann", "Mon"], [None, "Tue"]], merge)
    assert list(edges_in(data)) == [("Ann", "Mon"), ("Ann", "Tue")]


def far_cell(name):
    return as_xlsx(ROWS, lambda sheet: sheet.__setitem__(name, 1))


def one_string_everywhere():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        book.add_worksheet().write_row(0, 0, ["a" * 32_000] * 10)
    rows = b"<row>" + b'<c t="s"><v>0</v></c>' * 1000 + b"</row>"
    return rezipped(
        file.getvalue(),
        SHEET,
        lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"),
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: far_cell("XFD1048576"),
        lambda: far_cell("CA1000000"),
        lambda: far_cell("H1000000"),
        one_string_everywhere,
        lambda: as_xls(ROWS, lambda sheet: sheet.write(65535, 255, 1)),
        lambda: ods_of(
            '<table:table-row table:number-rows-repeated="90000"><table:table-cell '
            'table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
            "</table:table-row>"
        ),
        lambda: rezipped(as_xlsx(ROWS), SHEET, lambda xml: xml + b" " * (9 << 20)),
    ],
)
def test_a_small_workbook_that_asks_for_much_is_too_large(make):
    assert refused(make(), limits=Limits(max_body_bytes=8 << 20)).status == 413


def test_what_is_no_workbook_says_so():
    assert "no xlsx or ods" in refused(zipped({"word/document.xml": "<a/>"})).detail
    assert "workbook" in refused(rezipped(as_xlsx(ROWS), SHEET, lambda xml: xml[:-200])).detail


def test_a_wide_sheet_that_starts_further_down():
    rows = [[n * m if n % 2 or m % 7 else None for m in range(70)] for n in range(1, 70)]
    table = [["Name", *(f"t{m}" for m in range(70))], *([f"w{n}", *r] for n, r in enumerate(rows))]
    cells = {(f"w{n}", f"t{m}"): v for n, row in enumerate(rows) for m, v in enumerate(row)}
    expected = {pair: weight for pair, weight in cells.items() if weight is not None}
    for gap in 3, 100:
        data = as_xlsx([*[[]] * gap, *([None, *row] for row in table)])
        assert edges_in(data, **WEIGHTED) == expected
        assert sheet_in(data).value(gap, 1) == "Name"


def test_an_xlsx_whose_workbook_part_has_another_name():
    archive = zipfile.ZipFile(io.BytesIO(as_xlsx(ROWS)))
    renamed = {
        name.replace("workbook.xml", "book.xml"): archive.read(name).replace(
            b"xl/workbook.xml", b"xl/book.xml"
        )
        for name in archive.namelist()
    }
    assert edges_in(zipped(renamed), **WEIGHTED) == COSTS


def test_a_password_is_told_apart_from_damage():
    entry = b"<file-entry><manifest:encryption-data/></file-entry>"
    ods = rezipped(as_ods(ROWS), "META-INF/manifest.xml", lambda _: entry)
    ods = rezipped(ods, "content.xml", lambda xml: xml[::-1])
    xlsx = as_xls(ROWS) + "EncryptedPackage".encode("utf-16-le")
    # A FilePass record, in place of the one that names the author.
    xls = as_xls(ROWS).replace(struct.pack("<HH", 0x5C, 112), struct.pack("<HH", 0x2F, 112))
    for data in ods, xlsx, xls:
        assert "has a password" in refused(data).detail
    assert "password" not in refused(rezipped(as_ods(ROWS), "content.xml", lambda x: x[:-9])).detail


def test_times_past_midnight_are_durations():
    def formatted(sheet):
        for cell in sheet[2]:
            cell.number_format = "h:mm"

    def in_xls(sheet):
        for column, value in enumerate(times):
            sheet.write(1, column, value, xlwt.easyxf(num_format_str="h:mm"))

    times = [0.25, 1, 1.25]
    durations = b'<table:table-cell office:value-type="time" office:time-value="PT%dH00M00S"/>'
    ods = as_ods([["a", "b"], [durations % (24 * time) for time in times]])
    for data in as_xlsx([["a", "b"], times], formatted), as_xls([["a", "b"]], in_xls), ods:
        assert list(map(text_of, sheet_in(data).rows[1])) == ["06:00", "24:00", "30:00"]


def test_formats_that_reach_far_cost_nothing():
    def paint(sheet):
        sheet["XFD1048576"].fill = PatternFill("solid", "00B050")

    blanks = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
    blanks += 'table:number-columns-repeated="16384"/></table:table-row></table:table>'
    ods = rezipped(
        as_ods(ROWS), "content.xml", lambda x: x.decode().replace("</table:table>", blanks)
    )
    for data in as_xlsx(ROWS, paint), ods:
        assert edges_in(data, **WEIGHTED) == COSTS


def test_a_hidden_sheet_is_read_only_by_name():
    def hide(sheet):
        sheet.parent.active = 1
        sheet.sheet_state = "hidden"

    data = as_xlsx([["person", "shift"], ["Cy", "Wed"]], hide, Costs=ROWS)
    assert (sheet_in(data).name, sheet_in(data, sheet="data").name) == ("Costs", "Data")


def test_strict_open_xml_reads_as_the_usual_kind_does():
    def strict(xml):
        usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006"
        return re.sub(usual, rb"purl.oclc.org/ooxml/\1", xml)

    archive = zipfile.ZipFile(io.BytesIO(as_xlsx(ROWS, lambda sheet: sheet.merge_cells("A1:B1"))))
    data = zipped({name: strict(archive.read(name)) for name in archive.namelist()})
    assert (edges_in(data, **WEIGHTED), len(sheet_in(data).merged)) == (COSTS, 1)
    # Excel writes its times so.
    eight = b'<c r="C4" t="d"><v>07:59:59.99999999999744</v></c>'
    data = rezipped(data, SHEET, lambda xml: re.sub(rb'<c r="C4".*?</c>', eight, xml))
    assert sheet_in(data).value(3, 2) == datetime.time(8)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_one_reader_is_kept_and_is_replaced_if_it_ends():
    def readers():
        commands = {n: Path(f"/proc/{n}/cmdline").read_bytes() for n in children(os.getpid())}
        return [number for number, command in commands.items() if b"workbooks.child" in command]

    with ThreadPoolExecutor(3) as threads:
        tables = threads.map(lambda n: sheet_in(as_xlsx([["a", n], ["b", n]])).rows, range(6))
        assert [rows[0][1] for rows in tables] == list(range(6))
    (kept,) = readers()
    assert (edges_in(as_xls(ROWS), **WEIGHTED), readers()) == (COSTS, [kept])
    os.kill(kept, signal.SIGKILL)
    os.waitid(os.P_PID, kept, os.WEXITED | os.WNOWAIT)
    assert edges_in(as_xlsx(ROWS), **WEIGHTED) == COSTS
    assert refused(far_cell("XFD1048576")).status == 413
    assert readers() == []


def test_a_wrongly_stated_extent_loses_no_cell():
    data = rezipped(as_xlsx(ROWS), SHEET, lambda xml: xml.replace(b'ref="A1:D5"', b'ref="A1"'))
    assert edges_in(data, **WEIGHTED) == COSTS


def test_an_xlsx_that_was_zipped_with_backslashes():
    archive = zipfile.ZipFile(io.BytesIO(as_xlsx(ROWS)))
    data = zipped({name.replace("/", "\\"): archive.read(name) for name in archive.namelist()})
    assert edges_in(data, **WEIGHTED) == COSTS
