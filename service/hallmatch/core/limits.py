"""Limits on a request's size and time, and the budget and the deadline that keep to them."""

import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hallmatch.core.errors import TimeLimitError, TooLargeError
from hallmatch.core.graph import Amounts, Ints, Label, Pairs
from hallmatch.core.kernels.compiled import Delays
from hallmatch.core.sentences import Wording

MAX_NESTING = 32
"""Deepest nesting of lists and objects in one field. No valid request comes near it."""
SPARE_CELLS = 10_000
"""Extra cells allowed for a table's headings, bounds and notes."""
_BODY_BYTES_PER_TERM, _BODY_BYTES_PER_PAIR = 100, 8
EDGES_PER_TERM = 4
"""A term of an integer program takes at most the memory of this many edges of a graph."""

_LEAST_REPLY_BYTES = 64 << 20
_REPLY_TO_BODY = 4
_SHORT_REPLY = 1 << 16
_LONG_LABELS = "With labels this long"
_INT32_ROOM = 700_000_000  # Indices fit int32 even at two entries per edge and one per vertex.

WORK_SLICE = 1 << 21
"""Edges that a kernel scans between deadline checks: some tens of milliseconds at most."""


@dataclass(frozen=True, slots=True)
class Limits:
    """Size and time limits. Each is set by the variable HALLMATCH_ plus its name in capitals."""

    max_body_bytes: int = 128 << 20
    max_edges: int = 10_000_000
    max_vertices: int = 10_000_000
    max_label_length: int = 1024
    max_batch_size: int = 10_000
    max_trace_steps: int = 10_000
    time_limit: float = 60.0

    def check_body_size(self, size: int) -> None:
        if size > self.max_body_bytes:
            raise self.exceeded("max_body_bytes", "The body is larger than {} bytes")

    @property
    def max_cells(self) -> int:
        """Most cells in a table: three for each edge, plus an allowance for further columns."""
        return min(3 * self.max_edges + min(self.max_edges, 1_000_000) + SPARE_CELLS, 2**31 - 2)

    def too_many_cells(self, place: str) -> TooLargeError:
        return self.exceeded("max_edges", "The table has more cells than {} edges need", place)

    def exceeded(self, name: str, what: str, place: str = "") -> TooLargeError:
        """The error for exceeding the limit `name`. `what` has {} where the limit's value goes."""
        stated = what.format(f"{getattr(self, name):,}")
        return TooLargeError.at(place, f"{stated}. HALLMATCH_{name.upper()} raises this limit.")


CEILINGS = Limits(
    max_body_bytes=2**31 - 1,
    max_edges=_INT32_ROOM,
    max_vertices=_INT32_ROOM,
    max_label_length=sys.maxsize,
    max_batch_size=_INT32_ROOM,
    max_trace_steps=10_000_000,
    time_limit=86_400.0,
)
"""The most that each limit can be raised to."""


