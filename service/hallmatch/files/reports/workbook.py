"""An answer's rows, or a report's pages, as an xlsx workbook in which a label stays text.

XlsxWriter keeps a sheet in memory or in temporary files, and cannot be stopped while it saves one.
So it writes the workbook with sample cells, in whose place the rows are streamed into the zip.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from hallmatch.core.errors import TooLargeError
from hallmatch.core.limits import Deadline
from hallmatch.files.reports.marks import ANSWER_SHEET
from hallmatch.files.reports.pages import Page, height_of
from hallmatch.files.reports.rows import AnswerTable, column_widths, in_batches
from hallmatch.files.sheet import cell_name, column_letters

MOST_ROWS, _LONGEST_CELL = 1_048_575, 32_767
_MOST_BYTES = 2 * 10**9
"""A larger sheet would need Zip64, which not every spreadsheet reads."""
_WIDEST = 40
_A4, _HIGHEST_ROW = 9, 409
_SAMPLE_ROW = re.compile(r'<row r="2"[^>]*><c r="A2" s="(\d+)"/></row>')
_DATA = re.compile(r"<sheetData>(.*)</sheetData>", re.DOTALL)
_ESCAPED = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_WHOLE = re.compile(r"[1-9][0-9]{0,10}")
"""With more digits, a spreadsheet would show an exponent."""

_BOX = {"border": 1, "border_color": "#999999", "text_wrap": True, "valign": "vcenter"}
_LEFT, _CENTERED = _BOX | {"align": "left"}, _BOX | {"align": "center"}
_STYLES = {
    "title": _LEFT | {"bold": True, "bg_color": "#E4E4E4"},
    "heading": _CENTERED | {"bold": True, "bg_color": "#E4E4E4"},
    "upright": _CENTERED | {"bold": True, "bg_color": "#E4E4E4", "rotation": 90},
    "name": _LEFT,
    "owner": _LEFT | {"bold": True, "bg_color": "#F4F4F4"},
    "again": {"text_wrap": True, "valign": "vcenter", "align": "left", "font_color": "#666666"},
    "load": _CENTERED | {"bg_color": "#F4F4F4"},
    "short": _CENTERED | {"bold": True, "bg_color": "#FBD9D3", "font_color": "#8A1500"},
    "empty": _CENTERED,
    "planned": _CENTERED | {"bg_color": "#D8EBD3"},
    "new": _CENTERED | {"bold": True, "bg_color": "#FFEFA8"},
    "dropped": _CENTERED | {"italic": True, "font_color": "#666666"},
    "note": {"text_wrap": True, "valign": "top", "italic": True},
}
_FONT = {"font_name": "Arial", "font_size": 10}


def too_large() -> TooLargeError:
    return TooLargeError.at("", "This answer is more than a sheet can hold. Ask for CSV.")


def answer_workbook(table: AnswerTable, deadline: Deadline | None) -> bytes:
    import xlsxwriter  # Only here, since it takes a while to import.

    if table.row_count > MOST_ROWS:
        raise too_large()
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet(ANSWER_SHEET)
        sheet.write_row(0, 0, table.header, book.add_format({"bold": True}))
        sheet.write_blank(1, 0, None, book.add_format({"num_format": "@"}))
        sheet.freeze_panes(1, 0)
        for column, width in enumerate(column_widths(islice(table.with_header(), 1000))):
            sheet.set_column(column, column, min(width, _WIDEST) + 2)
        about = book.add_worksheet("About")
        for number, remark in enumerate([*table.remarks, f"Verified: {table.verified}"]):
            about.write_string(number, 0, remark)
    outline, name = zipfile.ZipFile(file), _part_of_sheet(1)
    before, text_style, after = _SAMPLE_ROW.split(outline.read(name).decode())
    extent = f'<dimension ref="A1:{cell_name(table.row_count, len(table.header) - 1)}"'
    before = re.sub('<dimension ref="[^"]*"', extent, before)
    return _streamed(outline, {name: (before, _answer_rows(table, text_style), after)}, deadline)


def _answer_rows(table: AnswerTable, text_style: str) -> Iterator[str]:
    """An integer that no float holds exactly is written as text."""
    letters = list(map(column_letters, range(len(table.header))))
    for number, row in enumerate(table.rows(), 2):
        cells = []
        for column, value in enumerate(row):
            if value is None:
                continue
            start = f'<c r="{letters[column]}{number}"'
            if column < 2 or isinstance(value, str) or float(value) != value:
                cells.append(_text_cell(f'{start} s="{text_style}"', str(value)))
            else:
                cells.append(f"{start}><v>{repr(value).removesuffix('.0')}</v></c>")
        yield f'<row r="{number}">{"".join(cells)}</row>'


def report_workbook(pages: list[Page], title: str, deadline: Deadline | None) -> bytes:
    import xlsxwriter

    options = {"in_memory": True, "default_format_properties": _FONT}
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        formats = [book.add_format(style) for style in _STYLES.values()]
        for page in pages:
            sheet = book.add_worksheet(page.name)
            _lay_out(sheet, page)
            for column, style in enumerate(formats):
                sheet.write_blank(0, column, None, style)
    outline, parts = zipfile.ZipFile(file), {}
    # XlsxWriter would take some titles for its own codes.
    header = _xml_text('&L&"Arial,Bold"' + title.replace("&", "&&"))
    for number, page in enumerate(pages, 1):
        name = _part_of_sheet(number)
        xml = re.sub("<dimension [^>]*>", "", outline.read(name).decode())
        before, samples, after = _DATA.split(xml)
        after = after.replace("<oddFooter>", f"<oddHeader>{header}</oddHeader><oddFooter>")
        styles = dict(zip(_STYLES, re.findall(r'<c r="\w+" s="(\d+)"', samples), strict=False))
        parts[name] = f"{before}<sheetData>", _report_rows(page, styles), f"</sheetData>{after}"
    return _streamed(outline, parts, deadline)


def _lay_out(sheet: Any, page: Page) -> None:
    for area in page.merged:
        sheet.merge_range(*area, "")
    for column, width in enumerate(page.widths):
        sheet.set_column(column, column, width - 5 / 7)  # It adds a margin of its own.
    rows, columns = page.frozen
    sheet.freeze_panes(rows, columns)
    sheet.repeat_rows(0, rows - 1)
    if columns:
        sheet.repeat_columns(0, columns - 1)
    sheet.set_paper(_A4)
    sheet.set_margins(0.4, 0.4, 0.65, 0.65)
    sheet.set_footer('&L&"Arial"&A&R&"Arial"&P / &N')
    sheet.set_print_scale(max(int(100 * page.paper.scale), 10))
    sheet.set_v_pagebreaks(list(page.paper.breaks))
    sheet.hide_gridlines(2)
    if page.paper.is_landscape:
        sheet.set_landscape()


def _report_rows(page: Page, styles: dict[str, str]) -> Iterator[str]:
    """In pieces of a cell, since a row may have thousands. Only an amount is a number."""
    letters = list(map(column_letters, range(len(page.widths))))
    spans = {(a.top + 1, a.left): sum(page.widths[a.left : a.right + 1]) for a in page.merged}
    covered = {(a.top + 1, n) for a in page.merged for n in range(a.left + 1, a.right + 1)}
    for number, row in enumerate(page.rows, 1):
        if number > MOST_ROWS:
            raise too_large()
        heights = [
            height_of(entry, spans.get((number, column), page.widths[column]))
            for column, entry in enumerate(row)
            if entry.text and (number, column) not in covered
        ]
        # LibreOffice does not fit the rows when it prints, and no spreadsheet fits merged cells.
        height = max([page.row_height, *heights])
        yield f'<row r="{number}" ht="{min(height, _HIGHEST_ROW)}" customHeight="1">'
        for letter, (text, style) in zip(letters, row, strict=False):
            start = f'<c r="{letter}{number}" s="{styles[style]}"'
            if not text:
                yield f"{start}/>"
            elif style == "planned" and _WHOLE.fullmatch(text):
                yield f"{start}><v>{text}</v></c>"
            else:
                yield _text_cell(start, text)
        yield "</row>"


def _part_of_sheet(number: int) -> str:
    return f"xl/worksheets/sheet{number}.xml"


def _streamed(
    outline: zipfile.ZipFile,
    sheets: Mapping[str, tuple[str, Iterator[str], str]],
    deadline: Deadline | None,
) -> bytes:
    """The outline with other XML for some sheets: what is before the rows, the rows, the rest."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in outline.namelist():
            if name not in sheets:
                book.writestr(name, outline.read(name))
                continue
            before, lines, after = sheets[name]
            with book.open(name, "w") as sheet:
                size = sheet.write(before.encode())
                for rows in in_batches(lines, deadline):
                    size += len(rows)
                    if size > _MOST_BYTES:
                        raise too_large()
                    sheet.write(rows)
                sheet.write(after.encode())
    return file.getvalue()


def _text_cell(start: str, text: str) -> str:
    return f'{start} t="inlineStr"><is><t xml:space="preserve">{_xml_text(text)}</t></is></c>'


def _xml_text(text: str) -> str:
    """What XML cannot hold is written as _x000D_, and so is an underscore that looks like that."""
    if len(text) > _LONGEST_CELL:
        raise too_large()
    return _ESCAPED.sub(lambda found: _ENTITIES.get(found[0], f"_x{ord(found[0]):04X}_"), text)
