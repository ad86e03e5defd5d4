import codecs
import json
import random
from decimal import Decimal

import pytest

from hallmatch.core.document import read_body
from hallmatch.core.limits import Budget, Limits
from hallmatch.routes import ROUTES
from tests.support.api import ask, refusal

TINY = Decimal("0.01")
REQUEST = {"left": ["Zoë", "李", "😀"], "adjacency": {"Zoë": ["a/b"], "李": ["a/b"]}, "trace": True}
TEXT = json.dumps(REQUEST, ensure_ascii=False)


@pytest.mark.parametrize(
    "body",
    [
        json.dumps(REQUEST).replace("/", "\\/").encode(),
        json.dumps(REQUEST, indent="\t").replace("\n", "\r\n").encode() + b"\r\n",
        json.dumps(dict(reversed(REQUEST.items())), separators=",:").encode(),
        TEXT.encode("utf-8-sig"),
        codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.encode("utf-32-be"),
    ],
)
def test_every_spelling_gets_the_same_answer(body):
    assert ask("solve", body) == ask("solve", TEXT)


def reversed_keys(value):
    if not isinstance(value, dict):
        return value
    return {key: reversed_keys(item) for key, item in reversed(value.items())}


TIED = {
    "left": ["a", "b"],
    "right": ["x", "y", "z"],
    "adjacency": dict.fromkeys("ab", dict.fromkeys("xyz", 1)),
}


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("solve", TIED),
        ("decomposition", TIED),
        ("weighted-matching", {**TIED, "objective": "min"}),
        (
            "hypergraph-matching",
            {"hyperedges": {"a": ["A", 1], "c": [1, "B"], "b": ["A", 2]}, "cover": ["A", "B"]},
        ),
    ],
)
def test_the_order_of_keys_does_not_break_ties(route, body):
    assert ask(route, reversed_keys(body)) == ask(route, body)


def test_a_decimal_is_read_as_the_nearest_float():
    chance = random.Random(1)
    texts = [repr(chance.uniform(-1, 1) * 10 ** chance.randint(-6, 15)) for _ in range(4000)]
    for _ in range(4000):
        digits, places = chance.randrange(10 ** chance.randint(1, 19)), chance.randint(1, 24)
        texts.append(f"{Decimal(digits).scaleb(-places):f}")
    for power in range(44, 53):  # Exactly halfway between two floats, and on either side of that.
        for odd in range(1, 40, 2):
            tie = 2**power + Decimal(odd) / 2 ** (53 - power)
            texts += [f"{tie + step:.{places}f}" for step in (0, TINY, -TINY) for places in (2, 3)]
    edges = ",".join(f"[{n},{n},{text}]" for n, text in enumerate(texts))
    request = ROUTES["weighted-matching"].load(
        read_body(f'{{"edges": [{edges}], "objective": "min"}}'.encode()), Budget(Limits())
    )
    assert request.graph.weights.tolist() == list(map(float, texts))


@pytest.mark.parametrize(
    ("body", "explanation"),
    [
        (b"", "empty"),
        (b'{"edges": [\n  [1, 2],\n]}', "trailing comma in array at line 3, column 1 (byte 22)"),
        (b'{"edges": [[1, 2]', "ends too early at line 1, column 18"),
        (b"{'edges': []}", "straight double quotes"),
        ('{"edges": [[“a”, 1]]}'.encode(), "straight double quotes"),
        (b'{"trace": True}', "true, false and null"),
        (b'{"edges": [] // none\n}', "no comments"),
        (b'{"edges": [[1, 2, NaN]]}', "leave its edge out or use null"),
        (b'{"edges": [[1, 2, -Infinity]]}', "leave its edge out or use null"),
        (b'{"edges": []} {"edges": []}', "trailing characters"),
        (b'{"edges": [["\\ud800", 1]]}', "surrogate"),
        (b'{"edges": [[1, "\\ud800"]]}', "surrogate"),
        (b"[1, 2", "ends too early"),
        (b"edges=1", "line 1, column 1"),
        (b"\x1f\x8b\x08\x00\x00", "Content-Encoding: gzip"),
        ('{"edges": [["Zoë", 1]]}'.encode("cp1252"), "0xEB at line 1, column 16"),
        ('{"edges": []}'.encode("utf-16")[:-1], "not valid UTF-16-LE"),
    ],
)
def test_what_is_not_json_is_explained(body, explanation):
    error = refusal("solve", body)
    assert (error.status, error.code) == (400, "malformed_json")
    assert explanation in error.detail


def test_a_key_that_is_repeated_within_an_option_is_named():
    error = refusal("allocation", '{"edges": [["a", "x"]], "left_max": {"b": 1, "a": 1, "a": 2}}')
    assert (error.status, error.errors[0].pointer) == (422, "/left_max")
    assert 'The key "a" is repeated' in error.detail
