"""Groups: bounds on their members' loads together, and on what each partner gets from them."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from hallmatch.allocations.fields import (
    DEFAULT,
    RuleField,
    by_vertex_schema,
    quantity_schema,
)
from hallmatch.allocations.model import (
    LEFT_GROUP,
    AllocationRequest,
    ConstraintRows,
    Groups,
    Refusals,
    Side,
    constraint_ids,
    parts_of,
)
from hallmatch.allocations.rules.rule import (
    Rule,
    degrees,
    edges_of_lists,
    no_room,
    sizes_at,
)
from hallmatch.allocations.sentences import vertex_list
from hallmatch.allocations.sides import StatedSide
from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.fields import LABEL, Field, array_of
from hallmatch.core.forms.labels import check_side, read_labels
from hallmatch.core.graph import NO_VERTICES, NONE, UNLIMITED, Adjacency, Amounts, Ints, Label
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution
from hallmatch.core.sentences import listing
from hallmatch.core.suggestions import suggest_name

_TERMS = ("members", "min", "max", "min_each", "max_each", "by_size", "together")
_ABOUT = (
    "Groups by name, which may overlap. min and max bound their members' loads together. min_each "
    "and max_each bound what each vertex of the other side gets from them, in pairs or with "
    "by_size in the members' sizes. together gives all members the same partners."
)


class _Group(NamedTuple):
    members: Ints
    min: int
    max: int
    min_each: int | Amounts
    max_each: int | Amounts
    by_size: bool
    together: bool


class Grouping(Rule):
    kind = LEFT_GROUP

    def fields(self, side: str, other: str) -> dict[str, Field]:
        terms: dict[str, Any] = {"members": array_of(LABEL)}
        for name in "min", "max":
            one = quantity_schema(is_maximum=name == "max")
            terms |= {
                name: {"oneOf": one},
                f"{name}_each": by_vertex_schema(*one, takes_list=False),
            }
        terms |= {name: {"type": "boolean"} for name in ("by_size", "together")}
        group = {
            "type": "object",
            "properties": terms,
            "required": ["members"],
            "additionalProperties": False,
        }
        return {
            f"{side}_groups": RuleField(_ABOUT, {"type": "object", "additionalProperties": group})
        }

    def read(self, stated: StatedSide) -> dict[str, Any]:
        field, given = f"{stated.name}_groups", stated.given("groups")
        if given is None:
            return {"groups": _NO_GROUPS}
        if not isinstance(given, Mapping):
            detail = f"{field} must be an object from names to groups, not {quote(given)}."
            raise InvalidRequestError.at(pointer(field), detail)
        keys = list(given)
        names = read_labels(keys, lambda index: pointer(field, keys[index]))
        check_side(names, lambda index: pointer(field, names[index]), stated.budget.limits)
        shape = len(names), len(stated.partners.labels)
        if any(_needs_a_cell_for_each_partner(group) for group in given.values()):
            stated.budget.spend_terms(pointer(field), shape[0] * shape[1])
        groups = [
            _read_group(stated, field, *item) for item in zip(names, given.values(), strict=True)
        ]
        if not groups:
            return {"groups": _NO_GROUPS}
        members, least, most, least_each, most_each, *flags = zip(*groups, strict=True)
        lists = Adjacency(
            np.cumsum([0, *map(len, members)], dtype=np.uint32), np.concatenate(members)
        )
        each = _by_partner(least_each, shape), _by_partner(most_each, shape)
        return {
            "groups": Groups(
                names, lists, np.array(least), np.array(most), *each, *map(np.array, flags)
            )
        }

    def cautions(self, request: AllocationRequest, stated: StatedSide) -> Iterator[Caution]:
        side = request.sides[stated.number]
        if side.sizes is None or request.pair_max > 1 or not (groups := side.groups).names:
            return
        reach = np.diff(groups.members.starts).astype(np.int64) * request.scale
        least = groups.max_each.min(axis=1, initial=UNLIMITED)
        if len(idle := np.flatnonzero(~groups.by_size & (least > reach) & (least < UNLIMITED))):
            yield Caution(
                "field_unused",
                f"The max_each of {listing([groups.names[n] for n in idle])} counts pairs, and is "
                f"more than the group has members. To count {stated.name}_sizes, set by_size.",
            )

    def fits_a_flow(self, side: Side) -> bool:
        members = side.groups.members.targets
        return not len(members) or np.bincount(members).max() == 1

    def term_count(self, request: AllocationRequest, side: int) -> int:
        groups = request.sides[side].groups
        return int(degrees(request, side)[groups.members.targets].sum())

    def rows(self, request: AllocationRequest, side: int) -> Iterator[ConstraintRows]:
        groups, kind = request.sides[side].groups, LEFT_GROUP + side
        if not groups.names:
            return
        owners, edges = edges_of_lists(request, side, groups.members)
        is_kept = ((groups.minimums > 0) | (groups.maximums < UNLIMITED))[owners]
        ids, sizes = constraint_ids(kind, np.arange(len(groups.names))), sizes_at(request, 1 - side)
        terms = owners[is_kept], edges[is_kept], sizes[edges[is_kept]]
        yield ConstraintRows(ids, groups.minimums, groups.maximums, *terms)

        partners = request.edges[1 - side][edges]
        is_kept = groups.max_each[owners, partners] < UNLIMITED
        is_kept |= groups.min_each[owners, partners] > 0
        owners, edges = owners[is_kept], edges[is_kept]
        of_terms = constraint_ids(kind, owners, partners[is_kept])
        ids = np.union1d(of_terms, constraint_ids(kind, *groups.needy_pairs()))
        _, group, partner = parts_of(ids)
        minimums = groups.min_each[group, partner] * (request.sides[1 - side].maximums[partner] > 0)
        sizes = np.where(groups.by_size[owners], sizes_at(request, side)[edges], request.scale)
        rows = ids.searchsorted(of_terms).astype(np.int32)
        yield ConstraintRows(ids, minimums, groups.max_each[group, partner], rows, edges, sizes)

    def sentence(self, request: AllocationRequest, side: int, ids: Refusals) -> Iterator[str]:
        names = request.sides[side].groups.names
        if full := [n for n in ids if parts_of(n)[2] == NONE]:
            who = listing([names[parts_of(n)[1]] for n in full])
            who = f"group {who} has" if len(full) == 1 else f"groups {who} have"
            yield f"the {who} {no_room(request, (ids[n] for n in full))} (max)"
        if each := [n for n in ids if parts_of(n)[2] != NONE]:
            groups, partners = (sorted({parts_of(n)[part] for n in each}) for part in (1, 2))
            who = vertex_list(request, 1 - side, partners)
            verb, what = "has" if len(partners) == 1 else "have", [names[n] for n in groups]
            refused = no_room(request, (ids[n] for n in each))
            yield f"{who} {verb} {refused} from {listing(what)} (max_each)"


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
)


def _needs_a_cell_for_each_partner(group: Any) -> bool:
    terms = group if isinstance(group, Mapping) else {}
    return terms.get("min_each") is not None or isinstance(terms.get("max_each"), Mapping)


def _by_partner(terms: Any, shape: tuple[int, int]) -> Amounts:
    """A row for each group. Where each has one number for all, the rows take no memory."""
    if all(isinstance(term, int) for term in terms):
        return np.broadcast_to(np.array(terms, np.int64)[:, None], shape)
    return np.array([np.broadcast_to(term, shape[1]) for term in terms], np.int64)


def _read_group(stated: StatedSide, field: str, name: Label, group: Any) -> _Group:
    def mistake(detail: str, *path: Any) -> InvalidRequestError:
        return InvalidRequestError.at(pointer(field, name, *path), detail)

    def flag(key: str) -> bool:
        if not isinstance(value := group.get(key), bool | np.bool_ | None):
            raise mistake(f"{key} is true or false, not {quote(value)}.", key)
        return bool(value)

    def bound(key: str, sizes_of: str | None) -> Any:
        value, is_maximum = group.get(key), key.startswith("max")
        default, unit = UNLIMITED * is_maximum, stated.unit(sizes_of, is_maximum)
        if not (key.endswith("each") and isinstance(value, Mapping)):
            return default if value is None else unit.read(value, field, name, key)
        found = np.full(len(stated.partners.labels), DEFAULT, np.int64)
        partners = stated.numbers_of(value, stated.partners, field, name, key)
        found[partners] = unit.read_all(list(value.values()), value, field, name, key)
        return np.where(found == DEFAULT, default, found)

    if not isinstance(group, Mapping):
        raise mistake(
            f'A group is an object such as {{"members": […], "max": 2}}, not {quote(group)}.'
        )
    for key in group:
        if key not in _TERMS:
            raise mistake(f"A group has no field {quote(key)}. {suggest_name(key, _TERMS)}", key)
    if not isinstance(members := group.get("members"), list | tuple):
        raise mistake(f"A group's members are a list of labels, not {quote(members)}.", "members")
    by_size, together = flag("by_size"), flag("together")
    if not together and all(group.get(key) is None for key in _TERMS[1:5]):
        raise mistake(
            f"The group {quote(name)} limits nothing. Give it max or min, for its members' loads "
            "together, max_each or min_each, for what each vertex of the other side gets from "
            "them, or together."
        )
    if by_size and stated.given("sizes") is None:
        raise mistake(f"by_size needs {stated.name}_sizes: the sizes of the members.", "by_size")
    totals = [bound(key, stated.other) for key in ("min", "max")]
    each = [bound(key, stated.name if by_size else None) for key in ("min_each", "max_each")]
    for suffix, (least, most) in ("", totals), ("_each", each):
        if group.get(f"min{suffix}") is not None and np.any(least > most):
            raise mistake(
                f"The min{suffix} of {quote(name)} is above its max{suffix}.", f"min{suffix}"
            )
    members = stated.numbers_of(members, stated.vertices, field, name, "members")
    return _Group(members, totals[0], totals[1], each[0], each[1], by_size, together)
