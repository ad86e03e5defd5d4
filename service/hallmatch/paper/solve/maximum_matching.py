"""A largest matching and König's cover."""

from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import Adjacency, Vertices
from hallmatch.core.request import GraphRequest
from hallmatch.paper.model import MaximumMatchingAnswer
from hallmatch.paper.solve.alternating import konig_cover
from hallmatch.paper.solve.mates import Mates
from hallmatch.paper.solve.push_relabel import push_relabel


def solve_maximum_matching(request: GraphRequest, deadline: Deadline) -> MaximumMatchingAnswer:
    graph = request.graph
    mates = maximum_mates(graph.adjacency, len(graph.right), deadline)
    return with_cover(mates, konig_cover(graph.adjacency, mates))


def maximum_mates(
    by_left: Adjacency, right_count: int, deadline: Deadline, by_right: Adjacency | None = None
) -> Mates:
    """A maximum matching. Pass by_right if it is at hand; it is built only when needed."""
    mates = Mates.empty(len(by_left.starts) - 1, right_count)
    push_relabel(by_left, mates, deadline, by_right)
    return mates


def with_cover(mates: Mates, cover: Vertices) -> MaximumMatchingAnswer:
    pairs = mates.pairs()
    return MaximumMatchingAnswer(len(pairs.left), pairs, mates.unmatched(), cover)
