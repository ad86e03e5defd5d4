"""Groups: bounds on their members' loads together, and on what each partner gets from them."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from marshmallow import ValidationError, fields

from hallmatch.allocations.fields import (
    DEFAULT,
    Deferred,
    by_vertex_schema,
    quantity_schema,
    read_factor,
)
from hallmatch.allocations.model import (
    AllocationRequest,
    ConstraintList,
    Groups,
    Kind,
    Refusals,
    Side,
)
from hallmatch.allocations.rules.rule import (
    Constraining,
    ConstraintRows,
    Rule,
    degrees,
    distinct_constraints,
    edges_of_lists,
    no_room,
    rows_by_partner,
    sizes_at,
)
from hallmatch.allocations.sentences import vertex_list
from hallmatch.allocations.sides import SideField, StatedSide
from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.fields import Field, Flag, Labels
from hallmatch.core.forms.labels import check_side, read_labels
from hallmatch.core.graph import NO_VERTICES, NONE, UNLIMITED, Adjacency, Amounts, Ints, Label
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.limits import Budget
from hallmatch.core.schema import StrictSchema, load_fields
from hallmatch.core.sentences import listing

_BOUNDS = "min", "max", "min_each", "max_each"


def _total(about: str, is_maximum: bool) -> Deferred:
    return Deferred(about, {"oneOf": quantity_schema(is_maximum)})


def _for_each(about: str, is_maximum: bool) -> Deferred:
    return Deferred(about, by_vertex_schema(*quantity_schema(is_maximum), takes_list=False))


class GroupSchema(StrictSchema):
    members = Labels("Vertices of the group's own side.")
    min = _total("The least that the members' loads add up to.", is_maximum=False)
    max = _total("The most that they add up to.", is_maximum=True)
    min_each = _for_each(
        "The least that each vertex of the other side gets from the members.", is_maximum=False
    )
    max_each = _for_each("The most that each gets from them.", is_maximum=True)
    by_size = Flag(
        "Whether min_each, max_each and an even goal count the members' sizes, and not pairs.",
        load_default=None,
    )
    together = Flag("Give all members the same partners.", load_default=False)
    penalty = Deferred(
        "With the goal penalties: max, max_each and together may be broken, at this cost a unit.",
        {"type": "number", "minimum": 1e-9, "maximum": 1e9},
    )


class _GroupsByName(Field, fields.Dict):
    def __init__(self, description: str) -> None:
        self.schema = GroupSchema()
        metadata = {"description": description}
        super().__init__(values=fields.Nested(GroupSchema), load_default=None, metadata=metadata)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        try:
            if not isinstance(value, Mapping):
                raise self.expected("an object from names to groups", value)
            return {name: self._load(name, group, data.budget) for name, group in value.items()}
        except InvalidRequestError as error:
            raise ValidationError(error.errors) from None

    def _load(self, name: Label, group: object, budget: Budget) -> dict[str, Any]:
        if not isinstance(group, Mapping):
            example = '{"members": […], "max": 2}'
            detail = f"A group is an object such as {example}, not {quote(group)}."
            raise InvalidRequestError.at(pointer(name), detail)
        try:
            return load_fields(self.schema, group, budget)
        except InvalidRequestError as error:
            raise error.nest(name) from None


class _Group(NamedTuple):
    members: Ints
    min: int
    max: int
    min_each: int | Amounts
    max_each: int | Amounts
    by_size: bool
    together: bool
    is_evened: bool
    penalty: Fraction = Fraction(0)
    soft_max: int = UNLIMITED
    soft_max_each: int | Amounts = UNLIMITED
    soft_together: bool = False


_NOTHING, _NO_FLAGS = np.zeros(0, np.int64), np.zeros(0, np.bool_)
_NO_GROUPS = Groups(
    [],
    Adjacency(np.zeros(1, np.uint32), NO_VERTICES),
    _NOTHING,
    _NOTHING,
    _NOTHING[:, None],
    _NOTHING[:, None],
    _NO_FLAGS,
    _NO_FLAGS,
    [],
    _NOTHING,
    _NOTHING[:, None],
    _NO_FLAGS,
    _NO_FLAGS,
    [],
)


def _read_groups(stated: StatedSide) -> Groups:
    field, given = f"{stated.name}_groups", stated.given("groups")
    if not given:
        return _NO_GROUPS
    keys = list(given)
    names = read_labels(keys, lambda index: pointer(field, keys[index]))
    check_side(names, lambda index: pointer(field, names[index]), stated.budget.limits)
    shape = len(names), len(stated.partners.labels)
    if any(g["min_each"] is not None or isinstance(g["max_each"], Mapping) for g in given.values()):
        stated.budget.spend_terms(pointer(field), shape[0] * shape[1])  # A cell for each partner.
    groups = [_read_group(stated, *item) for item in zip(names, given.values(), strict=True)]
    starts = np.cumsum([0, *(len(group.members) for group in groups)], dtype=np.uint32)
    member_names: list[Label] = []
    if any(group.soft_together for group in groups):
        for name, group in zip(names, groups, strict=True):
            member_names += [pointer(name, stated.vertices.labels[n]) for n in group.members]
    return Groups(
        names=names,
        members=Adjacency(starts, np.concatenate([group.members for group in groups])),
        minimums=np.array([group.min for group in groups]),
        maximums=np.array([group.max for group in groups]),
        min_each=_by_partner([group.min_each for group in groups], shape),
        max_each=_by_partner([group.max_each for group in groups], shape),
        by_size=np.array([group.by_size for group in groups]),
        together=np.array([group.together for group in groups]),
        penalties=[group.penalty for group in groups],
        soft_maximums=np.array([group.soft_max for group in groups]),
        soft_max_each=_by_partner([group.soft_max_each for group in groups], shape),
        soft_together=np.array([group.soft_together for group in groups]),
        is_evened=np.array([group.is_evened for group in groups]),
        member_names=member_names,
    )


def _by_partner(terms: Any, shape: tuple[int, int]) -> Amounts:
    """A row for each group. Where each has one number for all, the rows take no memory."""
    if all(isinstance(term, int) for term in terms):
        return np.broadcast_to(np.array(terms, np.int64)[:, None], shape)
    return np.array([np.broadcast_to(term, shape[1]) for term in terms], np.int64)


def _read_group(stated: StatedSide, name: Label, group: dict[str, Any]) -> _Group:
    path = f"{stated.name}_groups", name

    def bound(term: str, sizes_of: str | None) -> Any:
        value, is_maximum = group[term], term.startswith("max")
        default, unit = UNLIMITED if is_maximum else 0, stated.unit(sizes_of, is_maximum)
        if value is None:
            return default
        if not (term.endswith("each") and isinstance(value, Mapping)):
            return unit.read(value, *path, term)
        found = np.full(len(stated.partners.labels), DEFAULT, np.int64)
        partners = stated.numbers_of(value, stated.partners, *path, term)
        found[partners] = unit.read_all(list(value.values()), value, *path, term)
        return np.where(found == DEFAULT, default, found)

    even_goal = f"even-{stated.other}:{name}"
    is_evened = even_goal in (stated.fields["goals"] or ())
    if not (is_evened or group["together"]) and all(group[term] is None for term in _BOUNDS):
        detail = (
            f"The group {quote(name)} limits nothing. Give it max or min, for its members' loads "
            "together, max_each or min_each, for what each vertex of the other side gets from "
            f"them, or together. To share it out evenly, add the goal {quote(even_goal)}."
        )
        raise InvalidRequestError.at(pointer(*path), detail)
    if group["by_size"] and stated.given("sizes") is None:
        detail = f"by_size needs {stated.name}_sizes: the sizes of the members."
        raise InvalidRequestError.at(pointer(*path, "by_size"), detail)
    counts_for_each = is_evened or group["min_each"] is not None or group["max_each"] is not None
    if group["by_size"] and not counts_for_each:
        stated.refuse(
            pointer(*path, "by_size"),
            f"by_size only changes what min_each and max_each count, and {quote(name)} has "
            "neither. Send one of them, or leave by_size out.",
        )
    bounds = {term: bound(term, stated.other) for term in ("min", "max")}
    counted = stated.name if group["by_size"] else None
    bounds |= {term: bound(term, counted) for term in ("min_each", "max_each")}
    for least, most in ("min", "max"), ("min_each", "max_each"):
        if group[least] is not None and np.any(bounds[least] > bounds[most]):
            detail = f"The {least} of {quote(name)} is above its {most}."
            raise InvalidRequestError.at(pointer(*path, least), detail)
    members = stated.numbers_of(group["members"], stated.vertices, *path, "members")
    if is_evened and not len(members):
        detail = f"{quote(name)} has no members, so {quote(even_goal)} has nothing to share out."
        stated.refuse(pointer(*path, "members"), detail)
    read = _Group(
        members,
        **bounds,
        by_size=bool(group["by_size"]),
        together=group["together"],
        is_evened=is_evened,
    )
    return read if group["penalty"] is None else _softened(stated, name, read, group["penalty"])


def _softened(stated: StatedSide, name: Label, group: _Group, penalty: object) -> _Group:
    """The group with a penalty, and with soft rules in place of those that it lets bend."""
    place = pointer(f"{stated.name}_groups", name, "penalty")
    soft = group._replace(
        penalty=read_factor(penalty, "A penalty", place),
        soft_max=group.max,
        soft_max_each=group.max_each,
        soft_together=group.together and len(group.members) > 1,
    )
    has_maximum = group.max < UNLIMITED or np.any(group.max_each < UNLIMITED)
    if not (soft.soft_together or (has_maximum and len(group.members))):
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
    return soft._replace(max=UNLIMITED, max_each=UNLIMITED, together=False)


def _refuse_counts_that_look_like_sizes(request: AllocationRequest, stated: StatedSide) -> None:
    """Beside sizes, a bound on pairs that nobody could reach was surely meant for the sizes."""
    side, scale = stated.side, request.scale
    if side.sizes is None or not side.groups.names:
        return
    groups, per_edge = side.groups, 1 if side.times is not None else request.pair_max
    largest_degree = int(degrees(request, 1 - stated.number).max(initial=0))
    largest_maximum = int(request.sides[1 - stated.number].maximums.max(initial=0))
    for number, group in enumerate(stated.given("groups").values()):
        sizes = side.sizes[groups.members.of(number)]
        if group["by_size"] is not None or not len(sizes):
            continue
        smallest, with_all = max(int(sizes.min()), 1), len(sizes) * per_edge * scale
        reach = min(
            with_all, largest_degree * per_edge * scale, largest_maximum // smallest * scale
        )
        max_each = groups.soft_max_each if groups.penalties[number] else groups.max_each
        most = int(max_each[number].min(initial=UNLIMITED))
        if most < UNLIMITED and (most > with_all or most >= max(reach, smallest)):
            term, trouble = "max_each", "could never bind"
        elif int(groups.min_each[number].max(initial=0)) > with_all:
            term, trouble = "min_each", "could never be met"
        else:
            continue
        name = groups.names[number]
        stated.refuse(
            pointer(f"{stated.name}_groups", name, term),
            f'The {term} of {quote(name)} counts pairs, and so {trouble}. Send "by_size": true '
            f'to count {stated.name}_sizes, or "by_size": false if pairs are meant.',
        )


def _are_nested(groups: Groups) -> bool:
    """Whether the groups are disjoint, and none goes together or has a penalty."""
    if not groups.names:
        return True
    are_disjoint = np.bincount(groups.members.targets).max(initial=0) <= 1
    return are_disjoint and not groups.together.any() and not any(groups.penalties)


def _term_count(request: AllocationRequest, side: int) -> int:
    groups = request.sides[side].groups
    return int(degrees(request, side)[groups.members.targets].sum())


def group_kind(side: int) -> Kind:
    return Kind(side, "groups", is_of_groups=True)


def _rows(request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
    groups = request.sides[side].groups
    if not groups.names:
        return
    owners, edges = edges_of_lists(request, side, groups.members)
    totals = ConstraintList.of_kind(group_kind(side), np.arange(len(groups.names)))
    has_maximum = (groups.maximums < UNLIMITED) | (groups.soft_maximums < UNLIMITED)
    is_bounded = ((groups.minimums > 0) | has_maximum)[owners]
    terms = owners[is_bounded], edges[is_bounded], sizes_at(request, 1 - side)[edges[is_bounded]]
    yield ConstraintRows(totals, groups.minimums, groups.maximums, *terms)
    yield rows_for_each_partner(request, side, owners, edges)


def rows_for_each_partner(
    request: AllocationRequest, side: int, owners: Ints, edges: Ints
) -> ConstraintRows:
    """What each partner gets from a group, where edges[i] ends in a member of owners[i].

    A group and a partner make a constraint if a counted edge joins them, or if min_each is set.
    """
    groups, partners = request.sides[side].groups, request.edges[1 - side][edges]
    is_bounded = groups.max_each[owners, partners] < UNLIMITED
    is_bounded |= groups.soft_max_each[owners, partners] < UNLIMITED
    is_bounded |= (groups.min_each[owners, partners] > 0) | groups.is_evened[owners]
    owners, partners, edges = owners[is_bounded], partners[is_bounded], edges[is_bounded]
    needy_groups, needy_partners = groups.needy_pairs()
    constraints, rows = distinct_constraints(
        group_kind(side), np.append(owners, needy_groups), np.append(partners, needy_partners)
    )
    cells = constraints.owners, constraints.partners
    is_absent = request.sides[1 - side].maximums[constraints.partners] == 0
    minimums = np.where(is_absent, 0, groups.min_each[cells])
    sizes = np.where(groups.by_size[owners], sizes_at(request, side)[edges], request.scale)
    return ConstraintRows(
        constraints, minimums, groups.max_each[cells], rows[: len(edges)], edges, sizes
    )


def _sentence(request: AllocationRequest, side: int, refusals: Refusals) -> Iterator[str]:
    names = request.sides[side].groups.names
    totals = {each: refusal for each, refusal in refusals.items() if each.partner == NONE}
    shared = {each: refusal for each, refusal in refusals.items() if each.partner != NONE}
    if totals:
        who = listing([names[each.owner] for each in totals])
        who = f"group {who} has" if len(totals) == 1 else f"groups {who} have"
        yield f"the {who} {no_room(request, totals.values())} (max)"
    if shared:
        partners = sorted({each.partner for each in shared})
        who, verb = (
            vertex_list(request, 1 - side, partners),
            "has" if len(partners) == 1 else "have",
        )
        groups = listing([names[group] for group in sorted({each.owner for each in shared})])
        yield f"{who} {verb} {no_room(request, shared.values())} from {groups} (max_each)"


GROUPS = Rule(
    fields=(
        SideField(
            "groups",
            "the groups",
            "Groups of {side} vertices by name. They may overlap.",
            _read_groups,
            holds="groups",
            parser=_GroupsByName,
            has_default=True,
            fits_a_flow=_are_nested,
        ),
    ),
    validate=_refuse_counts_that_look_like_sizes,
    constraints=Constraining("groups", _term_count, _rows, _sentence),
)


def _ties(side: Side) -> tuple[Ints, Ints]:
    """The vertices that are tied to an earlier one, and that one for each: by union-find."""
    parents = list(range(len(side.maximums)))

    def root(vertex: int) -> int:
        while parents[vertex] != vertex:
            parents[vertex] = parents[parents[vertex]]
            vertex = parents[vertex]
        return vertex

    for group in indices(side.groups.together).tolist():
        roots = [root(member) for member in side.groups.members.of(group).tolist()]
        first = min(roots, default=NONE)
        for each in roots:
            parents[each] = first
    leaders = np.array(list(map(root, range(len(parents)))), np.int32)
    members = indices(leaders != np.arange(len(leaders)))
    return members, leaders[members]


def _tie_term_count(request: AllocationRequest, side: int) -> int:
    if not request.sides[side].groups.together.any():
        return 0
    members, leaders = _ties(request.sides[side])
    degree = degrees(request, side)
    return int(degree[members].sum() + degree[leaders].sum())


def _tie_rows(request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
    if not request.sides[side].groups.together.any():
        return
    members, leaders = _ties(request.sides[side])
    both = np.column_stack([members, leaders]).ravel()
    ties, edges = edges_of_lists(
        request, side, Adjacency(np.arange(0, len(both) + 1, 2, dtype=np.uint32), both)
    )
    signs = np.where(request.edges[side][edges] == members[ties], 1, -1)
    yield rows_by_partner(request, Kind(side, "together"), members[ties], edges, signs, maximum=0)


def _tie_sentence(request: AllocationRequest, side: int, refusals: Refusals) -> Iterator[str]:
    members = sorted({constraint.owner for constraint in refusals})
    verb = "goes" if len(members) == 1 else "go"
    who = vertex_list(request, side, members)
    yield f"{who} {verb} only where the whole group has edges and room (together)"


TOGETHER = Rule(
    constraints=Constraining(
        "together",
        _tie_term_count,
        _tie_rows,
        _tie_sentence,
        "A vertex and a partner, from whom it gets as much as the first vertex that it goes with.",
        are_ties=True,
    )
)
"""Groups that go together and share a member merge. Each member is tied to the very first."""
