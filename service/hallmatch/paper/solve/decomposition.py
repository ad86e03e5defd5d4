"""The Dulmage-Mendelsohn decomposition, in linear time after a maximum matching."""

import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.graph import NONE, Adjacency, Pairs, Vertices
from hallmatch.core.kernels.grouping import group_by, indices, transpose
from hallmatch.core.request import GraphRequest
from hallmatch.paper.model import Blocks, DecompositionAnswer
from hallmatch.paper.solve.alternating import cover_around, reach_from_unmatched
from hallmatch.paper.solve.components import strong_components
from hallmatch.paper.solve.maximum_matching import maximum_mates, with_cover


def decompose(request: GraphRequest, deadline: Deadline) -> DecompositionAnswer:
    by_left, right_count = request.graph.adjacency, len(request.graph.right)
    by_right = transpose(by_left, right_count)
    mates = maximum_mates(by_left, right_count, deadline, by_right)
    crowded_left, crowded_right = reach_from_unmatched(by_left, mates)
    spare_right, spare_left = reach_from_unmatched(by_right, mates.mirrored())

    in_block = ~(crowded_left | spare_left)
    left_part, block_count = strong_components(*by_left, mates.of_right, in_block)
    members = indices(in_block)
    starts, lefts = group_by(left_part[members], members, block_count)
    rights = mates.of_left[lefts]
    alone = starts[:-1][np.diff(starts) == 1]

    # Parts are numbered in order: crowded is NONE, then come the blocks, then spare.
    left_part[spare_left] = block_count
    right_part = np.where(spare_right, block_count, NONE)
    right_part[rights] = left_part[lefts]
    owners = by_left.owners()
    crosses = left_part[owners] != right_part[by_left.targets]

    return DecompositionAnswer(
        maximum=with_cover(mates, cover_around(crowded_left, crowded_right)),
        crowded=Vertices(indices(crowded_left), indices(crowded_right)),
        blocks=Blocks(Adjacency(starts, lefts), Adjacency(starts, rights)),
        spare=Vertices(indices(spare_left), indices(spare_right)),
        forced_edges=Pairs(lefts[alone], rights[alone]),
        impossible_edges=Pairs(owners[crosses], by_left.targets[crosses]),
    )
