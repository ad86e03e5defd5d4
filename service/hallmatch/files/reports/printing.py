"""A report's sheets as an xlsx workbook that is ready to print."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from hallmatch.core.deadline import Deadline
from hallmatch.files.reports.fitting import line_count
from hallmatch.files.reports.sheets import Page
from hallmatch.files.reports.workbook import AS_TEXT, MOST_ROWS, streamed, too_large, xml_text
from hallmatch.files.sheet import column_letters

_BOX = {"border": 1, "border_color": "#999999", "text_wrap": True, "valign": "vcenter"}
_CENTERED = _BOX | {"align": "center"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": _BOX | {"bold": True, "bg_color": "#E4E4E4", "align": "left"},
    "heading": _CENTERED | {"bold": True, "bg_color": "#E4E4E4"},
    "name": _BOX | {"align": "left"},
    "owner": _BOX | {"align": "left", "bold": True, "bg_color": "#F4F4F4"},
    "again": {"text_wrap": True, "valign": "vcenter", "align": "left", "font_color": "#666666"},
    "gone": _BOX | {"align": "left", "font_strikeout": True, "font_color": "#666666"},
    "load": _CENTERED | {"bg_color": "#F4F4F4"},
    "short": _CENTERED | {"bold": True, "bg_color": "#FBD9D3", "font_color": "#8A1500"},
    "empty": _CENTERED,
    "planned": _CENTERED | {"bg_color": "#D8EBD3"},
    "new": _CENTERED | {"bold": True, "bg_color": "#FFEFA8"},
    "dropped": _CENTERED | {"italic": True, "font_color": "#666666"},
    "note": {"text_wrap": True, "valign": "top", "italic": True},
}
_FONT = {"font_name": "Arial", "font_size": 10}
_A4, _LINE_POINTS, _HIGHEST_ROW = 9, 13, 409
_DATA = re.compile(r"<sheetData>(.*)</sheetData>", re.DOTALL)
_WHOLE = re.compile(r"[1-9][0-9]{0,10}")
"""With more digits, a spreadsheet would show an exponent."""


def as_workbook(sheets: list[Page], title: str, deadline: Deadline | None) -> bytes:
    outline, parts = _outline(sheets), {}
    # XlsxWriter would take some titles for its own codes.
    header = xml_text('&L&"Arial,Bold"' + title.replace("&", "&&"))
    for number, page in enumerate(sheets, 1):
        name = f"xl/worksheets/sheet{number}.xml"
        xml = re.sub("<dimension [^>]*>", "", outline.read(name).decode())
        before, samples, after = _DATA.split(xml)
        after = after.replace("<oddFooter>", f"<oddHeader>{header}</oddHeader><oddFooter>")
        styles = dict(zip(_STYLES, re.findall(r'<c r="\w+" s="(\d+)"', samples), strict=False))
        parts[name] = f"{before}<sheetData>", _xml_rows(page, styles), f"</sheetData>{after}"
    return streamed(outline, parts, deadline)


def _outline(sheets: list[Page]) -> zipfile.ZipFile:
    """The workbook without its rows. In their place, each sheet has a sample of each style."""
    import xlsxwriter  # Only here, since it takes a while to import.

    options = {"in_memory": True, "default_format_properties": _FONT}
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        formats = [book.add_format(style) for style in _STYLES.values()]
        for page in sheets:
            sheet = book.add_worksheet(page.name)
            for area in page.merged:
                sheet.merge_range(*area, "")
            for column, style in enumerate(formats):
                sheet.write_blank(0, column, None, style)
            for column, width in enumerate(page.widths):
                sheet.set_column(column, column, width - 5 / 7)  # It adds a margin of its own.
            _set_up_printing(sheet, page)
    return zipfile.ZipFile(file)


def _set_up_printing(sheet: Any, page: Page) -> None:
    rows, columns = page.frozen
    sheet.freeze_panes(rows, columns)
    sheet.repeat_rows(0, rows - 1)
    if columns:
        sheet.repeat_columns(0, columns - 1)
    sheet.set_paper(_A4)
    sheet.set_margins(0.4, 0.4, 0.65, 0.65)
    sheet.set_footer('&L&"Arial"&A&R&"Arial"&P / &N')
    sheet.set_print_scale(max(int(100 * page.pages.scale), 10))
    sheet.set_v_pagebreaks(list(page.pages.breaks))
    sheet.hide_gridlines(2)
    if page.pages.is_landscape:
        sheet.set_landscape()


def _xml_rows(page: Page, styles: dict[str, str]) -> Iterator[str]:
    """In pieces of a cell, since a row may have thousands. Only an amount is a number."""
    letters = list(map(column_letters, range(len(page.widths))))
    spans = {(a.top + 1, a.left): sum(page.widths[a.left : a.right + 1]) for a in page.merged}
    covered = {(a.top + 1, n) for a in page.merged for n in range(a.left + 1, a.right + 1)}
    for number, row in enumerate(page.rows, 1):
        if number > MOST_ROWS:
            raise too_large()
        lines = (
            line_count(text, spans.get((number, column), page.widths[column]))
            for column, (text, _) in enumerate(row)
            if text and (number, column) not in covered
        )
        # LibreOffice does not fit the rows when it prints, and no spreadsheet fits merged cells.
        height = min(max(lines, default=1) * _LINE_POINTS + 3, _HIGHEST_ROW)
        yield f'<row r="{number}" ht="{height}" customHeight="1">'
        for letter, (text, style) in zip(letters, row, strict=False):
            start = f'<c r="{letter}{number}" s="{styles[style]}"'
            if not text:
                yield f"{start}/>"
            elif style == "planned" and _WHOLE.fullmatch(text):
                yield f"{start}><v>{text}</v></c>"
            else:
                yield f"{start} {AS_TEXT}>{xml_text(text)}</t></is></c>"
        yield "</row>"
