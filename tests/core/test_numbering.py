"""A problem's answer and its result, each made from the other by their declarations alone."""

import json
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
import pytest

from hallmatch.core.errors import ProofError
from hallmatch.core.forms.sides import build_graph
from hallmatch.core.graph import NONE, HallSet, Ints, Pairs, Valued, Weights
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.replies import ClaimReader, labelled, reply_schema
from hallmatch.core.request import GraphRequest
from hallmatch.core.result import HallCertificate, Left, Mark, Number, Result, Right, encode
from hallmatch.core.schema import load


class ToyResult(Result, frozen=True):
    summary: str
    size: int
    root: Annotated[Left | None, "A label."]
    cutoffs: list[tuple[Right, Left]]
    matching: Annotated[list[tuple[Left, Right, Number]], Mark.SHORT_ROWS]
    prices: list[tuple[Right, Number]] | None
    groups: list[HallCertificate]


class WeightedPairs(NamedTuple):
    left: Ints
    right: Ints
    weights: Weights | None


@dataclass
class ToyAnswer:
    size: int | None
    root: int
    cutoffs: Pairs | None
    matching: WeightedPairs | None
    prices: Valued | None
    groups: list[HallSet] | None
    algorithm: str = "toy"


def ints(*numbers):
    return np.array(numbers, np.int32)


REQUEST = GraphRequest(build_graph(["ann", "bo"], [7, 8, 9], Pairs(ints(0), ints(0))))
REPLY = {
    "summary": "Fine.",
    "size": 1,
    "root": "bo",
    "cutoffs": [[9, "ann"]],
    "matching": [["bo", 7, 2.5]],
    "prices": [[8, 10**30]],
    "groups": [{"left": ["ann", "bo"], "neighbors": [9]}],
}


def read(claim, **options):
    loaded = load(reply_schema(ToyResult)(partial=True), claim, Budget(Limits()))
    return ClaimReader(REQUEST, **options).read(ToyAnswer, ToyResult, loaded)


def test_a_reply_comes_back_from_its_numbers():
    answer = read(REPLY)
    assert (answer.root, answer.cutoffs.left[0], answer.cutoffs.right[0]) == (1, 0, 2)
    assert json.loads(encode(labelled(ToyResult, answer, REQUEST, summary="Fine."))) == REPLY


def test_what_a_claim_leaves_out_is_none():
    answer = read({"matching": [["bo", 7]], "groups": [{"left": []}]})
    assert (answer.size, answer.root, answer.prices, answer.algorithm) == (None, NONE, None, "toy")
    assert answer.matching.weights is None
    assert answer.groups[0].neighbors is None


def test_an_unknown_label_is_a_fault_of_the_proof():
    with pytest.raises(ProofError) as caught:
        read({"prices": [["8", 1]]})
    assert caught.value.fault.detail == '"8" is not a right vertex of the request. Did you mean 8?'
    assert read({"prices": [["8", 1]]}, spelled=True).prices.vertices.tolist() == [1]
