"""Delimited text: encodings, delimiters and quotes, and what is no text at all."""

import gzip

import pytest

from hallmatch.core.limits import Limits
from tests.support.files import answer, edges_in, refused, sheet_in

TABLE = "person,shift\nAnn,Mon\nZoë,Tue\n"
PAIRS = {("Ann", "Mon"): True, ("Zoë", "Tue"): True}


@pytest.mark.parametrize(
    "data",
    [
        *(TABLE.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        f"\ufeff{TABLE}".encode("utf-16-be"),
        *(TABLE.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        *(TABLE.replace(",", mark).encode() for mark in (";", "\t", "|", " , ", "\xa0,")),
        f"sep=:\n{TABLE.replace(',', ':')}".encode(),
        TABLE.replace("Ann,", ' "Ann" ,').encode(),
        TABLE.rstrip().encode() + b"\0\0\x1a",
        gzip.compress(TABLE.encode()),
    ],
)
def test_the_ways_to_save_one_table(data):
    assert edges_in(data) == PAIRS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Zoë", "windows-1252"), ("Łukasz", "windows-1250"), ("田中", "cp932"), ("Zoë", "mac-roman")],
)
def test_a_code_page_is_asked_about_and_never_guessed(name, encoding):
    data = f"person,shift\nAnn,Mon\n{name},Tue\n".encode(encoding)
    error = refused(data)
    assert (error.doubt.option, "Line 3" in error.detail) == ("encoding", True)
    lines = {each.options["encoding"]: each.meaning for each in error.doubt.candidates}
    assert lines[encoding] == f"{name},Tue"
    assert (name, "Tue") in edges_in(data, encoding=encoding)


def test_a_byte_order_mark_comes_before_a_stated_encoding():
    assert answer(TABLE.encode("utf-8-sig"), encoding="cp1252")["read_as"]["encoding"] == "utf-8"
    assert refused(TABLE.encode("utf-16")[:-1]).status == 400
    assert refused(TABLE, encoding="punycode").errors[0].pointer == "/encoding"


def test_decimal_commas_and_quoted_marks_are_no_delimiters():
    assert sheet_in(b"a;1,5\nb;2,5\n").rows == [["a", "1,5"], ["b", "2,5"]]
    assert sheet_in(b'"a;b",c\n"d;\ne",f\n').rows == [["a;b", "c"], ["d;\ne", "f"]]
    assert sheet_in(b'"a" ,b\n"c\nd",e\n').rows == [["a", "b"], ["c\nd", "e"]]
    assert refused("a,b;c\nd,e;f\n").doubt.option == "delimiter"


@pytest.mark.parametrize("rest", ['Ann,"Mon', 'Ann,"Mon\nBo,Tue\n', 'Ann,"Mon\nBo,"Tue"\nCy,Wed\n'])
def test_an_open_quote_swallows_no_row(rest):
    error = refused(f"person,shift\n{rest}")
    assert (error.status, error.errors[0].pointer) == (400, "/graph/B2")


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"%PDF-1.7\n%\xe2\xe3\n", "a PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a picture"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF\0", "a picture"),
        (b"\0\0\0\x18ftypheic\0\0\0\0", "a picture"),
        (b"<html><table>", "HTML"),
        (b"\x7fELF\x02\x01\x01\0", "not text"),
    ],
)
def test_what_is_no_table_is_told_that_a_spreadsheet_is_needed(data, said):
    error = refused(data)
    assert (error.status, said in error.detail, "spreadsheet" in error.detail) == (400, True, True)


@pytest.mark.parametrize(
    "text", ["," * 9000 + "x\n" + "a,b\n" * 9000, "a,b\n" * 9000, "a,b" + "\n" * 5_000_000]
)
def test_a_table_beyond_the_limits_is_refused(text):
    assert refused(text, limits=Limits(max_edges=100)).status == 413
