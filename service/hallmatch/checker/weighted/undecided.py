"""Which pairs of a matrix's answer are in every exact optimum, as far as floats can show.

In the terms of gap.py, a rival's excess cost is the sum of its slacks, less ours, plus the sizes of
the potentials of the vertices that it leaves out and we do not. If ours are at most v and none is
below -v, a rival of n pairs that is no worse has no term above 2nv.

It differs from us by alternating cycles and paths. Make each of our pairs a node, and all unmatched
vertices one more. Each cell with a slack up to 2nv is an arc from its row's node to its column's,
and so is leaving out a vertex whose potential is that small. Then every difference is a cycle, so a
pair that is on none is decided, and only the submatrix of the others remains to be solved.
"""

import numpy as np

from hallmatch.kernels.compiled import inline, long_kernel
from hallmatch.model.arrays import NONE, Ints
from hallmatch.model.matrix import Cell, Cells, Floats, Matrix, MatrixAnswer, Positions

_DOUBT = 2.0**-45
"""v, as a share of the potentials' sizes. Computing a slack is off by under a sixteenth of it."""
_CHUNK = 64
_MOST_SWEEPS = 100


def undecided(matrix: Matrix, answer: MatrixAnswer, most: int) -> tuple[Ints, Ints] | None:
    """The rows and columns of that submatrix, for floats with no threshold.

    None if the answer is too far off to say, or there are more than `most` arcs.
    """
    (weights, sign, _), (rows, columns, (p, q, offset), _) = matrix, answer
    if weights.flags.c_contiguous:
        is_sound, left, right = _undecided(weights, sign, rows, columns, p, q, offset, most)
    else:
        is_sound, right, left = _undecided(weights.T, sign, columns, rows, q, p, offset, most)
    return (left, right) if is_sound else None


@long_kernel
def _undecided(
    weights: Cells[Cell],
    sign: float,
    rows: Positions,
    columns: Positions,
    p: Floats,
    q: Floats,
    offset: float,
    most: int,
) -> tuple[bool, Ints, Ints]:
    (height, width), pairs = weights.shape, len(rows)
    # The last place of each stands for no vertex: the other end of an arc that leaves one out.
    row_node = np.full(height + 1, pairs, np.int32)
    column_node = np.full(width + 1, pairs, np.int32)
    refusal = False, row_node, column_node
    if (len(p), len(q), pairs, len(columns)) != (height, width, min(height, width), pairs):
        return refusal
    size = abs(offset) + _number_pairs(rows, p, row_node) + _number_pairs(columns, q, column_node)
    if not size < 1e300:
        return refusal
    doubt = size * _DOUBT + 1e-300
    reach, count = 4 * pairs * doubt, 0
    tails, heads = np.empty((2, most + pairs + 1), np.int32)
    for pair in range(pairs):
        row, column = rows[pair], columns[pair]
        if not sign * weights[row, column] - q[column] <= p[row] + offset + doubt / 2:
            return refusal
        tails[count], heads[count] = (row, NONE) if height > width else (NONE, column)
        count += height != width and -(p[row] if height > width else q[column]) <= reach
    for row in range(height):
        bar, floor = p[row] + offset + reach, p[row] + offset - doubt / 2
        for begin in range(0, width, _CHUNK):
            cells, own_q, far = weights[row, begin : begin + _CHUNK], q[begin : begin + _CHUNK], 0
            for place in range(len(cells)):
                far += sign * cells[place] - own_q[place] > bar
            for place in range(len(cells) if far < len(cells) else 0):
                net = sign * cells[place] - own_q[place]
                if not net > bar:
                    if not net >= floor or count >= most:
                        return refusal
                    tails[count], heads[count] = row, begin + place
                    count += row_node[row] != column_node[begin + place]

    marks = np.empty(pairs + 1, np.int32)
    count = _trim(tails[:count], heads[:count], row_node, column_node, marks)
    if count == NONE:
        return refusal
    open_rows, open_columns = np.zeros(height + 1, np.int32), np.zeros(width + 1, np.int32)
    row_count, column_count = _list(tails[:count], open_rows), _list(heads[:count], open_columns)
    return True, open_rows[:row_count], open_columns[:column_count]


@inline
def _number_pairs(ends: Positions, potentials: Floats, nodes: Ints) -> float:
    """Note each vertex's pair. Returns the largest potential's size, or infinity for any fault."""
    for pair, end in enumerate(ends):
        if not 0 <= end < len(potentials) or nodes[end] != len(ends):
            return np.inf
        nodes[end] = pair
    largest = 0.0
    for vertex, potential in enumerate(potentials):
        if not (potential == 0 or (potential < 0 and nodes[vertex] < len(ends))):
            return np.inf
        largest = max(largest, -potential)
    return largest


@inline
def _trim(tails: Ints, heads: Ints, row_node: Ints, column_node: Ints, marks: Ints) -> int:
    """Drop arcs that no other leads to, or on from. Returns how many stay, or NONE if slow."""
    count = len(tails)
    for _ in range(_MOST_SWEEPS):
        for node in range(len(marks)):
            marks[node] = 0
        for arc in range(count):
            marks[row_node[tails[arc]]] |= 1
            marks[column_node[heads[arc]]] |= 2
        before, count = count, 0
        for arc in range(before):
            tails[count], heads[count] = tails[arc], heads[arc]  # Kept only if the count moves on.
            count += marks[row_node[tails[arc]]] & marks[column_node[heads[arc]]] == 3
        if count == before:
            return count
    return NONE


@inline
def _list(ends: Ints, room: Ints) -> int:
    """Write the distinct vertices into `room`, which is all 0, and count them. NONE is none."""
    for end in ends:
        room[end] = 1
    count = 0
    for vertex in range(len(room) - 1):
        is_listed, room[count] = room[vertex], vertex
        count += is_listed
    return count
