"""Sentences about plans for people: without the fields' names, and in the sides' own nouns."""

import re
from dataclasses import replace
from typing import TypeVar

import msgspec

from hallmatch.allocations.result import AllocationResult
from hallmatch.core.verify import Verdict

Reply = TypeVar("Reply")

QUOTED = r'"(?:[^"\\]|\\.)*"'
_PAIR = re.compile(rf"\[({QUOTED}), ({QUOTED})\]|({QUOTED})")
_PLAINER = {
    r"do worse by the goals": "make the plan worse",
    r"\b(?:left|right) (?=group \")": "the ",
    r"pair_max is 0": "no pair is allowed",
    r"has edges and room(?= \(together\))": "can go and has room",
    r"(?<=has )no edges\.$|(?<=have )no edges\.$": "nothing on offer.",
    r" \((?:(?:left|right|pair)_\w+|max|max_each|together)(?:, [a-z ]*by default)?\)": "",
}
"""A label that could hold one of these is in quotes."""


def without_fields(sentence: str) -> str:
    sentence = _PAIR.sub(lambda found: found[3] or f"{found[1]} – {found[2]}", sentence)
    return _replaced(sentence, _PLAINER)


def in_nouns(sentence: str, nouns: tuple[str, str]) -> str:
    """For a fault or a mistake, in which every label is quoted."""
    terms = {
        r" in (?:left|right)_max(?=\.$)": "",
        r"is allocated, but is not an edge": "is planned, but the sheet does not offer it",
        r"(?<= )is not an edge": "is not on offer",
    }
    for side, noun in zip(("left", "right"), nouns, strict=True):
        terms[rf"\b{side} vertex(?: of the request)?|\b{side}(?= \")"] = noun
    return _replaced(without_fields(sentence), terms)


def reworded(result: Reply, nouns: tuple[str, str]) -> Reply:
    """A reply whose shortages, explanations and faults are worded for people."""
    change = msgspec.structs.replace
    if isinstance(result, AllocationResult):
        shortages = [change(one, detail=without_fields(one.detail)) for one in result.shortages]
        explanations = result.explanations and [
            change(one, detail=without_fields(one.detail)) for one in result.explanations
        ]
        return change(result, shortages=shortages, explanations=explanations)
    if isinstance(result, Verdict):
        faults = [replace(one, detail=in_nouns(one.detail, nouns)) for one in result.faults]
        goals = result.goals and [
            change(one, detail=one.detail and without_fields(one.detail)) for one in result.goals
        ]
        return change(result, faults=faults, goals=goals)
    return result


def _replaced(sentence: str, words_by_pattern: dict[str, str]) -> str:
    """What is in quotes is the user's text, and is passed over."""
    for pattern, words in words_by_pattern.items():
        sentence = re.sub(f"({QUOTED})|{pattern}", lambda m: m[1] or words, sentence)  # noqa: B023
    return sentence
