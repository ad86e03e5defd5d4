"""/v1/weighted-matching: its request schema, its reader of claimed answers, and its route."""

from typing import Any

from hallmatch.checker.weighted.answer import check_weighted_matching
from hallmatch.common.errors import InvalidRequestError
from hallmatch.model.weighted_matching import (
    Objective,
    Potentials,
    Size,
    WeightedAlgorithm,
    WeightedAnswer,
    WeightedRequest,
)
from hallmatch.problems.plans.matchings import judge_weighted
from hallmatch.problems.problem import Problem, Proof
from hallmatch.problems.weighted_matching.matrix import MatrixShortCut, take_short_cut
from hallmatch.problems.weighted_matching.result import WeightedMatchingResult, describe_weighted
from hallmatch.reading.graph.cells import CellRules, read_cells
from hallmatch.reading.graph.entries import Dense
from hallmatch.schemas.fields import Choice, Number
from hallmatch.schemas.graph import GraphSchema, graph_of, take_form
from hallmatch.schemas.numbering import GraphNumbering, check_corrections, exact_array
from hallmatch.solver.weighted.matching import solve_weighted, with_exact_proof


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

    def to_model(self, loaded: dict[str, Any]) -> WeightedRequest | MatrixShortCut:
        if loaded["threshold"] is None:
            loaded |= {"threshold": 0, "size": loaded["size"] or "maximum"}
        else:
            loaded |= {"threshold": _threshold(loaded["threshold"], loaded["size"]), "size": "any"}
        form = take_form(loaded, self.cell_rules(loaded))
        if isinstance(form, Dense) and (short_cut := take_short_cut(form, loaded)):
            return short_cut
        return WeightedRequest(graph_of(form, loaded, weighted=True), **loaded)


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


WEIGHTED_MATCHING = Problem(
    "weighted-matching",
    "Find the cheapest or heaviest matching, with Egerváry's potentials as proof",
    WeightedRequestSchema(),
    WeightedMatchingResult,
    {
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
    solve_weighted,
    describe_weighted,
    Proof(check_weighted_matching, _read_claim, judge_weighted, with_exact_proof),
)
