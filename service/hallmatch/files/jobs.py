"""A request that may have come as files. The service, the command and the library load it here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import msgspec

from hallmatch.allocations.model import AllocationRequest
from hallmatch.core.errors import HallmatchError
from hallmatch.core.graph import UNLIMITED, Amounts, in_units
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Route, Stopwatch
from hallmatch.core.read_as import Counts, Echo, EchoedBounds
from hallmatch.core.request import Caution
from hallmatch.core.result import named_edges, plain_numbers
from hallmatch.core.sentences import Wording
from hallmatch.core.verify import Claim, Verify
from hallmatch.files.claims import open_claim, with_answer_read
from hallmatch.files.formats.opening import File
from hallmatch.files.frames import Frame
from hallmatch.files.tables.reading import Reading
from hallmatch.files.tables.request import Opened
from hallmatch.files.upload import Upload, naming_cells, open_upload, plain_cells

_NO_FILES = Opened({})
_MOST_ECHOED = 20_000
"""Edges, and vertices. Nobody looks through more."""


@dataclass(frozen=True)
class Job:
    """A loaded request, and how its files were read."""

    route: Route
    request: Any
    opened: Opened = _NO_FILES

    @property
    def reading(self) -> Reading | None:
        return self.opened.reading

    def answer(self, deadline: Deadline, stopwatch: Stopwatch) -> Any:
        stopwatch.lap("parse")
        result = self.route.answer(self.request, deadline, stopwatch)
        reading, read_as = self.reading, self.opened.read_as
        if reading is None or read_as is None:
            return result
        if self.opened.trusts_answer:
            result = msgspec.structs.replace(result, unproved=[*result.unproved, "read_as"])
        if not isinstance(self.request, Claim):
            edges = (
                result.stats.edges if hasattr(result, "stats") else self.request.graph.edge_count
            )
            left, right = self.request.side_labels
            counts = Counts(len(left), len(right), edges)
            echo = _echo(self.request, counts) if reading.options.echo else None
            read_as = replace(read_as, counts=counts, graph=echo)
        warnings = [replace(one, detail=plain_cells(one.detail)) for one in result.warnings]
        result = result.with_reading(read_as)
        return msgspec.structs.replace(result, read_as=read_as, warnings=warnings)


def load_job(route: Route, document: Upload | Mapping[str, Any], budget: Budget) -> Job:
    """From an upload, or from the fields of a JSON body."""
    if not isinstance(document, Upload):
        return Job(route, _load(route, document, budget))
    opened = _NO_FILES
    try:
        if isinstance(route, Verify):
            opened = open_claim(route, document, budget)
        else:
            opened = open_upload(route.request_schema, document, budget)
        if opened.reading and "nouns" in opened.reading.options.given:
            budget.wording = Wording(opened.reading.options.nouns)
        request = _load(route, opened.fields, budget)
    except HallmatchError as error:
        error.tables = document.previews or None
        raise naming_cells(error, opened) from None
    read_as = opened.read_as and replace(opened.read_as, tables=document.previews or None)
    request = _with_cautions(request, opened.cautions)
    return Job(route, request, opened._replace(fields={}, read_as=read_as))


def _with_cautions(request: Any, cautions: tuple[Caution, ...]) -> Any:
    if isinstance(request, Claim):
        return request._replace(request=_with_cautions(request.request, cautions))
    return replace(request, warnings=(*cautions, *request.warnings)) if cautions else request


def _load(route: Route, fields: Mapping[str, Any], budget: Budget) -> Any:
    if isinstance(route, Verify) and isinstance(fields.get("answer"), File | Frame | Reading):
        claim = with_answer_read(route, route.load_request(fields, budget), budget)
        return route.load_answer(claim, budget)
    return route.load(fields, budget)


def _echo(request: Any, counts: Counts) -> Echo | None:
    """The request's graph, given back so that a reading of a file can be checked cell by cell."""
    if max(counts.edges, counts.left + counts.right) > _MOST_ECHOED:
        return None
    ranked = request.ranked_pairs()
    if ranked is not None:
        left, right = request.side_labels
        return Echo(left, right, list(ranked))
    graph = request.listed if isinstance(request, AllocationRequest) else request.graph
    if len(graph.edges.left) > 10 * _MOST_ECHOED:  # Repeats, which would cost time for nothing.
        return None
    edges: list[Any] = named_edges(graph, graph.edges)[:]
    if graph.weights is not None:
        edges = [(*e, w) for e, w in zip(edges, plain_numbers(graph.weights), strict=True)]
    bounds: list[Any] = []
    if isinstance(request, AllocationRequest):
        for number, side in enumerate(request.sides):
            for steps in side.minimums, side.maximums:
                bounds.append(_as_stated(request.as_listed(number, steps), request.scale))
    return Echo(graph.left, graph.right, list(dict.fromkeys(edges)), *bounds)


def _as_stated(steps: Amounts, scale: int) -> EchoedBounds:
    return ["unlimited" if n >= UNLIMITED else in_units(n, scale) for n in steps.tolist()]
