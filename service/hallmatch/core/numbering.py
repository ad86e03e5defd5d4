"""Mapping the labels in a claimed answer to the request's vertex numbers, for /v1/verify."""

from collections.abc import Sized
from typing import Any

import numpy as np

from hallmatch.core.errors import ProofError
from hallmatch.core.exact import EXACT_FLOATS
from hallmatch.core.forms.labels import LabelIndex
from hallmatch.core.graph import NONE, Graph, HallSet, Ints, Label, Pairs, Valued, Vertices, Weights
from hallmatch.core.quoting import quote
from hallmatch.core.suggestions import LabelSuggester

_MOST_CORRECTIONS = 64
"""Ample: forty 53-bit terms span the whole exponent range of a float."""


class Numbering(LabelIndex):
    """An index of the request's labels, in which an unknown label is a ProofError."""

    def __init__(self, labels: list[Label], kind: str) -> None:
        super().__init__(labels)
        self._kind = kind

    def all(self, labels: list[Label]) -> Ints:
        numbers = self.find(labels)
        if NONE in numbers:
            raise ProofError("unknown_label", self.unknown([labels[numbers.argmin()]])[0])
        return numbers

    def unknown(self, labels: list[Label]) -> list[str]:
        """A sentence about each of some labels that are not in the request."""
        suggester = LabelSuggester(self.labels, self._kind)
        return [
            f"{quote(label)} is not a {self._kind} of the request.{suggester.hint(label)}"
            for label in labels
        ]

    def optional(self, labels: list[Label] | None) -> Ints | None:
        return None if labels is None else self.all(labels)

    def one(self, label: Label | None) -> int:
        return NONE if label is None else int(self.all([label])[0])

    def valued(self, columns: list[list[Any]]) -> Valued:
        return Valued(self.all(columns[0]), exact_array(columns[1]))


class GraphNumbering:
    def __init__(self, graph: Graph) -> None:
        self.left = Numbering(graph.left, "left vertex")
        self.right = Numbering(graph.right, "right vertex")

    def pairs(self, columns: list[list[Label]] | None) -> Pairs | None:
        if columns is None:
            return None
        return Pairs(self.left.all(columns[0]), self.right.all(columns[1]))

    def sides(self, sides: dict[str, list[Label]] | None) -> Vertices | None:
        if sides is None:
            return None
        return Vertices(self.left.all(sides["left"]), self.right.all(sides["right"]))

    def hall_set(self, certificate: dict[str, list[Label]] | None) -> HallSet | None:
        if certificate is None:
            return None
        neighbors = self.right.optional(certificate.get("neighbors"))
        return HallSet(self.left.all(certificate["left"]), neighbors)


def exact_array(numbers: list[int | float]) -> Weights:
    """An array of int64, float64 or objects: the first that holds the numbers without rounding."""
    integers = [abs(number) for number in numbers if isinstance(number, int)]
    if len(integers) == len(numbers):
        return np.array(numbers, np.int64 if max(integers, default=0) < 2**63 else object)
    return np.array(numbers, np.float64 if max(integers, default=0) <= EXACT_FLOATS else object)


def check_corrections(corrections: Sized) -> None:
    if len(corrections) > _MOST_CORRECTIONS:
        detail = f"No proof needs more than {_MOST_CORRECTIONS} corrections."
        raise ProofError("corrections", detail)
