"""One call of the library, from its arguments to its result and its warnings."""

import dataclasses
import math
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from hallmatch.common.errors import HallmatchWarning, InvalidRequestError
from hallmatch.common.limits import CEILINGS, Limits
from hallmatch.library.inputs import MATRIX_ADVICE, as_list, graph_fields, is_row_of_numbers
from hallmatch.model.request import Caution
from hallmatch.problems.table import ROUTES
from hallmatch.results.long_lists import filled_in
from hallmatch.results.parts import Answer

Kind = TypeVar("Kind", bound=Answer)

# The service's limits protect a shared process. Here the process is the caller's own.
_LIMITS = dataclasses.replace(
    CEILINGS, time_limit=math.inf, max_trace_steps=Limits().max_trace_steps
)
_ROUTE_OF = {route.result: route for route in ROUTES.values()}
_LIBRARY = str(Path(__file__).parent)


def run(kind: type[Kind], cautions: Sequence[Caution] = (), /, **fields: Any) -> Kind:
    """Answer the problem whose result is of this kind."""
    result: Kind = filled_in(_ROUTE_OF[kind].run(fields, _LIMITS))
    if cautions:
        result = msgspec.structs.replace(result, warnings=[*cautions, *result.warnings])
    for caution in result.warnings:
        warnings.warn(caution.detail, HallmatchWarning, stacklevel=_level_of_caller())
    return result


def run_on_graph(
    kind: type[Kind], graph: Any, left: Any, right: Any, weight: str = "weight", **options: Any
) -> Kind:
    fields, cautions = graph_fields(graph, left, right, weight)
    options["no_edge"] = as_list(options["no_edge"])
    try:
        return run(kind, cautions, **fields, **options)
    except InvalidRequestError as error:
        edges = fields.get("edges")
        is_about_edges = error.errors and error.errors[0].pointer.startswith("/edges/")
        if is_about_edges and edges and is_row_of_numbers(edges[0]):
            raise InvalidRequestError(f"{error.detail} {MATRIX_ADVICE}", error.errors) from None
        raise


def _level_of_caller() -> int:
    """The first frame outside this folder, counted from `run`."""
    level = 1
    while sys._getframe(level).f_code.co_filename.startswith(_LIBRARY):
        level += 1
    return level
