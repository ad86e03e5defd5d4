"""ComputeAssignment: Algorithm 1 of Sylvain Guillemot's "Alternative polynomial-time algorithm for
Bipartite Matching". Line numbers in the comments are the paper's.

G' is the graph plus a vertex v1 joined to every left vertex, and a vertex v0 joined to v1. Two
players take turns to extend a path from v0, and the one who cannot loses. The algorithm explores
that game along one path, and settles vertices in pairs as it backs up:

    path       P, the play so far
    reached    R, every vertex that has been on the path
    sigma[v]   the winning move from v, or NONE
    tau[v]     the vertex whose winning move is v, or NONE

It ends after at most 2n² + 1 passes, and needs memory linear in the graph.
"""

import sys
from typing import NamedTuple

import numpy as np

from hallmatch.core.graph import NONE, Adjacency, Flags, Grid, Ints, Offsets
from hallmatch.core.kernels.compiled import inline, kernel
from hallmatch.core.kernels.grouping import prefetch
from hallmatch.core.limits import Deadline
from hallmatch.paper.model import DELETION, INTRODUCTION, Steps

_SLICE = 1 << 15
"""Edges to scan between two looks at the clock. Few, because other threads wait meanwhile."""
_LOOKAHEAD = 16
"""Neighbors that the tuned choice compares when it comes back to a vertex."""


class Search(NamedTuple):
    """G' and the state of the algorithm. Vertices are numbered: left side, right side, v1, v0."""

    starts: Offsets
    neighbors: Ints
    """Leaves out v0 and v1, which are on the path to the end and so are never candidates."""
    sigma: Ints
    tau: Ints
    reached: Flags
    path: Ints
    is_candidate: Flags
    """Line 6's test, kept up to date: off the path, and sigma is NONE."""
    cursor: Ints
    """Where in neighbors each vertex's next scan begins, or NONE before its first."""
    unreached_degree: Ints
    """How many of its neighbors are not in reached. Only the tuned choice keeps this."""


class ComputeAssignment:
    """One run of the algorithm, which can be paused.

    `literal` takes the first candidate in vertex order, and needs by_left's lists in that order.
    With a larger `left_count`, the left vertices beyond by_left are numbered but never played.
    """

    def __init__(
        self,
        by_left: Adjacency,
        by_right: Adjacency,
        literal: bool = False,
        trace_length: int = 0,
        left_count: int = 0,
    ) -> None:
        self.by_left, self.by_right = by_left, by_right
        self.left_count = max(left_count, len(by_left.starts) - 1)
        self.search = _start(*by_left, *by_right, self.left_count)
        self.path_length = 2
        self.iterations = 0
        self.name = "game-literal" if literal else "game"
        self._literal = literal
        self._trace = np.empty((trace_length, 3), np.int32)

    @property
    def finished(self) -> bool:
        return self.path_length < 2

    @property
    def has_every_left_vertex(self) -> bool:
        return self.left_count == len(self.by_left.starts) - 1

    @property
    def root(self) -> int:
        """The winning move from v1, or NONE."""
        return int(self.search.sigma[-2])

    @property
    def trace(self) -> Steps:
        return Steps(self._trace[: self.iterations], self.iterations > len(self._trace))

    def run(self, deadline: Deadline, budget: int = sys.maxsize) -> None:
        """Go on to the end, or until about `budget` edges have been scanned."""
        while not self.finished and budget > 0:
            deadline.check()
            self.path_length, self.iterations, work = _advance(
                self.search,
                self.left_count,
                self._literal,
                self.path_length,
                self.iterations,
                self._trace,
                min(budget, _SLICE),
            )
            budget -= work


@kernel
def _start(
    left_starts: Offsets, rights: Ints, right_starts: Offsets, lefts: Ints, left_count: int
) -> Search:
    """Build G', and do lines 1 to 3."""
    played, right_count, edge_count = len(left_starts) - 1, len(right_starts) - 1, len(rights)
    v1 = left_count + right_count
    v0 = v1 + 1
    starts = np.empty(v0 + 2, np.uint32)
    neighbors = np.empty(2 * edge_count + played, np.int32)
    for left in range(left_count):
        starts[left] = left_starts[min(left, played)]
    for left in range(played):
        neighbors[2 * edge_count + left] = left
    for right in range(right_count + 1):
        starts[left_count + right] = edge_count + right_starts[right]
    starts[v0] = starts[v0 + 1] = len(neighbors)
    for position in range(edge_count):
        neighbors[position] = left_count + rights[position]
        neighbors[edge_count + position] = lefts[position]

    search = Search(
        starts,
        neighbors,
        sigma=np.full(v0 + 1, NONE, np.int32),
        tau=np.full(v0 + 1, NONE, np.int32),
        reached=np.zeros(v0 + 1, np.bool_),
        path=np.empty(v0 + 1, np.int32),
        is_candidate=np.ones(v0 + 1, np.bool_),
        cursor=np.full(v0 + 1, NONE, np.int32),
        unreached_degree=np.empty(v0 + 1, np.int32),
    )
    for vertex in range(v0 + 1):
        search.unreached_degree[vertex] = starts[vertex + 1] - starts[vertex]
    search.path[0], search.path[1] = v0, v1
    search.reached[v0] = search.reached[v1] = True
    search.cursor[v1] = starts[v1]
    return search


