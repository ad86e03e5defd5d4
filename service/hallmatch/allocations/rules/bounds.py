"""The least and the most load of each vertex."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hallmatch.allocations.fields import DEFAULT, NumbersByVertex
from hallmatch.allocations.model import (
    KINDS,
    LARGEST_SUM,
    LEFT,
    AllocationRequest,
    ConstraintRows,
    Refusals,
    Side,
    constraint_ids,
    parts_of,
)
from hallmatch.allocations.rules.rule import Rule, no_room, sizes_at
from hallmatch.allocations.sentences import vertex_list
from hallmatch.allocations.sides import StatedSide
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.exact import in_units
from hallmatch.core.fields import Field
from hallmatch.core.graph import Amounts
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.quoting import quote

_FORMS = "One for all, an object by label, or a list in the side's order."


class Bounds(Rule):
    kind = LEFT

    def fields(self, side: str, other: str) -> dict[str, Field]:
        return {
            f"{side}_min": NumbersByVertex(
                f"The least load of a {side} vertex. {_FORMS} Default: 0."
            ),
            f"{side}_max": NumbersByVertex(
                f"The most. {_FORMS} Default: the larger of 1 and the minimum.", is_maximum=True
            ),
        }

    def read(self, stated: StatedSide) -> dict[str, Any]:
        name, scale = stated.name, stated.unit(None).scale
        minimums = np.maximum(stated.quantities("min", stated.unit(stated.other)), 0)
        maximums = stated_maximums(stated)
        maximums = np.where(maximums == DEFAULT, np.maximum(minimums, scale), maximums)
        if np.count_nonzero(is_inverted := minimums > maximums):
            InvalidRequestError.raise_for(
                Mistake(
                    stated.place("min", vertex),
                    f"{quote(stated.vertices.labels[vertex])} has a minimum of "
                    f"{in_units(minimums[vertex], scale):,}, which is above its maximum of "
                    f"{in_units(maximums[vertex], scale):,} in {name}_max.",
                )
                for vertex in indices(is_inverted).tolist()
            )
        if np.add.reduce(minimums, dtype=np.float64) > LARGEST_SUM:
            detail = "These minimums add up to more than 2^60. Use a larger unit."
            raise InvalidRequestError.at(f"/{name}_min", detail)
        return {"minimums": minimums, "maximums": maximums}

    def fits_a_flow(self, side: Side) -> bool:
        return True

    def term_count(self, request: AllocationRequest, side: int) -> int:
        return len(request.pinned)

    def rows(self, request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
        minimums, maximums, *_ = request.sides[side]
        ids = constraint_ids(side, np.arange(len(minimums)))
        edges = np.arange(len(request.pinned), dtype=np.int32)
        yield ConstraintRows(
            ids, minimums, maximums, request.edges[side], edges, sizes_at(request, 1 - side)
        )

    def sentence(self, request: AllocationRequest, side: int, ids: Refusals) -> Iterator[str]:
        who = vertex_list(request, side, [parts_of(constraint)[1] for constraint in ids])
        verb = "has" if len(ids) == 1 else "have"
        yield f"{who} {verb} {no_room(request, ids.values())} ({KINDS[side]}_max)"


def stated_maximums(stated: StatedSide) -> Amounts:
    return stated.quantities("max", stated.unit(stated.other, is_maximum=True))


def require_maximums(stated: StatedSide, vertices: Any, reason: str) -> None:
    """For a rule under which the default maximum would hardly be meant."""
    if len(missing := vertices[stated_maximums(stated)[vertices] == DEFAULT]):
        label, field = quote(stated.vertices.labels[missing[0]]), f"{stated.name}_max"
        detail = f'{label} needs a maximum in {field}, since {reason}. It may be "unlimited".'
        raise InvalidRequestError.at(pointer(field), detail)
