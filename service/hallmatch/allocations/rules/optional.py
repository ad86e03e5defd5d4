"""Optional vertices, which have a load of 0 or at least their minimum: courses that may not run.

The integer solver gives each a binary variable, which says whether it is open.
"""

from typing import Any

import numpy as np

from hallmatch.allocations.model import KINDS, AllocationRequest, Side
from hallmatch.allocations.rules.bounds import require_maximums
from hallmatch.allocations.rules.rule import Rule
from hallmatch.allocations.sentences import vertex_list
from hallmatch.allocations.sides import StatedSide
from hallmatch.core.fields import Field, FlagOrLabels
from hallmatch.core.kernels.grouping import indices


class OptionalVertices(Rule):
    def fields(self, side: str, other: str) -> dict[str, Field]:
        about = (
            f"true, or a list of {side} vertices. Each has a load of 0 or at least its minimum, "
            "and is short of nothing if it is closed."
        )
        return {f"{side}_optional": FlagOrLabels(about, load_default=None)}

    def read(self, stated: StatedSide) -> dict[str, Any]:
        given, field = stated.given("optional"), f"{stated.name}_optional"
        if given is None:
            return {}
        is_optional = np.full(len(stated.vertices.labels), given is True)
        if not isinstance(given, bool):
            is_optional[stated.numbers_of(given, stated.vertices, field)] = True
        require_maximums(stated, indices(is_optional), "it is optional")
        return {"optional": is_optional if is_optional.any() else None}

    def fits_a_flow(self, side: Side) -> bool:
        return side.optional is None


def closed_sentence(request: AllocationRequest, side: int, vertices: list[int]) -> str:
    verb = "is" if len(vertices) == 1 else "are"
    return f"{vertex_list(request, side, vertices)} {verb} closed ({KINDS[side]}_optional)"