@kernel
def _advance(
    search: Search,
    left_count: int,
    literal: bool,
    length: int,
    iterations: int,
    trace: Grid,
    allowance: int,
) -> tuple[int, int, int]:
    """Run the loop of lines 4 to 16 until it ends or has scanned `allowance` edges."""
    sigma, tau, reached, path = search.sigma, search.tau, search.reached, search.path
    v1 = len(path) - 2
    work = 0
    while length >= 2 and work < allowance:  # Line 4
        tip = path[length - 1]  # Line 5: v[k]
        if literal:  # Lines 6 and 12
            z, scanned = _choose_first(search, tip, v1)
        else:
            z, scanned = _choose_tuned(search, tip)
        work += int(np.int64(scanned)) + 1

        if z == NONE:  # Line 7
            before = path[length - 2]
            sigma[before], sigma[tip] = tip, NONE  # Line 8
            tau[tip], tau[before] = before, NONE  # Line 9
            length -= 2  # Line 10
            search.is_candidate[tip] = True
            prefetch(search.neighbors, search.starts[path[max(length - 5, 0)]])
            if literal and tip < left_count:
                search.cursor[v1] = min(search.cursor[v1], search.starts[v1] + tip)
            _record(trace, iterations, DELETION, before, tip)
        else:
            w = tau[z]  # Line 12
            path[length], reached[z] = z, True  # Line 13
            length += 1
            search.is_candidate[z] = False
            if w != NONE:  # Line 14
                path[length] = w
                length += 1
            _record(trace, iterations, INTRODUCTION, z, w)
        iterations += 1
    return length, iterations, work


@inline
def _choose_first(search: Search, tip: int, v1: int) -> tuple[int, int]:
    """The first candidate in vertex order or NONE, and the number of edges scanned.

    Only v1 has a cursor, which _advance moves back when a left vertex becomes a candidate.
    """
    begin = search.cursor[v1] if tip == v1 else search.starts[tip]
    end = search.starts[tip + 1]
    for position in range(begin, end):
        if search.is_candidate[np.uint32(search.neighbors[position])]:
            if tip == v1:
                search.cursor[tip] = position
            return search.neighbors[position], position - begin
    return NONE, end - begin


@inline
def _choose_tuned(search: Search, tip: int) -> tuple[int, int]:
    """A candidate or NONE, and the number of edges scanned.

    Any candidate is correct. An unreached one makes progress, and the one with the fewest
    unreached neighbors is the likeliest to be stranded if it is left for later.
    """
    first, end = search.starts[tip], search.starts[tip + 1]
    if search.cursor[tip] == NONE:  # The tip has just been reached.
        search.cursor[tip] = first
        for position in range(first, end):
            search.unreached_degree[np.uint32(search.neighbors[position])] -= 1
            prefetch(search.starts, search.neighbors[position])
        if search.unreached_degree[tip] > 0:
            return _most_constrained(search, first, end), end - first
    elif search.unreached_degree[tip] > 0:
        # A hub is visited often, so each visit reads only a window of its list.
        begin = position = search.cursor[tip]
        while position < end and search.reached[search.neighbors[position]]:
            position += 1
        search.cursor[tip] = position
        if position < end:
            stop = min(position + _LOOKAHEAD, end)
            return _most_constrained(search, position, stop), stop - begin
        search.unreached_degree[tip] = 0  # Only v1 gets here: it is in no list, so is not counted.
    return _next_candidate(search, tip)


@inline
def _most_constrained(search: Search, begin: int, end: int) -> int:
    """Of the unreached vertices in neighbors[begin:end], the one with the least choice left."""
    best, fewest = NONE, len(search.reached)
    for position in range(begin, end):
        vertex = np.uint32(search.neighbors[position])
        # A reached vertex counts as having more choice than any other, which spares a branch.
        degree = search.unreached_degree[vertex] + search.reached[vertex] * len(search.reached)
        best = int(np.int64(vertex)) if degree < fewest else best
        fewest = min(degree, fewest)
    return best


@inline
def _next_candidate(search: Search, tip: int) -> tuple[int, int]:
    """Go once around the tip's list, from where its last scan stopped."""
    first, end = search.starts[tip], search.starts[tip + 1]
    position = search.cursor[tip]
    for scanned in range(end - first):
        if position == end:
            position = first
        if search.is_candidate[np.uint32(search.neighbors[position])]:
            search.cursor[tip] = position
            return search.neighbors[position], int(scanned)
        position += 1
    return NONE, end - first


@inline
def _record(trace: Grid, step: int, kind: int, first: int, second: int) -> None:
    if step < len(trace):
        trace[step, 0], trace[step, 1], trace[step, 2] = kind, first, second
