"""Sizes: what a vertex adds to its partner's load, such as a shift's hours.

They have no constraints of their own, but are the coefficients of the bounds and the groups.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hallmatch.allocations.fields import DEFAULT, NumbersByVertex
from hallmatch.allocations.model import (
    KINDS,
    LEFT,
    AllocationRequest,
    Side,
)
from hallmatch.allocations.rules.bounds import require_maximums
from hallmatch.allocations.rules.rule import Rule
from hallmatch.allocations.sides import StatedSide, left_out
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.fields import Field
from hallmatch.core.request import Caution


class Sizes(Rule):
    def fields(self, side: str, other: str) -> dict[str, Field]:
        about = (
            f"What a {side} vertex adds to its partner's load, such as its hours. Default: 1. "
            f"{other}_min and {other}_max are then in that unit, with up to three decimals."
        )
        return {f"{side}_sizes": NumbersByVertex(about)}

    def read(self, stated: StatedSide) -> dict[str, Any]:
        if stated.fields[f"{stated.other}_sizes"] is not None:
            everyone = np.arange(len(stated.vertices.labels))
            require_maximums(stated, everyone, f"its load counts {stated.other}_sizes")
        if stated.given("sizes") is None:
            return {}
        sizes = stated.quantities("sizes", unit := stated.unit(stated.name))
        if stated.fields[f"{stated.other}_optional"] not in (None, False) and not sizes.all():
            detail = (
                f"A size of 0 cannot go with {stated.other}_optional: a vertex that took only this "
                "one would count as closed."
            )
            raise InvalidRequestError.at(stated.place("sizes", int(np.argmax(sizes == 0))), detail)
        return {"sizes": np.where(sizes == DEFAULT, unit.scale, sizes)}

    def cautions(self, request: AllocationRequest, stated: StatedSide) -> Iterator[Caution]:
        yield from left_out(stated, "sizes", "has the size 1")
        if stated.number != LEFT or request.scale == 1:  # The left side speaks for both.
            return
        together = (n for n in (0, 1) if f"{KINDS[n]}-minimums" not in request.goals)
        if len(set().union(*(_units_of_minimums(request, n) for n in together))) > 1:
            yield Caution(
                "mixed_units",
                "The goal minimums adds up shortfalls in different units, like hours and people. "
                "To say which matters less, put left-minimums or right-minimums among the goals.",
            )

    def fits_a_flow(self, side: Side) -> bool:
        return side.sizes is None


def _units_of_minimums(request: AllocationRequest, side: int) -> set[int | None]:
    """For each of a side's minimums: the side whose sizes it counts, or None for pairs."""
    own, other = request.sides[side], request.sides[1 - side]
    sized = None if other.sizes is None else 1 - side
    units = {sized} if own.minimums.any() or own.groups.minimums.any() else set()
    by_size = other.groups.by_size[other.groups.needy_pairs()[0]]
    return units | {sized if counts_sizes else None for counts_sizes in np.unique(by_size)}
