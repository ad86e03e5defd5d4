"""Bodies as they travel, against real gunicorn."""

import gzip
import json
import socket
import sys

import pytest

from benchmarks.service import Service, memory
from tests.support.raw_http import connect, head, read_reply

BODY = json.dumps({"edges": [["Zoë", "mon"]]}, ensure_ascii=False).encode()
LIMIT = 100_000
GZIP = {"Content-Encoding": "gzip"}


@pytest.fixture(scope="module")
def strict():
    with Service(
        max_body_bytes=LIMIT, max_edges=10, max_vertices=12, max_label_length=5
    ) as running:
        yield running


def in_chunks(body, size=7):
    return (body[begin : begin + size] for begin in range(0, len(body), size))


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (BODY, {}),
        (BODY, {"Content-Type": "application/x-www-form-urlencoded"}),
        (BODY, {"Content-Type": "text/plain; charset=UTF-8"}),
        (BODY, {"Content-Type": "Application/Vnd.Api+JSON"}),
        (
            json.dumps(json.loads(BODY)).encode(),
            {"Content-Type": "application/json; charset=ISO-8859-1"},
        ),
        (BODY.decode().encode("utf-16"), {"Content-Type": "application/json; charset=utf-16"}),
        (gzip.compress(BODY), GZIP),
        (gzip.compress(BODY[:9]) + gzip.compress(BODY[9:]), GZIP),
    ],
)
def test_every_way_of_sending_gets_the_same_bytes_back(service, body, headers, chunked):
    reply = service.post("solve", in_chunks(body) if chunked else body, headers=headers)
    assert (reply.status_code, reply.content) == (200, service.post("solve", BODY).content)


def test_a_body_that_inflates_in_many_steps_arrives_whole(service):
    for padding in 2**18 - len(BODY), 2**20 - len(BODY) + 1, 3_000_000:
        assert service.post("solve", gzip.compress(b" " * padding + BODY), headers=GZIP).ok


@pytest.mark.parametrize(
    ("body", "headers", "code"),
    [
        (BODY, {"Content-Type": "text/xml"}, "unsupported_media_type"),
        (BODY, {"Content-Type": "application/json; charset=latin-1"}, "unsupported_media_type"),
        (BODY, {"Content-Encoding": "br"}, "unsupported_media_type"),
        (BODY, GZIP, "malformed_json"),
        (gzip.compress(BODY)[:-4], GZIP, "incomplete_body"),
    ],
)
def test_what_cannot_be_read_is_refused(service, body, headers, code):
    assert service.post("solve", body, headers=headers).json()["code"] == code


@pytest.mark.parametrize(
    ("sent", "code"),
    [
        (head(Content_Length=len(BODY) + 1) + BODY, "incomplete_body"),
        (
            head(Transfer_Encoding="chunked") + b"%x\r\n%s\r\n" % (len(BODY), BODY),
            "incomplete_body",
        ),
        (head(Transfer_Encoding="chunked") + b"zz\r\n", "incomplete_body"),
        (head(Content_Length="many"), "malformed_request"),
        (b"not HTTP at all\r\n\r\n", "malformed_request"),
    ],
)
def test_a_request_that_is_cut_off_or_garbled_is_a_400(service, sent, code):
    with connect(service) as connection:
        connection.sendall(sent)
        connection.shutdown(socket.SHUT_WR)
        status, problem = read_reply(connection)
    assert (status, problem["code"]) == (400, code)
    assert f'code="{code}"' in service.get("/metrics").text


@pytest.mark.parametrize(
    ("sent", "status"),
    [(head("x" * 5000), 414), (head(Expect="much"), 417), (head(Cookie="x" * 10_000), 431)],
    ids=["URL", "Expect", "headers"],
)
def test_a_refusal_that_http_has_a_status_for_gets_it(service, sent, status):
    with connect(service) as connection:
        connection.sendall(sent)
        received, problem = read_reply(connection)
    assert (received, problem["status"], problem["code"]) == (status, status, "malformed_request")


@pytest.mark.parametrize("way", ["plain", "chunked", "gzip"])
def test_the_body_limit_is_exact(strict, way):
    def send(size):
        body = BODY.ljust(size)  # Still valid JSON if it were cut at the limit.
        payload = {"plain": body, "chunked": in_chunks(body, 999), "gzip": gzip.compress(body)}[way]
        return strict.post("solve", payload, headers=GZIP if way == "gzip" else {})

    assert send(LIMIT).status_code == 200
    assert send(LIMIT + 1).status_code == 413
    assert "100,000 bytes. HALLMATCH_MAX_BODY_BYTES" in send(LIMIT + 1).json()["detail"]


def test_a_client_that_is_still_uploading_gets_to_read_its_413(strict):
    size = 50_000_000
    with connect(strict) as connection:
        connection.sendall(head(Content_Length=size) + bytes(size))
        assert read_reply(connection)[0] == 413


