"""Multipart forms, byte for byte."""

import random

import pytest
from urllib3 import encode_multipart_formdata

from hallmatch.web.uploads import split_form

PAIRS = "person,shift\nZoë,Mon\nBo,Mon\n"


def sent(service, *parts):
    body, kind = encode_multipart_formdata(parts, "b")
    return service.post("allocation", body, headers={"Content-Type": kind})


def test_any_parts_arrive_as_they_were_sent():
    pieces = [b"\r", b"\n", b"\r\n", b"--", b"--bx", b"x--b", b"-b", b" ", b"\xff"]
    for seed in range(500):
        draw = random.Random(seed)
        parts = [(f"n{n}", b"".join(draw.choices(pieces, k=draw.randrange(6)))) for n in range(3)]
        body, _ = encode_multipart_formdata(parts, "b.")
        assert [(part.name, part.data) for part in split_form(body, "b.")] == parts
    parts = [("a", b"x--b\r\n--bx\r\n"), ("c", b"")]
    found = split_form(encode_multipart_formdata(parts, "b")[0], "b")
    assert [(part.name, part.data) for part in found] == parts


def test_bare_line_feeds_padding_and_folded_headers_are_accepted():
    body = b'hi\n--b \nContent-Disposition: form-data;\n name="a"\n\nx\n--b--\nbye'
    assert split_form(body, "b") == [("a", None, None, b"x")]


def test_a_part_with_endless_headers_is_refused(client):
    body = b"--b\r\n" + b"a: b\r\n" * 100_000 + b"\r\nx\r\n--b--"
    reply = client.post("/v1/solve", data=body, content_type="multipart/form-data; boundary=b")
    assert (reply.status_code, "very long headers" in reply.json["detail"]) == (413, True)


def test_the_last_part_is_whole_wherever_a_chunk_ends(service):
    def form(padding):
        return [("graph", PAIRS + "\n" * padding), ("goals", "most")]

    shortest = len(encode_multipart_formdata(form(0), "b")[0])
    for size in range(2**18 - 1, 2**18 + 12):
        body, _ = encode_multipart_formdata(form(size - shortest), "b")
        assert (len(body), split_form(body, "b")[-1].data) == (size, b"most")
    assert sent(service, *form(2**18 + 3 - shortest)).json()["size"] == 1


@pytest.mark.parametrize("charset", ["windows-1252", "mac-roman", "utf-16"])
def test_a_text_field_is_read_in_its_charset(service, charset):
    pins, graph = '[["Zoë", "Mon"]]'.encode(charset), ("graph", ("a.csv", PAIRS))
    for parts in (
        [graph, ("pinned", (None, pins, f"text/plain; charset={charset}"))],
        [graph, ("pinned", pins), ("_charset_", charset)],
        [("_charset_", charset), ("graph", PAIRS.encode(charset)), ("pinned", pins)],
    ):
        assert sent(service, *parts).json()["allocation"] == [["Zoë", "Mon", 1]]


@pytest.mark.parametrize(
    ("charset", "words"), [("", "not UTF-8"), ("cp1252", 'not "cp1252"'), ("punycode", "unknown")]
)
def test_a_text_field_that_cannot_be_decoded_is_named(service, charset, words):
    reply = sent(service, ("graph", ("a.csv", PAIRS)), ("_charset_", charset), ("seed", b"\x81"))
    (error,) = reply.json()["errors"]
    assert (reply.status_code, error["pointer"], words in error["detail"]) == (422, "/seed", True)
