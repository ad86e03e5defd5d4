"""A request that may have come as files. The service, the command and the library load it here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import msgspec

from hallmatch.allocations.model import AllocationRequest
from hallmatch.core.errors import HallmatchError, InvalidRequestError, Mistake
from hallmatch.core.exact import in_units
from hallmatch.core.graph import UNLIMITED, Amounts
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Route, Stopwatch
from hallmatch.core.read_as import Counts, Echo, EchoedBounds, Preview
from hallmatch.core.result import Answer, named_edges, plain_numbers
from hallmatch.core.schema import load
from hallmatch.core.verify import SUPPLY_PROOF_ADVICE, Claim, Verify
from hallmatch.files.form_text import read_texts
from hallmatch.files.formats.opening import File, is_surely_no_json, is_table, open_json, unpacked
from hallmatch.files.frames import Frame
from hallmatch.files.pairs import PlanTable, read_pairs, rows_of_graph
from hallmatch.files.tables.graph import TableGraph
from hallmatch.files.tables.reading import Reading
from hallmatch.files.upload import Opened, Upload, naming_cells, open_upload, plain_cells
from hallmatch.files.wording import in_nouns, reworded


@dataclass(frozen=True)
class Job:
    """A loaded request, and how its files were read."""

    route: Route
    request: Any
    opened: Opened | None = None
    previews: list[Preview] = field(default_factory=list)

    @property
    def reading(self) -> Reading | None:
        return self.opened.reading if self.opened else None

    def answer(self, deadline: Deadline, stopwatch: Stopwatch) -> Any:
        stopwatch.lap("parse")
        result = self.route.answer(self.request, deadline, stopwatch)
        if nouns := _nouns_of(self.opened):
            result = reworded(result, nouns)
        return _with_read_as(result, self.request, self.opened, self.previews)


def load_job(route: Route, document: Upload | Mapping[str, Any], budget: Budget) -> Job:
    """From an upload, or from the fields of a JSON body."""
    if not isinstance(document, Upload):
        return Job(route, _load(route, document, budget))
    opened = None
    try:
        if isinstance(route, Verify):
            opened = _open_claim(route, document, budget)
        else:
            opened = open_upload(route.request_schema, document, budget)
        request = _load(route, opened.document, budget)
    except HallmatchError as error:
        error.tables = document.previews or None
        if opened is None:
            raise naming_cells(error) from None
        if error.errors and (nouns := _nouns_of(opened)):
            error.errors = [
                Mistake(one.pointer, in_nouns(one.detail, nouns)) for one in error.errors
            ]
            error.detail = in_nouns(error.detail, nouns)
        raise naming_cells(error, opened.reading, opened.document) from None
    if isinstance(request, Claim):
        request = request._replace(request=_with_cautions(request.request, opened))
    elif opened.cautions:
        request = _with_cautions(request, opened)
    return Job(route, request, opened._replace(document={}), document.previews)


def open_answer(file: File) -> Any:
    """Its JSON. A table stays a file until the request's labels are known."""
    return file if is_table(file) else open_json("answer", file)


def _nouns_of(opened: Opened | None) -> tuple[str, str] | None:
    """A caller who names the sides wants sentences for people."""
    options = opened.reading.options if opened and opened.reading else None
    return options.nouns if options and "nouns" in options.given else None


def _with_cautions(request: Any, opened: Opened) -> Any:
    return replace(request, warnings=(*opened.cautions, *request.warnings))


def _load(route: Route, fields: Mapping[str, Any], budget: Budget) -> Any:
    if not isinstance(route, Verify):
        return route.load(_with_plans_read(route, fields, budget), budget)
    if isinstance(fields.get("request"), dict) and str(fields.get("problem")) in route.problems:
        problem = route.problems[fields["problem"]]
        fields = {**fields, "request": _with_plans_read(problem, fields["request"], budget)}
    if isinstance(fields.get("answer"), File | Frame | Reading):
        claim = _with_answer_read(route, route.load_request(fields, budget), budget)
        return route.load_answer(claim, budget)
    return route.load(fields, budget)


def _with_plans_read(
    problem: Route, fields: Mapping[str, Any], budget: Budget
) -> Mapping[str, Any]:
    """With rows for tables such as `previous`. A first load without them finds the labels."""
    tables = {name: value for name, value in fields.items() if isinstance(value, PlanTable)}
    if not tables:
        return fields
    trial = Budget(budget.limits)
    trial.is_for_proof = True  # What the request leaves in doubt is for the real load to say.
    left, right = problem.load({**fields, **{name: [] for name in tables}}, trial).side_labels
    return {**fields, **{name: table.rows(left, right, budget) for name, table in tables.items()}}


