"""An answer's rows, as other libraries read them and as they come back."""

import io
import json

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import hallmatch
from hallmatch.core.errors import TooLargeError
from tests.support.files import answer

pytestmark = pytest.mark.filterwarnings("ignore:.*differ only in")
LABELS = [
    *("Ann", "Ann ", " Ann", "Ann\xa0Lee", "Ann Lee", "Bo\xa0", "Zoe\u0308", "Zo\xeb", "\u200bCy"),
    *("=1+1", "'=1+1", "''@x", "a;=b", "a;'=b", "-5", "'-5", "-x", "\tx", 'say "hi" ', "a\r\nb"),
    *("007", 7, "Total", "left", "_x0041_", "_x005F_x0041_", "\x01\x02", "<r>&amp;</r>", "田😀"),
]


def written(result, table_format):
    hallmatch.write(result, file := io.BytesIO(), format=table_format)
    return file.getvalue()


@pytest.mark.parametrize("option", ["previous", "pinned"])
@pytest.mark.parametrize("table_format", ["csv", "tsv", "xlsx"])
def test_labels_come_back_exactly(table_format, option):
    pairs = [list(pair) for pair in zip(LABELS, reversed(LABELS), strict=True)]
    table = written(hallmatch.allocation(list(map(tuple, pairs))), table_format)
    every = json.dumps({"edges": [[left, right] for left in LABELS for right in LABELS]})
    found = answer(every, route="allocation", **{option: table})
    assert [row[:2] for row in found["allocation"]] == pairs


def test_a_workbook_has_labels_as_text_and_weights_exactly():
    weights = [0.1 + 0.2] * len(LABELS)
    edges = list(zip(LABELS, LABELS, weights, strict=True))
    data = written(hallmatch.weighted_matching(edges, objective="min"), "xlsx")
    rows = list(openpyxl.load_workbook(io.BytesIO(data))["Answer"].values)[1:]
    assert [(unescape(row[0]), row[2]) for row in rows] == [(str(a), w) for a, _, w in edges]
    data = written(hallmatch.weighted_matching([("a", "x", 2**53 + 1)], objective="min"), "xlsx")
    assert openpyxl.load_workbook(io.BytesIO(data))["Answer"]["C2"].value == str(2**53 + 1)


@pytest.mark.parametrize("count", [0, 1, 2500])
def test_the_sheet_states_its_extent_and_styles(count):
    result = hallmatch.maximum_matching({n: [n] for n in range(count)})
    book = openpyxl.load_workbook(io.BytesIO(written(result, "xlsx")), read_only=True)
    rows = list(book["Answer"].rows)
    assert (len(rows), rows[0][0].font.b) == (count + 1, True)
    assert [cell.number_format for row in rows[1:] for cell in row[:2]] == ["@", "@"] * count


def test_what_a_sheet_cannot_hold_is_refused():
    with pytest.raises(TooLargeError, match="Ask for CSV"):
        written(hallmatch.maximum_matching([("a" * 2**15, "b")]), "xlsx")
