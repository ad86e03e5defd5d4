"""Getting a report in this process, and reading it as another program would."""

import csv
import io
import shutil
import subprocess

import openpyxl
import pytest

from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import Stopwatch
from hallmatch.files.jobs import load_job
from hallmatch.files.reports.report import Source
from hallmatch.files.reports.views import table_file
from hallmatch.routes import ROUTES
from tests.support.files import upload

ROTA = {
    "column_roles": {"Max shifts": "left_max", "First aider": "left_members"},
    "row_roles": {"People needed": "right_min"},
    "values": {"Yes": 1, "Maybe": 2, "No": None},
    "left_groups": {"First aider": {"min_each": 1}},
    "goals": "min-weight",
}
"""The options for `fortnight_workbook`."""
CLUBS = {
    "sheet": "Responses",
    "right_options": {"sheet": "Clubs", "column_roles": {"Places": "right_max"}},
    "goals": "most,rank-maximal",
}
"""Those for `club_workbook`."""


def reported(data, table_format="csv", route="allocation", **options):
    """The result, and its report. A dict is a JSON request."""
    source, document = Source(), data if isinstance(data, dict) else upload(data, **options)
    job = load_job(ROUTES[route], document, Budget(Limits()))
    source.keep(job.request, job.reading)
    result = job.answer(Deadline(), Stopwatch())
    return result, table_file(result, table_format, source)


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def sheets_in(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def converted(workbook, ending, folder):
    """As LibreOffice saves it. With a profile of its own, it leaves a running one alone."""
    (path := folder / "report.xlsx").write_bytes(workbook)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", "saved", path]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "saved" / f"report.{ending}").read_bytes()
