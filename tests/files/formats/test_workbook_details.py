"""What a workbook says beyond its values: errors, formulas, formats, merges and colours."""

import io
import re
import struct

import pytest
import xlsxwriter
import xlwt
from openpyxl.styles import PatternFill
from openpyxl.styles.colors import Color

from hallmatch.files.sheet import CellError, cell_name, text_of
from tests.support.files import WEIGHTED, as_ods, as_xls, as_xlsx, refused, rezipped, sheet_in

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [["Name", "Mon", "Tue"], ["Ann", 4, None], ["Bo", 2, 3]]
EMPTY = [["Name", "Mon", "Tue"], ["Ann"], ["Bo"]]


def cells_in(data):
    return {
        cell_name(row, column): value
        for row, values in enumerate(sheet_in(data).rows)
        for column, value in enumerate(values)
        if value is not None
    }


def errors_in(data):
    return {name: value for name, value in cells_in(data).items() if isinstance(value, CellError)}


def xlsx_with(cell):
    """ROWS, with this XML for C2."""
    data = as_xlsx([ROWS[0], ["Ann", 4, 99], ROWS[2]])
    return rezipped(data, SHEET, lambda xml: re.sub(rb'<c r="C2".*?</c>', cell.encode(), xml))


def ods_cell(attributes, text=None):
    paragraph = "" if text is None else f"<text:p>{text}</text:p>"
    return f"<table:table-cell {attributes}>{paragraph}</table:table-cell>".encode()


def ods_with(attributes, text=None):
    return as_ods([ROWS[0], ["Ann", 4, ods_cell(attributes, text)], ROWS[2]])


def by_xlsxwriter(*results):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        for number, result in enumerate(results, 1):
            sheet.write_formula(number, 2, "=B2-4", None, result)
    return file.getvalue()


def by_xlwt():
    return as_xls(ROWS, lambda sheet: sheet.write(1, 2, xlwt.Formula("B2*2")))


FORMULA, ZERO = 'table:formula="of:=[.B2]"', 'office:value-type="float" office:value="0"'


