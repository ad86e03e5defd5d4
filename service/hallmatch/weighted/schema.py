"""/v1/weighted-matching: what its request holds, and which functions answer it."""

from typing import Any

from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.fields import Choice, Number
from hallmatch.core.forms.entries import CellRules, Dense, read_cells
from hallmatch.core.forms.labels import similar_on_either_side
from hallmatch.core.forms.sides import check_matrix_shape
from hallmatch.core.graph_schema import graph_of
from hallmatch.core.limits import Budget, Deadline
from hallmatch.core.problem import Checker, Problem, Stopwatch
from hallmatch.core.result import Answer
from hallmatch.paper.schema import MatchingSchema
from hallmatch.weighted.check.matching import check_weighted_matching
from hallmatch.weighted.claims import judge_weighted, read_claim
from hallmatch.weighted.matrix import answer_in_place
from hallmatch.weighted.model import (
    Objective,
    Size,
    WeightedAlgorithm,
    WeightedAnswer,
    WeightedRequest,
    WholeMatrix,
)
from hallmatch.weighted.result import WeightedMatchingResult, describe_weighted
from hallmatch.weighted.solve.matching import solve_weighted


class WeightedRequestSchema(MatchingSchema):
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

    def uses_weights(self, loaded: dict[str, Any]) -> bool:
        return True

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> WeightedRequest:
        if loaded["threshold"] is None:
            loaded |= {"threshold": 0, "size": loaded["size"] or "maximum"}
        else:
            loaded |= {"threshold": _threshold(loaded["threshold"], loaded["size"]), "size": "any"}
        form = self.read_form(loaded, budget)
        if isinstance(form, Dense):
            return WeightedRequest(_take_matrix(form, loaded, budget), **loaded)
        return WeightedRequest(graph_of(form, loaded, True, budget), **loaded)


def _threshold(number: int | float, size: Size | None) -> int | float:
    if size not in (None, "any"):
        detail = f'With a threshold, size is "any", not "{size}". To forbid pairs, use null.'
        raise InvalidRequestError.at("/size", detail)
    read = read_cells([number], CellRules(weighted=True), lambda _: "/threshold")
    threshold: int | float = read.values.item(0)
    return threshold


def _take_matrix(dense: Dense, loaded: dict[str, Any], budget: Budget) -> WholeMatrix:
    """Removes the sides from `loaded`, and adds `warnings`."""
    left, right = loaded.pop("left"), loaded.pop("right")
    check_matrix_shape(len(dense.rows), len(dense.columns), left, right)
    left = dense.rows if left is None else left
    right = dense.columns if right is None else right
    budget.spend("/matrix", vertices=len(left) + len(right))
    loaded["warnings"] = (*similar_on_either_side(left, right), *loaded.get("warnings", ()))
    return WholeMatrix(dense, left, right)


class WeightedMatching(Problem[WeightedRequest, WeightedAnswer]):
    def checked_result(
        self, request: WeightedRequest, deadline: Deadline, stopwatch: Stopwatch
    ) -> Answer:
        """A whole matrix is solved in place. If that proves nothing, its edges are listed."""
        if isinstance(request.given, WholeMatrix):
            result = answer_in_place(request, request.given, deadline, stopwatch)
            if result is not None:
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
        read_claim=read_claim,
        judge_plan=judge_weighted,
    ),
)
