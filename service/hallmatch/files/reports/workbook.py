"""Sheets as an xlsx workbook, in which a label stays text.

XlsxWriter keeps a sheet in memory or in temporary files, and cannot be stopped while it saves one.
So it writes the workbook with sample cells, in whose place the rows are streamed into the zip.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hallmatch.core.errors import TooLargeError
from hallmatch.core.limits import Deadline
from hallmatch.files.reports.rows import in_batches
from hallmatch.files.sheet import Area, cell_name, column_letters

MOST_ROWS, _LONGEST_CELL, _A4 = 1_048_576, 32_767, 9
_MOST_BYTES = 2 * 10**9
"""A larger sheet would need Zip64, which not every spreadsheet reads."""
_ESCAPED = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_WHOLE = re.compile(r"[1-9][0-9]{0,10}")
"""With more digits, a spreadsheet would show an exponent."""

_BOX: dict[str, object] = {
    "border": 1,
    "border_color": "#999999",
    "text_wrap": True,
    "valign": "vcenter",
}
_LEFT, _CENTERED = _BOX | {"align": "left"}, _BOX | {"align": "center"}
_STYLES: dict[str, dict[str, object]] = {
    "text": {"num_format": "@"},
    "title": _LEFT | {"bold": True, "bg_color": "#E4E4E4"},
    "heading": _CENTERED | {"bold": True, "bg_color": "#E4E4E4"},
    "name": _LEFT,
    "owner": _LEFT | {"bold": True, "bg_color": "#F4F4F4"},
    "again": _LEFT | {"font_color": "#666666", "bg_color": "#F4F4F4"},
    "load": _CENTERED | {"bg_color": "#F4F4F4"},
    "short": _CENTERED | {"bold": True, "bg_color": "#FBD9D3", "font_color": "#8A1500"},
    "empty": _CENTERED,
    "planned": _CENTERED | {"bg_color": "#D8EBD3"},
    "new": _CENTERED | {"bold": True, "bg_color": "#FFEFA8"},
    "dropped": _CENTERED | {"italic": True, "font_color": "#666666", "font_size": 8},
    "note": {"text_wrap": True, "valign": "top", "italic": True},
}
_STYLES |= {f"upright {n}": _STYLES[n] | {"rotation": 90} for n in ("heading", "load", "short")}


class Entry(NamedTuple):
    """A cell of a report, with one of the styles above."""

    text: str
    style: str


class Page(NamedTuple):
    """A sheet, with all that it needs to be printed."""

    name: str
    rows: Sequence[Sequence[Entry | str | float | None]]
    widths: Sequence[float]
    """In digits of Arial of 10 points."""
    heights: Sequence[float] = ()
    """In points."""
    frozen: tuple[int, int] = 1, 0
    """So many rows and columns stay in view, and repeat on each printed page."""
    merged: Sequence[Area] = ()
    is_landscape: bool = False
    scale: float = 1
    breaks: Sequence[int] = ()
    """The columns that start a further page."""


def too_large() -> TooLargeError:
    return TooLargeError.at("", "This answer is more than a sheet can hold. Ask for CSV.")


def workbook_of(pages: list[Page], title: str, deadline: Deadline | None) -> bytes:
    outline, file = zipfile.ZipFile(_outline(pages)), io.BytesIO()
    parts = {f"xl/worksheets/sheet{number}.xml": page for number, page in enumerate(pages, 1)}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in outline.namelist():
            pieces = iter([outline.read(name).decode()])
            if name in parts:
                pieces = _sheet_xml(next(pieces), parts[name], title)
            with book.open(name, "w") as part:
                size = 0
                for batch in in_batches(pieces, deadline):
                    size += len(batch)
                    if size > _MOST_BYTES:
                        raise too_large()
                    part.write(batch)
    return file.getvalue()


def _outline(pages: list[Page]) -> io.BytesIO:
    """The workbook, with a blank cell of each style in place of a sheet's rows."""
    import xlsxwriter  # Only here, since it takes a while to import.

    font = {"font_name": "Arial", "font_size": 10}
    options = {"in_memory": True, "default_format_properties": font}
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        formats = [book.add_format(style) for style in _STYLES.values()]
        for page in pages:
            if len(page.rows) > MOST_ROWS:
                raise too_large()
            sheet = book.add_worksheet(page.name)
            for area in page.merged:
                sheet.merge_range(*area, "")
            for column, style in enumerate(formats):
                sheet.write_blank(0, column, None, style)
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
            sheet.set_print_scale(int(100 * page.scale))
            sheet.set_v_pagebreaks(list(page.breaks))
            if page.is_landscape:
                sheet.set_landscape()
    return file


def _sheet_xml(outline: str, page: Page, title: str) -> Iterator[str]:
    """In pieces of a cell, since a row may have thousands."""
    before, samples, after = re.split("</?sheetData>", outline)
    styles = dict(zip(_STYLES, re.findall(r'<c r="\w+" s="(\d+)"', samples), strict=False))
    letters = list(map(column_letters, range(len(page.widths))))
    extent = f'<dimension ref="A1:{cell_name(len(page.rows) - 1, len(letters) - 1)}"/>'
    yield re.sub("<dimension [^>]*>", extent, before) + "<sheetData>"
    for number, row in enumerate(page.rows, 1):
        height = f' ht="{page.heights[number - 1]:.0f}" customHeight="1"' if page.heights else ""
        yield f'<row r="{number}"{height}>'
        for letter, value in zip(letters, row, strict=False):
            if value is not None:
                yield f'<c r="{letter}{number}"{_cell_xml(value, styles)}</c>'
        yield "</row>"
    # XlsxWriter would take some titles for its own codes.
    header = _xml_text('&L&"Arial,Bold"' + title.replace("&", "&&"))
    yield "</sheetData>" + after.replace(
        "<oddFooter>", f"<oddHeader>{header}</oddHeader><oddFooter>"
    )


def _cell_xml(value: Entry | str | float, styles: dict[str, str]) -> str:
    """Of a report's cells only an amount is a number. An integer that no float holds is text."""
    if isinstance(value, (int, float)) and float(value) == value:
        return f"><v>{repr(value).removesuffix('.0')}</v>"
    text, style = value if isinstance(value, Entry) else (str(value), "text")
    if style == "planned" and _WHOLE.fullmatch(text):
        return f' s="{styles[style]}"><v>{text}</v>'
    if not text and style != "text":
        return f' s="{styles[style]}">'
    return (
        f' s="{styles[style]}" t="inlineStr"><is><t xml:space="preserve">{_xml_text(text)}</t></is>'
    )


def _xml_text(text: str) -> str:
    """What XML cannot hold is written as _x000D_, and so is an underscore that looks like that."""
    if len(text) > _LONGEST_CELL:
        raise too_large()
    return _ESCAPED.sub(lambda found: _ENTITIES.get(found[0], f"_x{ord(found[0]):04X}_"), text)
