"""Files as other programs write them, and calling a route with one in this process."""

import csv
import io
import json
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import pytest
import xlwt

from hallmatch.core.errors import HallmatchError
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import Stopwatch
from hallmatch.core.result import encode
from hallmatch.files.formats.opening import File, open_sheet
from hallmatch.files.jobs import load_job
from hallmatch.files.options import TableOptions
from hallmatch.files.upload import Upload
from hallmatch.routes import ROUTES
from tests.support.project import ROOT

SAMPLES = ROOT / "tests" / "files" / "samples"
INDEX = json.loads((SAMPLES / "index.json").read_text(encoding="utf-8"))
WEIGHTED = {"route": "weighted-matching", "objective": "min"}


def upload(data, **options):
    """An option that is bytes is a file."""
    files = {name: File(v) for name, v in options.items() if isinstance(v, bytes)}
    texts = [(name, as_text(v)) for name, v in options.items() if name not in files]
    return Upload(File(data.encode() if isinstance(data, str) else data), texts, files)


def as_text(value):
    return value if isinstance(value, str) else json.dumps(value)


def answer(data, route="maximum-matching", limits=None, **options):
    limits = limits or Limits()
    job = load_job(ROUTES[route], upload(data, **options), Budget(limits))
    return json.loads(encode(job.answer(Deadline(limits.time_limit), Stopwatch())))


def refused(data, **options):
    with pytest.raises(HallmatchError) as caught:
        answer(data, **options)
    return caught.value


def sheet_in(data, **options):
    return open_sheet("graph", File(data), TableOptions(**options), Budget(Limits()))[0]


def graph_in(data, route="maximum-matching", **options):
    return load_job(ROUTES[route], upload(data, **options), Budget(Limits())).request.graph


def edges_in(data, **options):
    """The weight of each pair, or True."""
    graph = graph_in(data, **options)
    weights = [True] * len(graph.edges.left) if graph.weights is None else graph.weights.tolist()
    ends = zip(*graph.edges, weights, strict=True)
    return {(graph.left[left], graph.right[right]): weight for left, right, weight in ends}


def assert_as_indexed(case, reply):
    assert {name: reply[name] for name in case["expect"]} == case["expect"]
    found = [row[:2] for row in reply.get("matching") or reply.get("allocation") or []]
    assert [pair for pair in case.get("pairs", []) if pair not in found] == []


def as_csv(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows, change=lambda sheet: None, **other_sheets):
    book = openpyxl.Workbook()
    for name, cells in {"Data": rows, **other_sheets}.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
    del book["Sheet"]
    change(book["Data"])
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_xls(rows, change=lambda sheet: None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    change(sheet)
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_ods(rows):
    """A cell that is bytes is XML already."""

    def cell(value):
        if isinstance(value, bytes | None):
            return (value or b"<table:table-cell/>").decode()
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    lines = (f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return ods_of("".join(lines))


def ods_of(lines):
    oasis = "urn:oasis:names:tc:opendocument:xmlns"
    names = {name: f"{oasis}:{name}:1.0" for name in ("office", "table", "text", "style")}
    names["fo"] = f"{oasis}:xsl-fo-compatible:1.0"
    names["calcext"] = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    spaces = " ".join(f'xmlns:{name}="{address}"' for name, address in names.items())
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{lines}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def rezipped(data, name, change):
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = {member: archive.read(member) for member in archive.namelist()}
    return zipped(members | {name: change(members[name])})
