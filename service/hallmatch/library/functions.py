"""One function for each problem. Each takes its route's options, and returns its reply's fields.

A graph is one of:

- an iterable of edges, (left, right) or (left, right, weight);
- a mapping from left labels to their neighbors, or to mappings from neighbors to weights;
- a NumPy array, always read as a matrix, in which a masked cell is no edge;
- a SciPy sparse matrix, in which a stored zero is no edge, but is a weight for weighted_matching;
- a NetworkX graph, with its left nodes as `left`;
- a pandas DataFrame, wide or with an edge in each row, in which NaN is no edge, or a Series;
- a file, from `read`;
- left out, if left_needs and right_offers, or left_points and right_points, describe it.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, Unpack

from hallmatch.core.result import Label, Result
from hallmatch.core.verify import Verdict
from hallmatch.files.frames import is_frame
from hallmatch.hypergraphs.game import HypergraphGameResult, HypergraphMove
from hallmatch.hypergraphs.result import HypergraphMatchingResult
from hallmatch.library.files import GraphFile, answer_in
from hallmatch.library.inputs import (
    GraphLike,
    PandasObject,
    as_document,
    as_list,
    as_rows,
    as_side,
    with_bad_infinity,
)
from hallmatch.library.options import GraphOptions, RequestOptions
from hallmatch.library.running import run, run_on_graph, run_on_table
from hallmatch.paper.game import GameResult
from hallmatch.paper.model import Algorithm
from hallmatch.paper.result import DecompositionResult, MaximumMatchingResult, SolveResult
from hallmatch.stable.model import Favor
from hallmatch.stable.result import StableMatchingResult
from hallmatch.weighted.model import Objective, Size, WeightedAlgorithm
from hallmatch.weighted.result import WeightedMatchingResult

_Preferences: TypeAlias = Mapping[Any, Iterable[Any]]
_Hyperedges: TypeAlias = Mapping[Any, Iterable[Label]] | Iterable[Iterable[Label]]


def solve(
    graph: GraphLike | None = None,
    *,
    algorithm: Algorithm = "auto",
    trace: bool = False,
    **options: Unpack[GraphOptions],
) -> SolveResult:
    """Match every left vertex, or find a group of them with too few neighbors.

    >>> solve({"ann": ["mon", "tue"], "bo": ["mon"]}).matching
    [('ann', 'tue'), ('bo', 'mon')]
    >>> solve([("ann", "mon"), ("bo", "mon")]).hall_certificate
    HallCertificate(left=['ann', 'bo'], neighbors=['mon'])
    """
    return run_on_graph(SolveResult, graph, algorithm=algorithm, trace=trace, **options)


def maximum_matching(
    graph: GraphLike | None = None, **options: Unpack[GraphOptions]
) -> MaximumMatchingResult:
    """Match as many vertices as possible, with a vertex cover of the same size as proof.

    >>> maximum_matching([("ann", "mon"), ("bo", "mon")]).vertex_cover
    Sides(left=[], right=['mon'])
    """
    return run_on_graph(MaximumMatchingResult, graph, **options)


def decomposition(
    graph: GraphLike | None = None, **options: Unpack[GraphOptions]
) -> DecompositionResult:
    """The Dulmage-Mendelsohn parts, and the edges that every or no maximum matching uses.

    >>> decomposition({"ann": ["mon", "tue"], "bo": ["mon"]}).impossible_edges
    [('ann', 'mon')]
    """
    return run_on_graph(DecompositionResult, graph, **options)


def weighted_matching(
    graph: GraphLike | None = None,
    *,
    objective: Objective,
    size: Size | None = None,
    threshold: float | None = None,
    algorithm: WeightedAlgorithm = "auto",
    **options: Unpack[GraphOptions],
) -> WeightedMatchingResult:
    """The lightest or heaviest matching. By default, it is the best of the largest ones.

    >>> weighted_matching({"ann": {"mon": 4, "tue": 1}, "bo": {"mon": 2}}, objective="min").total
    3
    """
    options["no_edge"] = with_bad_infinity(options.get("no_edge"), objective == "max")
    return run_on_graph(
        WeightedMatchingResult,
        graph,
        objective=objective,
        size=size,
        threshold=threshold,
        algorithm=algorithm,
        **options,
    )


def stable_matching(
    left_preferences: _Preferences | GraphFile | PandasObject,
    right_preferences: _Preferences | None = None,
    *,
    right_max: int | str | Mapping[Any, int | str] | None = None,
    favor: Favor = "left",
    seed: int | str | None = None,
    **options: Unpack[RequestOptions],
) -> StableMatchingResult:
    """The best stable matching for one side, from each vertex's list, best first.

    An inner list or set is a tie, which `seed` breaks. A tuple is a label. A table of choices,
    from `read` or as a DataFrame, may stand for the lists. `right_max` is 1 by default.

    >>> residents = {"ann": ["city", "mercy"], "bo": ["city"]}
    >>> stable_matching(residents, {"city": ["bo", "ann"], "mercy": ["ann"]}).matching
    [('ann', 'mercy'), ('bo', 'city')]
    """
    fields: dict[str, Any] = {"right_max": right_max, "favor": favor, "seed": seed, **options}
    fields["right_preferences"] = as_rows(right_preferences)
    if isinstance(left_preferences, GraphFile) or is_frame(left_preferences):
        return run_on_table(StableMatchingResult, left_preferences, **fields)
    return run(StableMatchingResult, left_preferences=as_rows(left_preferences), **fields)


def game(
    graph: GraphLike | None = None,
    play: Iterable[Label] = (),
    *,
    algorithm: Algorithm = "auto",
    **options: Unpack[GraphOptions],
) -> GameResult:
    """Who wins after `play`, the vertices chosen so far: a left one, a right one, and so on.

    >>> game({"ann": ["mon", "tue"], "bo": ["mon"]}, ["ann"]).winning_move
    'tue'
    """
    return run_on_graph(GameResult, graph, play=as_list(play), algorithm=algorithm, **options)


def hypergraph_matching(
    hyperedges: _Hyperedges, cover: Iterable[Label] | None = None, **options: Unpack[RequestOptions]
) -> HypergraphMatchingResult:
    """Disjoint hyperedges: one for each vertex of `cover`, or else as many as possible.

    >>> bundles = {"a1": ["A", "gpu"], "a2": ["A"], "b": ["B", "gpu"]}
    >>> hypergraph_matching(bundles, cover=["A", "B"]).matching
    ['a2', 'b']
    """
    return run(
        HypergraphMatchingResult,
        hyperedges=as_rows(hyperedges),
        cover=as_side("cover", cover),
        **options,
    )


def hypergraph_game(
    hyperedges: _Hyperedges,
    cover: Iterable[Label],
    play: Iterable[HypergraphMove] = (),
    **options: Unpack[RequestOptions],
) -> HypergraphGameResult:
    """Who wins after `play`: a vertex of `cover`, then (vertex, hyperedge id) for each move.

    >>> hypergraph_game({"a": ["A", "gpu"], "b": ["B", "gpu"]}, ["A", "B"]).winner
    1
    """
    return run(
        HypergraphGameResult,
        hyperedges=as_rows(hyperedges),
        cover=as_side("cover", cover),
        play=as_list(play),
        **options,
    )


def verify(
    problem: str,
    request: Mapping[str, Any] | GraphFile | PandasObject,
    answer: Any,
    *,
    supply_proof: bool = False,
    **options: Any,
) -> Verdict:
    """Judge an answer from any solver. `request` is the body that POST /v1/<problem> takes.

    Or it is a file from `read` or a DataFrame, and `options` are the rest of the request.
    With `supply_proof`, the answer needs only its pairs, and may be a path or a DataFrame.

    >>> verify("solve", {"edges": [["ann", "mon"]]}, {"matching": []}).faults[0].detail
    'The matching leaves out "ann".'
    """
    answer = answer.to_dict() if isinstance(answer, Result) else as_document(answer_in(answer))
    claim = {"problem": problem, "answer": answer, "supply_proof": supply_proof}
    if isinstance(request, GraphFile) or is_frame(request):
        return run_on_table(Verdict, request, **as_document(options), **claim)
    request = {**request, **options} if options and isinstance(request, Mapping) else request
    return run(Verdict, request=as_document(request), **claim)
