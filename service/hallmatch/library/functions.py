"""One function for each problem. Each takes its route's options, and returns its reply's fields.

A graph is one of:

- an iterable of edges, (left, right) or (left, right, weight);
- a mapping from left labels to their neighbors, or to mappings from neighbors to weights;
- a NumPy array, always read as a matrix, in which a masked cell is no edge;
- a SciPy sparse matrix, in which a stored zero is no edge, but is a weight for weighted_matching;
- a NetworkX graph, with its left nodes as `left`;
- a pandas DataFrame, wide or with an edge in each row, in which NaN is no edge, or a Series;
- a file, from `read`.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, Unpack, cast

from numpy.typing import NDArray

from hallmatch.core.envelopes import Verdict
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.result import Label, Result
from hallmatch.files.tables.pandas import is_frame
from hallmatch.hypergraphs.game_result import HypergraphGameResult, HypergraphMove
from hallmatch.hypergraphs.matching_result import HypergraphMatchingResult
from hallmatch.library.files import ColumnOptions, GraphFile, answer_in
from hallmatch.library.inputs import as_document, as_list, as_rows, ignored_values
from hallmatch.library.running import run, run_on_graph, run_verify
from hallmatch.paper.covering_result import SolveResult
from hallmatch.paper.game_result import GameResult
from hallmatch.paper.maximum_matching_result import DecompositionResult, MaximumMatchingResult
from hallmatch.paper.model import Algorithm
from hallmatch.weighted.model import Objective, Size, WeightedAlgorithm
from hallmatch.weighted.result import WeightedMatchingResult


class _SparseMatrix(Protocol):
    def tocsr(self) -> Any: ...


class _NetworkXGraph(Protocol):
    def is_multigraph(self) -> bool: ...


class _PandasObject(Protocol):
    @property
    def iloc(self) -> Any: ...


_Graph: TypeAlias = (
    Iterable[Sequence[Any] | Mapping[str, Any]]
    | Mapping[Any, Iterable[Any]]
    | NDArray[Any]
    | _SparseMatrix
    | _NetworkXGraph
    | _PandasObject
    | GraphFile
)
_Side: TypeAlias = Iterable[Any] | None
_Hyperedges: TypeAlias = Mapping[Any, Iterable[Label]] | Iterable[Iterable[Label]]

_NoEdge: TypeAlias = Iterable[float | str]


class _Default(str):
    """Can be told from the same word passed by the caller."""


_UNLESS_THRESHOLD = cast(Size, _Default("maximum"))


def solve(
    graph: _Graph,
    *,
    left: _Side = None,
    right: _Side = None,
    no_edge: _NoEdge = (),
    algorithm: Algorithm = "auto",
    trace: bool = False,
    proof: bool = True,
    time_limit: float | None = None,
    **table: Unpack[ColumnOptions],
) -> SolveResult:
    """Match every left vertex, or find a group of them with too few neighbors.

    >>> solve({"ann": ["mon", "tue"], "bo": ["mon"]}).matching
    [('ann', 'tue'), ('bo', 'mon')]
    >>> solve([("ann", "mon"), ("bo", "mon")]).hall_certificate
    HallCertificate(left=['ann', 'bo'], neighbors=['mon'])
    """
    return run_on_graph(
        SolveResult,
        graph,
        left,
        right,
        no_edge=no_edge,
        algorithm=algorithm,
        trace=trace,
        proof=proof,
        time_limit=time_limit,
        **table,
    )


def maximum_matching(
    graph: _Graph,
    *,
    left: _Side = None,
    right: _Side = None,
    no_edge: _NoEdge = (),
    proof: bool = True,
    time_limit: float | None = None,
    **table: Unpack[ColumnOptions],
) -> MaximumMatchingResult:
    """Match as many vertices as possible, with a vertex cover of the same size as proof.

    >>> maximum_matching([("ann", "mon"), ("bo", "mon")]).vertex_cover
    Sides(left=[], right=['mon'])
    """
    return run_on_graph(
        MaximumMatchingResult,
        graph,
        left,
        right,
        no_edge=no_edge,
        proof=proof,
        time_limit=time_limit,
        **table,
    )


def decomposition(
    graph: _Graph,
    *,
    left: _Side = None,
    right: _Side = None,
    no_edge: _NoEdge = (),
    proof: bool = True,
    time_limit: float | None = None,
    **table: Unpack[ColumnOptions],
) -> DecompositionResult:
    """The Dulmage-Mendelsohn parts, and the edges that every or no maximum matching uses.

    >>> decomposition({"ann": ["mon", "tue"], "bo": ["mon"]}).impossible_edges
    [('ann', 'mon')]
    """
    return run_on_graph(
        DecompositionResult,
        graph,
        left,
        right,
        no_edge=no_edge,
        proof=proof,
        time_limit=time_limit,
        **table,
    )


def weighted_matching(
    graph: _Graph,
    *,
    objective: Objective,
    size: Size = _UNLESS_THRESHOLD,
    threshold: float | None = None,
    left: _Side = None,
    right: _Side = None,
    no_edge: _NoEdge = (),
    weight: str = "weight",
    algorithm: WeightedAlgorithm = "auto",
    proof: bool = True,
    time_limit: float | None = None,
    **table: Unpack[ColumnOptions],
) -> WeightedMatchingResult:
    """The lightest or heaviest matching. `weight` names the edge attribute of a NetworkX graph.

    >>> weighted_matching({"ann": {"mon": 4, "tue": 1}, "bo": {"mon": 2}}, objective="min").total
    3
    """
    if weight is None:
        raise InvalidRequestError.at("/weight", "Name an attribute, or use maximum_matching.")
    # As in SciPy, an infinity on the bad side forbids its pair.
    if isinstance(no_edge := as_list(no_edge), list):
        no_edge.append(-math.inf if objective == "max" else math.inf)
    return run_on_graph(
        WeightedMatchingResult,
        graph,
        left,
        right,
        weight,
        no_edge=no_edge,
        objective=objective,
        size=None if size is _UNLESS_THRESHOLD else size,
        threshold=threshold,
        algorithm=algorithm,
        proof=proof,
        time_limit=time_limit,
        **table,
    )


def game(
    graph: _Graph,
    play: Iterable[Label] = (),
    *,
    left: _Side = None,
    right: _Side = None,
    no_edge: _NoEdge = (),
    algorithm: Algorithm = "auto",
    time_limit: float | None = None,
    **table: Unpack[ColumnOptions],
) -> GameResult:
    """Who wins after `play`, the vertices chosen so far: a left one, a right one, and so on.

    >>> game({"ann": ["mon", "tue"], "bo": ["mon"]}, ["ann"]).winning_move
    'tue'
    """
    return run_on_graph(
        GameResult,
        graph,
        left,
        right,
        no_edge=no_edge,
        play=as_list(play),
        algorithm=algorithm,
        time_limit=time_limit,
        **table,
    )


def hypergraph_matching(
    hyperedges: _Hyperedges,
    cover: Iterable[Label] | None = None,
    *,
    proof: bool = True,
    time_limit: float | None = None,
) -> HypergraphMatchingResult:
    """Disjoint hyperedges: one for each vertex of `cover`, or else as many as possible.

    >>> bundles = {"a1": ["A", "gpu"], "a2": ["A"], "b": ["B", "gpu"]}
    >>> hypergraph_matching(bundles, cover=["A", "B"]).matching
    ['a2', 'b']
    """
    fields = {"hyperedges": as_rows(hyperedges), "cover": as_list(cover)}
    return run(
        HypergraphMatchingResult,
        [*ignored_values("cover", cover)],
        **fields,
        proof=proof,
        time_limit=time_limit,
    )


def hypergraph_game(
    hyperedges: _Hyperedges,
    cover: Iterable[Label],
    play: Iterable[HypergraphMove] = (),
    *,
    time_limit: float | None = None,
) -> HypergraphGameResult:
    """Who wins after `play`: a vertex of `cover`, then (vertex, hyperedge id) for each move.

    >>> hypergraph_game({"a": ["A", "gpu"], "b": ["B", "gpu"]}, ["A", "B"]).winner
    1
    """
    fields = {"hyperedges": as_rows(hyperedges), "cover": as_list(cover)}
    return run(
        HypergraphGameResult,
        [*ignored_values("cover", cover)],
        **fields,
        play=as_list(play),
        time_limit=time_limit,
    )


def verify(
    problem: str,
    request: Mapping[str, Any] | GraphFile | _PandasObject,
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
    if isinstance(request, GraphFile) or is_frame(request):
        return run_verify(
            problem, request, answer, as_document(options) | {"supply_proof": supply_proof}
        )
    request = {**request, **options} if options and isinstance(request, Mapping) else request
    return run(
        Verdict,
        problem=problem,
        request=as_document(request),
        answer=answer,
        supply_proof=supply_proof,
    )
