"""Helpers that validate an answer's lists of vertices and turn them into boolean masks."""

from collections.abc import Iterator
from typing import TypeAlias, TypeVar

import numpy as np

from hallmatch.core.errors import ProofError, quote
from hallmatch.core.graph import NONE, Flags, Ints, Label
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.verdict import Fault, Finding

Value = TypeVar("Value")
Faults: TypeAlias = Iterator[Fault]
Findings: TypeAlias = Iterator[Finding]


def required(part: Value | None, name: str) -> Value:
    if part is None:
        raise ProofError("missing", f"The answer has no {name}, so it cannot be checked.")
    return part


def as_set(items: Ints, labels: list[Label], where: str, condition: str = "repeated") -> Flags:
    """A boolean mask of the items. Raises unless they are distinct indices into `labels`."""
    flags, offender = _flag(items, len(labels))
    if offender == NONE:
        return flags
    check_known(items, labels, where)
    raise ProofError(condition, f"{quote(labels[items[offender]])} is in {where} twice.")


def check_known(items: Ints, labels: list[Label], where: str) -> None:
    if np.count_nonzero((items < 0) | (items >= len(labels))):
        raise ProofError("unknown_label", f"Something in {where} is not in the request.")


def first(flags: Flags) -> int:
    """The first position at which flags is true, or NONE."""
    return int(flags.argmax()) if np.count_nonzero(flags) else NONE  # argmax gives up the GIL.


def same_set(
    found: Flags, expected: Flags, labels: list[Label], condition: str, where: str
) -> Faults:
    item = first(found != expected)
    if item != NONE:
        verb = "does not belong in" if found[item] else "is missing from"
        yield Fault(condition, f"{quote(labels[item])} {verb} {where}.")


@kernel(checked=True)
def _flag(items: Ints, count: int) -> tuple[Flags, int]:
    flags = np.zeros(count, np.bool_)
    for position, item in enumerate(items):
        if not 0 <= item < count or flags[item]:
            return flags, position
        flags[item] = True
    return flags, NONE
