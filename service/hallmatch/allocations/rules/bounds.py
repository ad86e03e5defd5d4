"""The least and the most load of each vertex, the sizes that it counts, and optional vertices."""

from collections.abc import Iterator

import numpy as np

from hallmatch.allocations.model import LARGEST_SUM, LEFT, RIGHT, AllocationRequest, Kind
from hallmatch.allocations.quantities import DEFAULT
from hallmatch.allocations.rules.rule import Rule, Totals
from hallmatch.allocations.sides import SideField, StatedSide, is_by_vertex
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.graph import Amounts, Flags, in_units
from hallmatch.core.kernels.grouping import indices

_FORMS = "One for all, an object by label, or a list in the side's order."


def _read_minimums(stated: StatedSide) -> Amounts:
    minimums: Amounts = np.maximum(stated.quantities("min", stated.unit(stated.other)), 0)
    if minimums.sum(dtype=np.float64) > LARGEST_SUM:
        detail = "These minimums add up to more than 2^60. Use a larger unit."
        raise InvalidRequestError.at(f"/{stated.name}_min", detail)
    return minimums


def _read_maximums(stated: StatedSide) -> Amounts:
    unit, minimums = stated.unit(stated.other, is_maximum=True), stated.side.minimums
    maximums, field = stated.quantities("max", unit), f"{stated.name}_max"
    is_default = stated.side.has_default_maximum = maximums == DEFAULT
    if is_by_vertex(stated.given("max")) and is_default.any():
        # JavaScript writes Infinity as null, so a null may mean no limit as well as the default.
        for value, key, _ in zip(*stated.by_vertex("max"), strict=True):
            if value is None:
                detail = f'A maximum in {field} is null. Send a number, or "unlimited" for none.'
                stated.refuse(pointer(field, key), detail)
    maximums = np.where(is_default, np.maximum(minimums, unit.scale), maximums)
    if (minimums > maximums).any():
        places = [place for _, place in stated.values("min")]
        InvalidRequestError.raise_for(
            Mistake(
                places[vertex],
                f"{quote(stated.vertices.labels[vertex])} has a minimum of "
                f"{in_units(minimums[vertex], unit.scale):,}, which is above its maximum of "
                f"{in_units(maximums[vertex], unit.scale):,}"
                f"{stated.budget.wording.field(field)}.",
            )
            for vertex in indices(minimums > maximums).tolist()
        )
    return maximums


def _require_maximums(stated: StatedSide, is_concerned: Flags | bool, reason: str) -> None:
    """For a rule under which the default maximum would hardly be meant."""
    missing = indices(stated.side.has_default_maximum & is_concerned)
    if len(missing):
        label, field = quote(stated.vertices.labels[missing[0]]), f"{stated.name}_max"
        detail = f'{label} needs a maximum in {field}, since {reason}. It may be "unlimited".'
        raise InvalidRequestError.at(pointer(field), detail)


def _vertices(request: AllocationRequest, side: int) -> Iterator[Totals]:
    minimums, maximums = request.sides[side].minimums, request.sides[side].maximums
    vertices = np.arange(len(minimums), dtype=np.int32)
    yield Totals(Kind(side), vertices, vertices, np.ones_like(minimums), minimums, maximums)


BOUNDS = Rule(
    fields=(
        SideField(
            "min",
            "the minimum",
            "The least load of a {side} vertex. " + _FORMS + " Default: 0.",
            _read_minimums,
            fits_a_flow=True,
            attribute="minimums",
            has_default=True,
            names_vertices=True,
        ),
        SideField(
            "max",
            "the maximum",
            "The most. " + _FORMS + " Default: the larger of 1 and the minimum.",
            _read_maximums,
            fits_a_flow=True,
            holds="maximum",
            attribute="maximums",
            has_default=True,
            names_vertices=True,
        ),
    ),
    sets=_vertices,
)


def _read_sizes(stated: StatedSide) -> Amounts:
    unit = stated.unit(stated.name)
    sizes = stated.quantities("sizes", unit)
    if stated.fields[f"{stated.other}_optional"] not in (None, False) and not sizes.all():
        _, place = stated.values("sizes")[np.argmax(sizes == 0)]
        detail = (
            f"A size of 0 cannot go with {stated.other}_optional: a vertex that took only this "
            "one would count as closed."
        )
        raise InvalidRequestError.at(place, detail)
    if (sizes == DEFAULT).any():
        stated.refuse_left_out("sizes", "has the size 1")
    return np.where(sizes == DEFAULT, unit.scale, sizes)


def _validate_sizes(request: AllocationRequest, stated: StatedSide) -> None:
    if request.sides[1 - stated.number].sizes is None:
        return
    _require_maximums(stated, True, f"its load counts {stated.other}_sizes")
    if "left-minimums" in request.goals or "right-minimums" in request.goals:
        return
    if len(_units_of_minimums(request, LEFT) | _units_of_minimums(request, RIGHT)) > 1:
        stated.refuse(
            "/goals",
            f"Some minimums count {stated.other}_sizes and others do not, like hours and people, "
            'so their shortfalls cannot be added up. Put "left-minimums" or "right-minimums" '
            "among the goals: that side's minimums then come after the other's.",
        )


def _units_of_minimums(request: AllocationRequest, side: int) -> set[int | None]:
    """For the minimums that a side can miss: whose sizes they count, or None for pairs."""
    own, other = request.sides[side], request.sides[1 - side]
    sized = None if other.sizes is None else 1 - side
    minimums = own.minimums if own.optional is None else own.minimums[~own.optional]
    units = {sized} if minimums.any() or own.groups.minimums.any() else set()
    by_size = other.groups.by_size[other.groups.needy[0]]
    return units | {sized if counts_sizes else None for counts_sizes in np.unique(by_size)}


SIZES = Rule(
    fields=(
        SideField(
            "sizes",
            "the size",
            "What a {side} vertex adds to its partner's load, such as its hours. null is 1. "
            "{other}_min and {other}_max are then in that unit, with up to three decimals.",
            _read_sizes,
            names_vertices=True,
        ),
    ),
    validate=_validate_sizes,
)
"""Sizes have no constraints of their own, but are the coefficients of the bounds and the groups."""


def _read_optional(stated: StatedSide) -> Flags | None:
    given, field = stated.given("optional"), f"{stated.name}_optional"
    is_optional = np.full(len(stated.vertices.labels), given is True)
    if not isinstance(given, bool):
        is_optional[stated.vertices.named_by(given, field)] = True
    _require_maximums(stated, is_optional, "it is optional")
    return is_optional if is_optional.any() else None


def _validate_optional(request: AllocationRequest, stated: StatedSide) -> None:
    if stated.side.optional is None or stated.given("min") is not None:
        return
    if not len(request.sides[1 - stated.number].groups.needy[0]):
        stated.refuse(
            f"/{stated.name}_optional",
            f"{stated.name}_optional has no effect without {stated.name}_min: the least load of "
            "a vertex that is open. Send that too.",
        )


OPTIONAL = Rule(
    fields=(
        SideField(
            "optional",
            "whether it is optional",
            "true, or a list of {side} vertices. Each has a load of 0 or at least its minimum, "
            "and is short of nothing if it is closed.",
            _read_optional,
            holds="flag",
        ),
    ),
    validate=_validate_optional,
)
"""Such as courses that may not run. The integer solver has a variable for whether each is open."""