@pytest.mark.parametrize(
    "make",
    [
        lambda: by_xlsxwriter(0),
        lambda: by_xlsxwriter(""),
        by_xlwt,
        lambda: xlsx_with('<c r="C2" t="str"><f>B2</f></c>'),
        lambda: xlsx_with("<c>\n <f>B2</f>\n <v/>\n</c>"),
        lambda: ods_with(FORMULA),
        lambda: ods_with(f"{FORMULA} {ZERO}"),
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(make):
    assert errors_in(make()) == {"C2": "#UNSAVED!"}
    assert refused(make(), **WEIGHTED).errors[0].pointer == "/graph/C2"


def test_a_calculated_zero_or_blank_counts():
    def calculated(data):
        return rezipped(
            data, "xl/workbook.xml", lambda xml: xml.replace(b'OnLoad="1"', b'OnLoad="0"')
        )

    assert cells_in(calculated(by_xlsxwriter(0)))["C2"] == 0
    assert cells_in(ods_with(f"{FORMULA} {ZERO}", "0"))["C2"] == 0
    # As Excel would, leave a RecalcId: here in place of the record that names the user.
    signed = by_xlwt().replace(struct.pack("<HH", 0x5C, 112), struct.pack("<HH", 0x1C1, 112))
    for data in (
        calculated(xlsx_with('<c r="C2" t="str"><f>B2</f><v></v></c>')),
        ods_with(FORMULA, ""),
        signed,
    ):
        assert "C2" not in cells_in(data)


def test_a_supplied_result_counts_but_a_zero_beside_it_may_be_a_placeholder():
    assert errors_in(by_xlsxwriter(1, 5)) == {}
    assert errors_in(by_xlsxwriter(0, 5)) == {"C2": "#UNSAVED!"}


@pytest.mark.parametrize("text", ["#SPILL!", "#ПУСТО!", "Err:502", "Fehler:502"])
def test_an_error_is_known_by_its_kind(text):
    for data in (
        xlsx_with(f'<c r="C2" t="e"><f>B2</f><v>{text}</v></c>'),
        xlsx_with(f"<c t='e' r='C2'><v>{text}</v></c>"),
        ods_with('office:value-type="string" calcext:value-type="error"', text),
        ods_with(f"{FORMULA} {ZERO}", text),
    ):
        assert errors_in(data) == {"C2": text}


@pytest.mark.parametrize("text", ["#N/A", "#SPILL!", "#DIV/0!", "Err:502"])
def test_an_error_that_was_saved_as_text_is_no_label(text):
    assert refused(f"person,shift\nAnn,Mon\nBo,{text}").errors[0].pointer == "/graph/B3"


def test_an_ods_keeps_labels_as_displayed():
    shown = [
        (8, "E008"),
        (1.1, "1.10"),
        (1.1, "1.1"),
        (123, "01-23"),
        (1.26, "1.3"),
        (2000, "2,000"),
    ]
    cells = [ods_cell(f'office:value-type="float" office:value="{n}"', text) for n, text in shown]
    found = cells_in(as_ods([["id", "a"], *[["x", 1]] * 10, *([cell, 1] for cell in cells)]))
    labels = [text_of(found[f"A{row}"]) for row in range(12, 18)]
    assert labels == ["E008", "1.10", "1.1", "01-23", "1.26", "2000"]


def test_an_ods_of_many_sheets_is_asked_about():
    def weeks(xml):
        table = re.search(rb"<table:table .*</table:table>", xml)[0]
        return xml.replace(table, b"".join(table.replace(b"Data", b"W%d" % n) for n in range(52)))

    title = ods_cell('office:value-type="string" table:number-columns-spanned="2"', "Rota")
    data = as_ods([[title], *([f"w{row}", *range(3)] for row in range(6))])
    doubt = refused(rezipped(data, "content.xml", weeks)).doubt
    assert (doubt.option, len(doubt.candidates)) == ("sheet", 52)


def coloured_xlsx():
    def paint(sheet):
        fills = {"B2": "00B050", "C3": "00B050", "C2": Color(theme=0, tint=-0.25), "B3": "FFFFFF"}
        for name, colour in (fills | dict.fromkeys(["A1", "F2", "A9"], "0000FF")).items():
            sheet[name].fill = PatternFill("solid", colour)

    return as_xlsx(EMPTY, paint)


def coloured_xls():
    def paint(sheet):
        fills = {(1, 1): "green", (2, 2): "green", (1, 2): "red", (2, 1): "white", (1, 5): "red"}
        for at, colour in fills.items():
            sheet.write(*at, None, xlwt.easyxf(f"pattern: pattern solid, fore_colour {colour}"))

    return as_xls(EMPTY, paint)


def coloured_ods():
    """B2 has its column's style, and C3 a style whose parent has the colour."""

    def style(name, colour):
        start = f'<style:style style:name="{name}" style:family="table-cell">'
        return f'{start}<style:table-cell-properties fo:background-color="{colour}"/></style:style>'

    styles = style("green", "#00b050") + style("red", "#ff0000") + style("white", "#FFFFFF")
    styles += '<style:style style:name="heir" style:family="table-cell" '
    styles += 'style:parent-style-name="green"/>'
    columns = '<table:table-column/><table:table-column table:default-cell-style-name="green"/>'
    red = ods_cell('table:style-name="red" table:number-columns-repeated="1000"')
    white, heir = ods_cell('table:style-name="white"'), ods_cell('table:style-name="heir"')
    return rezipped(
        as_ods([EMPTY[0], ["Ann", None, red], ["Bo", white, heir]]),
        "content.xml",
        lambda xml: (
            xml.decode()
            .replace(
                "<office:body>",
                f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>",
            )
            .replace('"Data">', f'"Data">{columns}')
        ),
    )


@pytest.mark.parametrize("make", [coloured_xlsx, coloured_xls, coloured_ods])
def test_the_coloured_cells_without_a_value_are_known(make):
    fills = {cell_name(*position): fill for position, fill in sheet_in(make()).fills.items()}
    assert fills.keys() == {"B2", "C2", "C3"}
    assert fills["B2"] == fills["C3"] != fills["C2"]


def test_merged_ranges_are_known():
    title = ods_cell('office:value-type="string" table:number-columns-spanned="3"', "Rota")
    for data in (
        as_xlsx([["Rota"], *ROWS], lambda sheet: sheet.merge_cells("A1:C1")),
        as_xls([["Rota"], *ROWS], lambda sheet: sheet.merge(0, 0, 0, 2)),
        as_ods([[title], *ROWS]),
    ):
        sheet = sheet_in(data)
        assert (sheet.merged, sheet.fills) == (((0, 0, 0, 2),), {})
