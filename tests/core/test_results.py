"""A result keeps arrays, and must still behave as if it held lists."""

import copy
import json
import pickle
import random
from dataclasses import dataclass

import pytest

import hallmatch
from tests.support.api import ask

SPELLINGS = ['a"{}', "line\n{}", "é😀{}", "{},]"]


def edges_of(count, weight):
    """A perfect matching, and as many other edges. Left labels need escapes in JSON."""
    chance = random.Random(count)
    pairs = {(n, n) for n in range(count)} | {(n, chance.randrange(count)) for n in range(count)}
    return [(SPELLINGS[a % 4].format(a), -b, weight(chance)) for a, b in sorted(pairs)]


WEIGHTS = {
    "integers": lambda chance: chance.randint(-9, 10**6),
    "fractions": lambda chance: chance.random() * 10 ** chance.randint(-3, 3),
    "huge": lambda chance: 10**20 + chance.randint(0, 9),
}


@pytest.mark.parametrize("count", [3, 900])  # Long lists are written another way.
@pytest.mark.parametrize("weight", WEIGHTS)
def test_the_reply_has_what_the_attributes_have(count, weight):
    edges = edges_of(count, WEIGHTS[weight])
    result = hallmatch.weighted_matching(edges, objective="min")
    reply = ask("weighted-matching", {"edges": edges, "objective": "min"})
    assert json.dumps(reply) == json.dumps(result.to_dict())
    assert type(result.matching) is type(result.potentials.left) is list
    assert result.matching is result.matching
    assert len(result.matching) == count
    assert set(result.matching) <= set(edges)


@pytest.mark.parametrize("proof", [True, False])
def test_a_result_can_be_pickled_copied_and_compared(proof):
    pairs = [edge[:2] for edge in edges_of(900, WEIGHTS["integers"])]
    result = hallmatch.maximum_matching(pairs, proof=proof)
    for twin in pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert twin == result
        assert twin.to_dict() == result.to_dict()
        assert (twin.vertex_cover is not None) == proof
    assert result != hallmatch.maximum_matching([("other", 0), *pairs[1:]], proof=proof)
    assert "... 897 more" in repr(result)


def test_indices_are_the_positions_of_the_pairs():
    result = hallmatch.weighted_matching(edges_of(900, WEIGHTS["integers"]), objective="max")
    rows, columns = result.to_indices()
    left, right = result.sides()
    expected = [(left[row], right[column]) for row, column in zip(rows, columns, strict=True)]
    rows[:], left[:] = 0, ["changed"] * len(left)  # Both are the caller's own copies.
    assert [row[:2] for row in result.matching] == expected


def test_a_label_of_any_type_comes_back_as_it_was():
    @dataclass(frozen=True)
    class Person:
        name: str

    result = hallmatch.maximum_matching([(Person("ann"), ("mon", 1))])
    assert result.to_dict()["matching"] == [(Person("ann"), ("mon", 1))]
    assert result.to_dict()["vertex_cover"]["left"] == result.vertex_cover.left