def _with_answer_read(route: Verify, claim: Claim, budget: Budget) -> Claim:
    table, request = claim.answer, claim.request
    if not claim.supply_proof:
        if isinstance(table, File) and not is_surely_no_json(table.data):
            open_json("answer", table)  # It may be JSON with a mistake.
        detail = f"The answer must be JSON, since a table has no proof. {SUPPLY_PROOF_ADVICE}"
        raise InvalidRequestError.at("/answer", detail)
    rows: list[Any]
    if isinstance(table, Reading):
        if not isinstance(table.contents, TableGraph):
            raise InvalidRequestError.at("/answer", "Pass this answer as it is, not through read.")
        rows = rows_of_graph(table.contents)
    elif hasattr(request, "hypergraph"):
        rows = read_pairs("answer", table, budget).ids(request.hypergraph.hyperedges)
    else:
        left, right = request.side_labels
        rows = read_pairs("answer", table, budget).rows(left, right, budget)
    return claim._replace(answer={route.problems[claim.problem].result.plan_field: rows})


def _open_claim(route: Verify, upload: Upload, budget: Budget) -> Opened:
    """Its options are the envelope's and the original request's."""
    own = route.request_schema.fields.keys() - {"request"}
    envelope = {name: value for name, value in upload.values.items() if name in own}
    envelope |= {name: text for name, text in upload.texts if name == "problem"}
    flags = [pair for pair in upload.texts if pair[0] == "supply_proof"]
    envelope |= read_texts(flags, route.request_schema.fields, budget.limits)
    answers = [File(text.encode()) for name, text in upload.texts if name == "answer"]
    for answer in [upload.files["answer"]] if "answer" in upload.files else answers:
        envelope["answer"] = open_answer(unpacked("answer", answer, budget))
    problem = load(route.request_schema, {**envelope, "request": {}}, budget)["problem"]
    rest = Upload(
        upload.graph,
        [pair for pair in upload.texts if pair[0] not in own],
        {name: file for name, file in upload.files.items() if name not in own},
        {name: value for name, value in upload.values.items() if name not in own},
    )
    opened = open_upload(route.problems[problem].request_schema, rest, budget)
    return opened._replace(document={**envelope, "request": opened.document})


def _with_read_as(
    result: Answer, request: Any, opened: Opened | None, previews: list[Preview]
) -> Answer:
    if opened is None or opened.read_as is None:
        return result
    read_as = replace(opened.read_as, tables=previews) if previews else opened.read_as
    if not isinstance(request, Claim):
        edges = result.stats.edges if hasattr(result, "stats") else request.graph.edge_count
        left, right = request.side_labels
        counts = Counts(len(left), len(right), edges)
        echo = _echo(request, counts) if opened.echo else None
        read_as = replace(read_as, counts=counts, graph=echo)
    warnings = [replace(caution, detail=plain_cells(caution.detail)) for caution in result.warnings]
    return msgspec.structs.replace(result.with_reading(read_as), read_as=read_as, warnings=warnings)


_MOST_ECHOED = 20_000
"""Edges, and vertices. Nobody looks through more."""


def _echo(request: Any, counts: Counts) -> Echo | None:
    """The request's graph, given back so that a reading of a file can be checked cell by cell."""
    if max(counts.edges, counts.left + counts.right) > _MOST_ECHOED:
        return None
    ranked = request.ranked_pairs()
    if ranked is not None:
        left, right = request.side_labels
        return Echo(left, right, list(ranked))
    graph = request.graph
    if len(graph.edges.left) > 10 * _MOST_ECHOED:  # Repeats, which would cost time for nothing.
        return None
    edges: list[Any] = named_edges(graph, graph.edges)[:]
    if graph.weights is not None:
        edges = [(*e, w) for e, w in zip(edges, plain_numbers(graph.weights), strict=True)]
    bounds: list[Any] = []
    if isinstance(request, AllocationRequest):
        for side in request.sides:
            bounds += [_as_stated(steps, request.scale) for steps in (side.minimums, side.maximums)]
    return Echo(graph.left, graph.right, list(dict.fromkeys(edges)), *bounds)


def _as_stated(steps: Amounts, scale: int) -> EchoedBounds:
    return ["unlimited" if n >= UNLIMITED else in_units(n, scale) for n in steps.tolist()]
