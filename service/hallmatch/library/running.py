"""One call of the library, from its arguments to its result and its warnings."""

import dataclasses
import math
import sys
import warnings
from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from hallmatch.core.errors import HallmatchWarning, InvalidRequestError
from hallmatch.core.forms.described import NEEDS, POINTS
from hallmatch.core.graph_schema import GraphSchema
from hallmatch.core.limits import CEILINGS, Budget, Deadline, Limits
from hallmatch.core.problem import Stopwatch
from hallmatch.core.result import Answer, Origin, Pairing
from hallmatch.core.verify import Verdict
from hallmatch.files.frames import frame_of, is_frame, labelled_matrix
from hallmatch.files.jobs import load_job
from hallmatch.files.options import TABLE_OPTIONS
from hallmatch.files.reports.report import Source
from hallmatch.files.upload import Upload, option_fields
from hallmatch.library.arrays import read_labelled
from hallmatch.library.files import GraphFile, listed_options, upload_of
from hallmatch.library.inputs import (
    as_list,
    as_side,
    as_vertex_lists,
    graph_fields,
    with_columns_of_bounds,
)
from hallmatch.routes import ROUTES

Kind = TypeVar("Kind", bound=Answer)

# The service's limits protect a shared process. Here the process is the caller's own.
_LIMITS = dataclasses.replace(
    CEILINGS, time_limit=math.inf, max_trace_steps=Limits().max_trace_steps
)
_ROUTE_OF = {route.result: route for route in ROUTES.values()}
_LIBRARY = str(Path(__file__).parent)


def run(kind: type[Kind], /, **fields: Any) -> Kind:
    """Answer the problem whose result is of this kind, from the fields of its request."""
    _refuse_unknown(fields, _ROUTE_OF[kind].request_schema.fields)
    return _answer(kind, fields)


def run_on_table(kind: type[Kind], table: Any, /, **options: Any) -> Kind:
    """Likewise, from a file or a DataFrame, and the rest of the request."""
    if kind is not Verdict:  # Its options are those of the problem that it names.
        _refuse_unknown(options, option_fields(_ROUTE_OF[kind].request_schema))
    options = listed_options(options)
    if isinstance(table, GraphFile):
        return _answer(kind, upload_of(table, options))
    return _answer(kind, Upload(frame_of(table), values=options))


def run_on_graph(
    kind: type[Kind],
    graph: Any,
    left: Any = None,
    right: Any = None,
    weight: str = "weight",
    no_edge: Any = None,
    **options: Any,
) -> Kind:
    """Answer the problem whose result is of this kind, on any kind of graph."""
    schema = _ROUTE_OF[kind].request_schema
    assert isinstance(schema, GraphSchema)
    _refuse_unknown(options, option_fields(schema))
    if weight is None:
        detail = "Name an attribute. To ignore the weights, use maximum_matching."
        raise InvalidRequestError.at("/weight", detail)
    left, right = as_side("left", left), as_side("right", right)
    options = listed_options(options) | {"no_edge": as_list(no_edge)}
    options |= {name: as_vertex_lists(options[name]) for name in options.keys() & {*NEEDS, *POINTS}}
    if graph is None:
        return _answer(kind, options | {"left": left, "right": right})
    rules = schema.cell_rules(options)
    graph, options = with_columns_of_bounds(graph, options)

    if is_frame(graph):
        has_roles = not options.keys().isdisjoint(TABLE_OPTIONS.fields)
        is_bare = left is None and right is None and not has_roles
        matrix = labelled_matrix(graph) if is_bare else None
        if matrix:
            return _answer(kind, {"matrix": read_labelled(*matrix, rules), **options})
        if not len(graph):  # A query that found nothing is a graph without edges.
            options = {n: v for n, v in options.items() if n not in TABLE_OPTIONS.fields}
            graph = []
        elif weight != "weight":
            options.setdefault("weight_column", weight)
    if is_frame(graph) or isinstance(graph, GraphFile):
        return run_on_table(kind, graph, **options, left=left, right=right)

    return _answer(kind, graph_fields(graph, left, right, weight, rules) | options)


def _refuse_unknown(keywords: Iterable[str], known: Container[str]) -> None:
    for keyword in keywords:
        if keyword not in known:
            raise TypeError(f"got an unexpected keyword argument {keyword!r}")


def _answer(kind: type[Kind], document: Upload | dict[str, Any]) -> Kind:
    job = load_job(_ROUTE_OF[kind], document, Budget(_LIMITS))
    result: Kind = job.answer(Deadline(), Stopwatch())
    if isinstance(result, Pairing):
        source = Source()
        source.keep_if_small(job.request, job.reading)
        result = msgspec.structs.replace(result, origin=Origin(*result.sides(), source))
    for caution in result.warnings:
        warnings.warn(caution.detail, HallmatchWarning, stacklevel=_level_of_caller())
    return result


def _level_of_caller() -> int:
    """The first frame outside this folder, counted from `_answer`."""
    level = 1
    while sys._getframe(level).f_code.co_filename.startswith(_LIBRARY):
        level += 1
    return level