def test_a_client_that_expects_100_continue_gets_it(service):
    with connect(service) as connection:
        connection.sendall(head(Content_Length=len(BODY), Expect="100-continue"))
        assert connection.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        connection.sendall(BODY)
        assert read_reply(connection)[0] == 200


def test_a_declared_size_is_refused_before_any_of_it_is_sent(strict):
    with connect(strict) as connection:
        connection.sendall(head(Content_Length=10**12))
        assert read_reply(connection)[0] == 413


@pytest.mark.parametrize(
    ("route", "within", "past", "setting"),
    [
        ("solve", {"edges": [[1, 1]] * 10}, {"edges": [[1, 1]] * 11}, "MAX_EDGES"),
        ("solve", {"edges": [[1.0, 1, 1]] * 10}, {"edges": [[1.0, 1, 1]] * 11}, "MAX_EDGES"),
        ("solve", {"adjacency": {"a": [1] * 10}}, {"adjacency": {"a": [1] * 11}}, "MAX_EDGES"),
        ("solve", {"matrix": [[0] * 5] * 2}, {"matrix": [[0] * 4] * 3}, "MAX_EDGES"),
        (
            "hypergraph-matching",
            {"hyperedges": [[1]] * 10},
            {"hyperedges": [[1]] * 11},
            "MAX_EDGES",
        ),
        ("solve", {"matrix": [[]] * 12}, {"matrix": [[]] * 13}, "MAX_VERTICES"),
        (
            "solve",
            {"edges": [[i, i] for i in range(6)]},
            {"edges": [[i, i] for i in range(7)]},
            "MAX_VERTICES",
        ),
        (
            "solve",
            {"edges": [], "left": [*range(12)]},
            {"edges": [], "left": [*range(13)]},
            "MAX_VERTICES",
        ),
        ("solve", {"edges": [["ééééé", 1]]}, {"edges": [["abcdef", 1]]}, "MAX_LABEL_LENGTH"),
        ("solve", {"adjacency": {"abcde": []}}, {"adjacency": {"abcdef": []}}, "MAX_LABEL_LENGTH"),
        (
            "solve",
            {"edges": [], "right": ["abcde"]},
            {"edges": [], "right": ["abcdef"]},
            "MAX_LABEL_LENGTH",
        ),
        (
            "hypergraph-matching",
            {"hyperedges": {"abcde": [1]}},
            {"hyperedges": {"abcdef": [1]}},
            "MAX_LABEL_LENGTH",
        ),
    ],
)
def test_each_limit_is_exact_and_names_its_setting(strict, route, within, past, setting):
    assert strict.post(route, within).status_code == 200
    problem = strict.post(route, past).json()
    assert (problem["status"], problem["code"]) == (413, "too_large")
    assert f"HALLMATCH_{setting}" in problem["detail"]


def repeated(item, count):
    return (item + b",") * (count - 1) + item


OVERSIZED = {
    "gzip bomb": lambda: ("solve", gzip.compress(bytes(100 << 20), 1) * 20, GZIP, "MAX_BODY_BYTES"),
    "edges": lambda: ("solve", b'{"edges":[%s]}' % repeated(b"[1,1]", 20_000_000), {}, "MAX_EDGES"),
    "cells": lambda: ("solve", b'{"matrix":[[%s]]}' % repeated(b"1", 60_000_000), {}, "MAX_EDGES"),
    "odd values": lambda: (
        "solve",
        b'{"edges":[[%s]]}' % repeated(b"[]", 40_000_000),
        {},
        "MAX_EDGES",
    ),
    "plain values": lambda: (
        "solve",
        b'{"edges":[%s]}' % repeated(b'"ab"', 25_000_000),
        {},
        "MAX_EDGES",
    ),
    "vertices": lambda: (
        "solve",
        b'{"edges":[],"left":[%s]}' % repeated(b'"ab"', 25_000_000),
        {},
        "MAX_VERTICES",
    ),
    "label": lambda: (
        "solve",
        b'{"edges":[["%s",1]]}' % (b"a" * 100_000_000),
        {},
        "MAX_LABEL_LENGTH",
    ),
    "batch": lambda: (
        "batch",
        b'{"requests":[%s]}' % repeated(b"1", 60_000_000),
        {},
        "MAX_BATCH_SIZE",
    ),
    "deep": lambda: ("solve", b'{"edges":' + b"[" * 50_000_000, {}, "nesting limit"),
    "a little deep": lambda: (
        "solve",
        b'{"edges":%s}' % (b"[" * 33 + b"]" * 33),
        {},
        "nesting limit",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_largest_bodies_past_the_default_limits_are_refused_within_a_cap():
    with Service() as fresh:
        (worker,) = fresh.workers()
        for name, make in OVERSIZED.items():
            route, body, headers, limit = make()
            problem = fresh.post(route, body, headers=headers, timeout=30).json()
            assert problem["status"] == 413, name
            assert limit in problem["detail"], name
            assert memory(worker, "VmHWM") < 1 << 30, name
        assert fresh.workers() == [worker]
