"""Groups: bounds on their members' loads together, and on what each partner gets from them."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from marshmallow import ValidationError, fields

from hallmatch.allocations.model import AllocationRequest, Groups, Kind
from hallmatch.allocations.quantities import DEFAULT, quantity_schema, read_factor
from hallmatch.allocations.rules.rule import (
    ConstraintRows,
    ForEachPartner,
    Rule,
    Totals,
    degrees,
    sizes_of,
)
from hallmatch.allocations.sides import SideField, StatedSide
from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import Field, Flag, Labels
from hallmatch.core.forms.labels import check_side, draw_order, read_labels
from hallmatch.core.graph import NO_VERTICES, NONE, UNLIMITED, Adjacency, Amounts, Ints, Label
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.schema import StrictSchema, load_fields

_BOUNDS = "min", "max", "min_each", "max_each"


def _bound(about: str, is_maximum: bool, *forms: str) -> Field:
    return Field(about, quantity_schema(is_maximum, *forms), load_default=None)


class GroupSchema(StrictSchema):
    members = Labels("Vertices of the group's own side.")
    min = _bound("The least that the members' loads add up to.", False)
    max = _bound("The most that they add up to.", True)
    min_each = _bound("The least that each partner gets from the members.", False, "object")
    max_each = _bound("The most that each gets from them.", True, "object")
    by_size = Flag(
        "Whether min_each, max_each and an even goal count the members' sizes, and not pairs.",
        load_default=None,
    )
    together = Flag("Give all members the same partners.", load_default=False)
    penalty = Field(
        "With the goal penalties: max, max_each and together may be broken, at this cost a unit.",
        {"type": "number", "minimum": 1e-9, "maximum": 1e9},
        load_default=None,
    )


class _GroupsByName(Field, fields.Dict):
    def __init__(self, description: str) -> None:
        self.schema = GroupSchema()
        metadata = {"description": description}
        super().__init__(values=fields.Nested(GroupSchema), load_default=None, metadata=metadata)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, Mapping):
            raise ValidationError(self.expected("an object from names to groups", value).errors)
        groups = {}
        for name, group in value.items():
            try:
                if not isinstance(group, Mapping):
                    raise self.expected('an object of groups like {"members": […]}', group)
                groups[name] = load_fields(self.schema, group, data.budget)
            except InvalidRequestError as error:
                raise ValidationError(error.nest(name).errors) from None
        return groups


def _read_groups(stated: StatedSide) -> Groups:
    field, given = f"{stated.name}_groups", stated.given("groups") or {}
    keys = list(given)
    if stated.fields["seed"] is not None:
        keys = [keys[position] for position in draw_order(stated.fields["seed"], keys)]
    names = read_labels(keys, lambda index: pointer(field, keys[index]))
    check_side(names, lambda index: pointer(field, names[index]), stated.budget.limits)
    shape = len(names), len(stated.partners.labels)
    has_min_each = any(group["min_each"] is not None for group in given.values())
    if has_min_each or any(isinstance(group["max_each"], Mapping) for group in given.values()):
        stated.budget.spend_terms(pointer(field), shape[0] * shape[1])  # A cell for each partner.
    groups = [_read_group(stated, name, given[key]) for name, key in zip(names, keys, strict=True)]

    def column(term: str, dtype: type) -> Any:
        return np.array([group[term] for group in groups], dtype)

    def by_partner(term: str) -> Amounts:
        """Where each group has one number for all, the rows take no memory."""
        if all(isinstance(group[term], int) for group in groups):
            return np.broadcast_to(column(term, np.int64)[:, None], shape)
        return np.array([np.broadcast_to(group[term], shape[1]) for group in groups])

    members = [group["members"] for group in groups]
    member_names: list[Label] = []
    if any(group["together"] and group["penalty"] for group in groups):
        for name, vertices in zip(names, members, strict=True):
            member_names += [pointer(name, stated.vertices.labels[n]) for n in vertices]
    starts = np.cumsum([0, *map(len, members)], dtype=np.uint32)
    min_each = by_partner("min_each")
    return Groups(
        names=names,
        members=Adjacency(starts, np.concatenate([NO_VERTICES, *members])),
        minimums=column("min", np.int64),
        maximums=column("max", np.int64),
        min_each=min_each,
        max_each=by_partner("max_each"),
        counts_each=column("counts_each", np.bool_),
        by_size=column("by_size", np.bool_),
        together=column("together", np.bool_),
        is_soft=column("penalty", np.bool_),
        penalties=[group["penalty"] or Fraction(0) for group in groups],
        needy=min_each.nonzero() if has_min_each else (NO_VERTICES, NO_VERTICES),
        member_names=member_names,
    )


def _read_group(stated: StatedSide, name: Label, given: dict[str, Any]) -> dict[str, Any]:
    """Its terms in steps and vertex numbers, with their defaults, and `counts_each`."""
    path, even_goal = (f"{stated.name}_groups", name), f"even-{stated.other}:{name}"
    is_evened = even_goal in (stated.fields["goals"] or ())
    counts_each = is_evened or given["min_each"] is not None or given["max_each"] is not None
    if not (counts_each or given["together"]) and given["min"] is None and given["max"] is None:
        detail = (
            f"The group {quote(name)} limits nothing. Give it max or min, for its members' loads "
            "together, max_each or min_each, for what each vertex of the other side gets from "
            f"them, or together. To share it out evenly, add the goal {quote(even_goal)}."
        )
        raise InvalidRequestError.at(pointer(*path), detail)
    if given["by_size"] and stated.given("sizes") is None:
        detail = f"by_size needs {stated.name}_sizes: the sizes of the members."
        raise InvalidRequestError.at(pointer(*path, "by_size"), detail)
    if given["by_size"] and not counts_each:
        stated.refuse(
            pointer(*path, "by_size"),
            f"by_size only changes what min_each and max_each count, and {quote(name)} has "
            "neither. Send one of them, or leave by_size out.",
        )
    group = given | {term: _read_bound(stated, given, term, path) for term in _BOUNDS}
    for least, most in ("min", "max"), ("min_each", "max_each"):
        if given[least] is not None and np.any(group[least] > group[most]):
            detail = f"The {least} of {quote(name)} is above its {most}."
            raise InvalidRequestError.at(pointer(*path, least), detail)
    members = group["members"] = stated.vertices.named_by(given["members"], *path, "members")
    if is_evened and not len(members):
        detail = f"{quote(name)} has no members, so {quote(even_goal)} has nothing to share out."
        stated.refuse(pointer(*path, "members"), detail)
    if stated.fields["seed"] is not None:
        # Where together may be broken, the others are compared with the first member. It stays.
        members[1 if given["together"] and given["penalty"] else 0 :].sort()
    if given["penalty"] is not None:
        group["penalty"] = _read_penalty(stated, name, group)
    return group | {"counts_each": counts_each}


def _read_bound(
    stated: StatedSide, group: dict[str, Any], term: str, path: tuple[str, Label]
) -> int | Amounts:
    value, is_maximum = group[term], term.startswith("max")
    default = UNLIMITED if is_maximum else 0
    if value is None:
        return default
    if not term.endswith("each"):
        return stated.unit(stated.other, is_maximum).read(value, *path, term)
    unit = stated.unit(stated.name if group["by_size"] else None, is_maximum)
    if not isinstance(value, Mapping):
        return unit.read(value, *path, term)
    found = np.full(len(stated.partners.labels), DEFAULT, np.int64)
    partners = stated.partners.named_by(value, *path, term)
    found[partners] = unit.read_all(list(value.values()), value, *path, term)
    return np.where(found == DEFAULT, default, found)


def _read_penalty(stated: StatedSide, name: Label, group: dict[str, Any]) -> Fraction:
    place, count = pointer(f"{stated.name}_groups", name, "penalty"), len(group["members"])
    penalty = read_factor(group["penalty"], "A penalty", place)
    has_maximum = group["max"] < UNLIMITED or np.any(group["max_each"] < UNLIMITED)
    if not ((group["together"] and count > 1) or (has_maximum and count)):
        stated.refuse(
            place,
            f"A penalty is for breaking max, max_each or together, and {quote(name)} has none "
            "that its members could break. A minimum needs no penalty: it is a goal already.",
        )
    if "penalties" not in (stated.fields["goals"] or ()):
        stated.refuse(
            place,
            'A penalty needs the goal "penalties", whose place among the goals says what a rule '
            "may be broken for. Add that goal, or leave the penalty out to make the rule firm.",
        )
    return penalty


def _refuse_counts_that_look_like_sizes(request: AllocationRequest, stated: StatedSide) -> None:
    """Beside sizes, a bound on pairs that nobody could reach was surely meant for the sizes."""
    side, groups, scale = stated.side, stated.side.groups, request.scale
    if side.sizes is None or not groups.names:
        return
    per_edge = scale * (1 if side.times is not None else request.pair_max)
    largest_degree = int(degrees(request, 1 - stated.number).max(initial=0))
    largest_maximum = int(request.sides[1 - stated.number].maximums.max(initial=0))
    for number, name in enumerate(groups.names):
        sizes = side.sizes[groups.members.of(number)]
        if stated.given("groups")[name]["by_size"] is not None or not len(sizes):
            continue
        smallest, with_all = max(int(sizes.min()), 1), len(sizes) * per_edge
        reach = min(with_all, largest_degree * per_edge, largest_maximum // smallest * scale)
        most = int(groups.max_each[number].min(initial=UNLIMITED))
        if most < UNLIMITED and (most > with_all or most >= max(reach, smallest)):
            term, trouble = "max_each", "could never bind"
        elif int(groups.min_each[number].max(initial=0)) > with_all:
            term, trouble = "min_each", "could never be met"
        else:
            continue
        stated.refuse(
            pointer(f"{stated.name}_groups", name, term),
            f'The {term} of {quote(name)} counts pairs, and so {trouble}. Send "by_size": true '
            f'to count {stated.name}_sizes, or "by_size": false if pairs are meant.',
        )


def are_nested(groups: Groups) -> bool:
    """Whether the groups are disjoint, and none goes together or has a penalty."""
    if not groups.names:
        return True
    are_disjoint = np.bincount(groups.members.targets).max(initial=0) <= 1
    return are_disjoint and not (groups.together | groups.is_soft).any()


def group_kind(side: int) -> Kind:
    return Kind(side, "groups")


def _sets(request: AllocationRequest, side: int) -> Iterator[Totals | ForEachPartner]:
    """A rule with a penalty has no maximum here. The goal penalties knows its limit."""
    groups = request.sides[side].groups
    if not groups.names:
        return
    owners, members = groups.members.owners(), groups.members.targets
    is_bounded = (groups.minimums > 0) | (groups.maximums < UNLIMITED)
    # A total without bounds has no terms. They are still charged for, unless its partners' are.
    is_charged = (is_bounded | ~groups.counts_each)[owners]
    coefficients = is_bounded[owners].astype(np.int64)
    maximums = np.where(groups.is_soft, UNLIMITED, groups.maximums)
    terms = owners[is_charged], members[is_charged], coefficients[is_charged]
    yield Totals(group_kind(side), *terms, groups.minimums, maximums)
    yield _for_each_partner(request, side)

    if (groups.together & ~groups.is_soft).any():
        tied, leaders = _firm_ties(groups, len(request.labels(side)))
        yield _differences(request, Kind(side, "together"), tied, tied, leaders, maximum=0)
    firsts = groups.members.starts[owners]
    places = indices((groups.together & groups.is_soft)[owners] & (np.arange(len(owners)) > firsts))
    if len(places):
        kind, leaders = Kind(side, "apart"), members[firsts[places]]
        yield _differences(request, kind, places, members[places], leaders, UNLIMITED)


def _for_each_partner(request: AllocationRequest, side: int) -> ForEachPartner:
    groups = request.sides[side].groups
    is_counted = groups.counts_each[groups.members.owners()]
    owners, members = groups.members.owners()[is_counted], groups.members.targets[is_counted]
    sizes = np.where(groups.by_size[owners], sizes_of(request, side)[members], request.scale)
    maximums = groups.max_each
    if groups.is_soft.any():
        columns = maximums if maximums.strides[1] else maximums[:, :1]  # One stands for all.
        maximums = np.where(groups.is_soft[:, None], UNLIMITED, columns)
    bounds = maximums, groups.min_each, groups.needy
    return ForEachPartner(group_kind(side), owners, members, sizes, *bounds)


def rows_for_each_partner(request: AllocationRequest, side: int) -> ConstraintRows:
    """What each partner gets from each group."""
    return _for_each_partner(request, side).rows(request)


def _differences(
    request: AllocationRequest, kind: Kind, owners: Ints, ones: Ints, others: Ints, maximum: int
) -> ForEachPartner:
    """For owners[i]: what a partner gets from ones[i], less what it gets from others[i]."""
    signs = np.repeat([request.scale, -request.scale], len(owners))
    return ForEachPartner(kind, np.tile(owners, 2), np.append(ones, others), signs, maximum)


def _firm_ties(groups: Groups, vertex_count: int) -> tuple[Ints, Ints]:
    """The vertices that are tied to an earlier one, and the very first for each: by union-find."""
    parents = list(range(vertex_count))

    def root(vertex: int) -> int:
        while parents[vertex] != vertex:
            parents[vertex] = parents[parents[vertex]]
            vertex = parents[vertex]
        return vertex

    for group in indices(groups.together & ~groups.is_soft).tolist():
        roots = [root(member) for member in groups.members.of(group).tolist()]
        first = min(roots, default=NONE)
        for each in roots:
            parents[each] = first
    leaders = np.array(list(map(root, range(vertex_count))), np.int32)
    tied = indices(leaders != np.arange(vertex_count))
    return tied, leaders[tied]


GROUPS = Rule(
    fields=(
        SideField(
            "groups",
            "the groups",
            "Groups of {side} vertices by name. They may overlap.",
            _read_groups,
            fits_a_flow=True,  # If they are nested.
            holds="groups",
            parser=_GroupsByName,
            has_default=True,
        ),
    ),
    validate=_refuse_counts_that_look_like_sizes,
    sets=_sets,
)
