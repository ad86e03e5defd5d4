"""/v1/weighted-matching: its request schema, its reader of claimed answers, and its route."""

from typing import Any

from hallmatch.core.deadline import Deadline
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.fields import Choice, Number
from hallmatch.core.forms.cells import CellRules, read_cells
from hallmatch.core.forms.entries import Dense
from hallmatch.core.graph_schema import GraphSchema, graph_of, take_form
from hallmatch.core.limits import Budget
from hallmatch.core.numbering import GraphNumbering, check_corrections, exact_array
from hallmatch.core.problem import Checker, Problem, Stopwatch
from hallmatch.core.result import Answer
from hallmatch.weighted.check.answer import check_weighted_matching
from hallmatch.weighted.matrix import MatrixRequest, take_short_cut
from hallmatch.weighted.model import (
    Objective,
    Potentials,
    Size,
    WeightedAlgorithm,
    WeightedAnswer,
    WeightedRequest,
)
from hallmatch.weighted.plans import judge_weighted
from hallmatch.weighted.result import WeightedMatchingResult, describe_weighted
from hallmatch.weighted.solve.matching import solve_weighted, with_exact_proof


class WeightedRequestSchema(GraphSchema):
    objective = Choice(Objective)
    size = Choice(
        Size,
        "The best among the matchings with the most pairs, those that cover the left side, or all. "
        "The default is maximum, or with a threshold any.",
        load_default=None,
    )
    threshold = Number("A pair is worth only what it beats this weight by.", load_default=None)
    algorithm = Choice(
        WeightedAlgorithm,
        "hungarian-game is the paper's Hungarian method over ComputeAssignment.",
        load_default="auto",
    )

    def cell_rules(self, loaded: dict[str, Any]) -> CellRules:
        return CellRules(True, tuple(loaded["no_edge"]))

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> WeightedRequest | MatrixRequest:
        if loaded["threshold"] is None:
            loaded |= {"threshold": 0, "size": loaded["size"] or "maximum"}
        else:
            loaded |= {"threshold": _threshold(loaded["threshold"], loaded["size"]), "size": "any"}
        form = take_form(loaded, self.cell_rules(loaded), budget)
        if isinstance(form, Dense) and (short_cut := take_short_cut(form, loaded, budget)):
            return short_cut
        return WeightedRequest(graph_of(form, loaded, True, budget), **loaded)


def _threshold(number: int | float, size: Size | None) -> int | float:
    if size not in (None, "any"):
        detail = f'With a threshold, size is "any", not "{size}". To forbid pairs, use null.'
        raise InvalidRequestError.at("/size", detail)
    read = read_cells([number], CellRules(weighted=True), lambda _: "/threshold")
    return read.values.item(0)  # type: ignore[no-any-return]


def _read_claim(loaded: dict[str, Any], request: WeightedRequest) -> WeightedAnswer:
    numbering = GraphNumbering(request.graph)
    columns = loaded.get("matching")
    check_corrections(loaded.get("corrections", ()))

    def read(term: dict[str, Any]) -> Potentials:
        left, right = numbering.left.valued(term["left"]), numbering.right.valued(term["right"])
        return Potentials(left, right, term["offset"])

    return WeightedAnswer(
        status=loaded.get("status"),
        matching=numbering.pairs(columns),
        matched_weights=exact_array(columns[2]) if columns and len(columns) == 3 else None,
        total=loaded.get("total"),
        unmatched=numbering.sides(loaded.get("unmatched")),
        potentials=read(loaded["potentials"]) if "potentials" in loaded else None,
        corrections=list(map(read, loaded.get("corrections", ()))),
        gap=loaded.get("gap"),
        vertex_cover=numbering.sides(loaded.get("vertex_cover")),
        tolerance=loaded.get("tolerance"),
        hall_set=numbering.hall_set(loaded.get("hall_certificate")),
    )


class WeightedMatching(Problem[Any, WeightedAnswer]):
    def checked_result(self, request: Any, deadline: Deadline, stopwatch: Stopwatch) -> Answer:
        """A whole matrix is solved in place. If that proves nothing, its edges are listed."""
        if isinstance(request, MatrixRequest) and (
            result := request.answer(deadline, stopwatch.lap)
        ):
            return result
        return super().checked_result(request, deadline, stopwatch)


WEIGHTED_MATCHING = WeightedMatching(
    name="weighted-matching",
    summary="Find the cheapest or heaviest matching, with Egerváry's potentials as proof",
    request_schema=WeightedRequestSchema(),
    result=WeightedMatchingResult,
    examples={
        "The cheapest assignment": {
            "objective": "min",
            "matrix": [[4, 1, 3], [2, 0, 5], [3, 2, None]],
        },
        "The best of any size": {
            "objective": "max",
            "size": "any",
            "adjacency": {"ann": {"mon": 9.5, "tue": 1}, "bo": {"mon": 2}},
        },
    },
    solve=solve_weighted,
    describe=describe_weighted,
    checker=Checker(
        check=check_weighted_matching,
        read_claim=_read_claim,
        judge_plan=judge_weighted,
        strengthen=with_exact_proof,
    ),
)