class Budget:
    """What is left of the limits. The requests of a batch draw on the same budget."""

    def __init__(self, limits: Limits, reserve: Callable[[int], None] = lambda size: None) -> None:
        """`reserve` is told of each growth of the request beyond its body, in bytes."""
        self.limits = limits
        self._reserve = reserve
        self.edges = limits.max_edges
        self.vertices = limits.max_vertices
        self.unpacked_bytes = limits.max_body_bytes
        self.workbooks: set[int] = set()
        """The ids of those that have been charged for. One may be opened for several sheets."""
        self.reply_bytes = max(_REPLY_TO_BODY * limits.max_body_bytes, _LEAST_REPLY_BYTES)
        self.terms = limits.max_edges // EDGES_PER_TERM
        self.is_overdrawn = False
        self.deadline = Deadline()
        """For loading an answer, which may take as long as checking it."""
        self.wording = Wording()
        """For the sentences about the request that is being loaded."""
        self.is_for_proof = False
        """True while /v1/verify loads the request of an answer that has its own proof.

        That answer may have been saved by any release. So a request that is too ambiguous to
        solve is not refused then, and has its literal meaning.
        """

    def check(self, place: str, edges: int = 0, vertices: int = 0) -> None:
        if edges > self.edges:
            what = "The request has more than {} edges, matrix cells or memberships"
            raise self._overdrawn("max_edges", what, place)
        if vertices > self.vertices:
            raise self._overdrawn("max_vertices", "The request has more than {} vertices", place)

    def spend(self, place: str, edges: int = 0, vertices: int = 0) -> None:
        self.check(place, edges, vertices)
        self.edges -= edges
        self.vertices -= vertices

    def spend_on_pairs(self, place: str, left_count: int, right_count: int) -> None:
        """Charge for a matrix that was not sent, but will be computed."""
        self.check(place, vertices=left_count + right_count)
        self.spend(place, edges=left_count * right_count)
        self._reserve(left_count * right_count * _BODY_BYTES_PER_PAIR)

    def spend_on_unpacking(self, place: str, size: int) -> None:
        """Charge for bytes that were not sent, but unpacked or implied by a declared size."""
        self.unpacked_bytes -= size
        if self.unpacked_bytes < 0:
            what = "Unpacked and spelled out, the request's files take more than {} bytes"
            raise self._overdrawn("max_body_bytes", what, place)
        self._reserve(size)

    def spend_terms(self, place: str, terms: int) -> None:
        """Charge for the terms of the constraints that an allocation's rules expand into."""
        if terms > self.terms:
            what = (
                f"These rules would expand into {terms:,} terms, and {self.terms:,} are allowed: "
                f"one for every {EDGES_PER_TERM} of the {{}} edges that a request may have"
            )
            raise self._overdrawn("max_edges", what, place)
        self.terms -= terms
        self._reserve(terms * _BODY_BYTES_PER_TERM)

    def spend_on_reply(self, labels: list[Label], mentions: Ints) -> None:
        """Charge for a reply that repeats labels: `mentions` has a label's index for each use."""
        self.spend_on_reply_bytes(int(_lengths(labels)[mentions].sum()))

    def spend_on_rows(
        self,
        count: int,
        left: list[Label],
        right: list[Label],
        listed: Callable[[], Pairs],
        lists: int = 1,
    ) -> None:
        """Charge for the labels of some lists of up to `count` edges each, in the worst case."""
        longest = self.limits.max_label_length
        if lists * count * 2 * longest <= _SHORT_REPLY or longest == sys.maxsize:
            return
        left_lengths, right_lengths = _lengths(left), _lengths(right)
        most = count * int(left_lengths.max() + right_lengths.max())
        if lists * most > self.reply_bytes:
            edges = listed()
            most = int(
                np.sort(left_lengths[edges.left] + right_lengths[edges.right])[-count:].sum()
            )
        changes = " and the changes that previous or explain may list" if lists > 1 else ""
        self.spend_on_reply_bytes(lists * most, _LONG_LABELS + changes)

    def spend_on_reply_bytes(self, size: int, cause: str = _LONG_LABELS) -> None:
        """Charge for a part of the reply that is not bounded by the size of the request."""
        self.reply_bytes -= size
        if self.reply_bytes < 0:
            what = f"{cause}, the reply could take more than four times {{}} bytes"
            raise self._overdrawn("max_body_bytes", what)
        self._reserve(size // _REPLY_TO_BODY)

    def _overdrawn(self, name: str, what: str, place: str = "") -> TooLargeError:
        self.is_overdrawn = True
        return self.limits.exceeded(name, what, place)


def _lengths(labels: list[Label]) -> Amounts:
    return np.fromiter(map(len, map(str, labels)), np.int64, len(labels))


def _now() -> float:
    return time.monotonic() - Delays.seconds


class Deadline:
    """The time limit. Kernels cannot read a clock, so they return after a slice of work."""

    def __init__(
        self,
        seconds: float = math.inf,
        stop_if_abandoned: Callable[[], None] = lambda: None,
        stop_if_on_trial: Callable[[], None] = lambda: None,
    ) -> None:
        """`stop_if_abandoned` raises an error once nobody waits for the answer.

        `stop_if_on_trial` raises one if the service runs this request only on trial, without a
        slot. It is called before work in another thread or process, which a trial cannot measure.
        """
        self.seconds = seconds
        self.stop_if_abandoned = stop_if_abandoned
        self.stop_if_on_trial = stop_if_on_trial
        self._start = _now()

    @property
    def remaining(self) -> float:
        return self.seconds - self.spent

    @property
    def spent(self) -> float:
        return _now() - self._start

    def lowered_to(self, seconds: float | None, spent: float = 0) -> "Deadline":
        """The earlier of this one and a limit of `seconds`, of which some are already spent."""
        if seconds is None or seconds - spent >= self.remaining:
            return self
        lowered = Deadline(seconds, self.stop_if_abandoned, self.stop_if_on_trial)
        lowered._start -= spent
        return lowered

    def check(self) -> None:
        self.stop_if_abandoned()
        if self.remaining <= 0:
            raise self.exceeded()

    def exceeded(self) -> TimeLimitError:
        return TimeLimitError(
            f"Solving took longer than the time limit of {self.seconds:g} seconds "
            "(the request's time_limit, which a service caps at HALLMATCH_TIME_LIMIT)."
        )
