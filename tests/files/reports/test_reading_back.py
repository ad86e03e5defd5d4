"""A table that we wrote gives the same pairs when it comes back as `previous` or `pinned`."""

import json
from functools import partial

import pytest

from hallmatch.core.limits import Limits
from hallmatch.files.reports.rows import table_of
from hallmatch.files.reports.workbook import as_xlsx
from hallmatch.files.reports.writing import as_csv
from hallmatch.routes import ROUTES
from tests.support.files import answer

LABELS = [
    *("Ann", "Ann ", " Ann", "Ann\xa0Lee", "Ann Lee", "Bo\xa0", "Zoe\u0308", "Zo\xeb", "\u200bCy"),
    *("=1+1", "'=1+1", "''@x", "a;=b", "a;'=b", "-5", "'-5", "-x", "\tx", 'say "hi" ', "a\r\nb"),
    *("007", 7, "Total", "left", "_x0041_"),
]


@pytest.mark.parametrize("option", ["previous", "pinned"])
@pytest.mark.parametrize("write", [as_csv, partial(as_csv, delimiter="\t"), as_xlsx])
def test_labels_come_back_exactly(write, option):
    pairs = [list(pair) for pair in zip(LABELS, reversed(LABELS), strict=True)]
    table = write(table_of(ROUTES["allocation"].run({"edges": pairs}, Limits())))
    every = json.dumps({"edges": [[left, right] for left in LABELS for right in LABELS]})
    goals = "keep" if option == "previous" else "even-left"
    found = answer(every, route="allocation", goals=goals, **{option: table})
    assert [row[:2] for row in found["allocation"]] == pairs
