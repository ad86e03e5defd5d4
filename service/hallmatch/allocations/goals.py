"""The table of goals, as the request and the solvers know them.

The checker has a table of its own, in check/goals.py.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from hallmatch.allocations.model import (
    LEFT,
    RIGHT,
    SIDES,
    AllocationRequest,
    ConstraintList,
    Kind,
    Stage,
)
from hallmatch.allocations.quantities import DEFAULT, read_factor
from hallmatch.allocations.sides import SideField, StatedSide
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import Field, array_of
from hallmatch.core.graph import (
    NONE,
    UNLIMITED,
    Amounts,
    Flags,
    Ints,
    Weights,
    over_one_denominator,
)
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.result import present
from hallmatch.core.sentences import suggest_name

_MOST_SHARE_BITS = 8192
"""Of the costs' common denominator. That is enough for 140 shares of 17 digits each."""


class PerUnit(NamedTuple):
    """An edge with the amount t costs sign × weight × t."""

    weights: Weights
    sign: int
    is_total: bool = False
    """Whether these are the graph's weights, whose total need only be within ε of the least."""
    denominator: int = 1
    """Of whole weights. On a network the prices are for the numerators alone."""


class Losses(NamedTuple):
    """An edge with the amount t costs max(0, wanted - t)."""

    wanted: Amounts


class Bottleneck(NamedTuple):
    """The largest sign × weight in use is as small as can be, and then the amount that has it."""

    weights: Weights
    sign: int


class Shortfalls(NamedTuple):
    """A constraint that is counted, with the load t, costs max(0, minimum - t)."""

    is_counted: Flags


class Squares(NamedTuple):
    """Each of some constraints, with the load t, costs (history + t)² ÷ share."""

    numbers: Ints
    history: Amounts
    shares: Sequence[Fraction] | None


class Excesses(NamedTuple):
    """Each of some constraints costs its penalty for each unit above its limit, or below 0."""

    numbers: Ints
    limits: Amounts
    penalties: list[Fraction]


Cost: TypeAlias = PerUnit | Losses | Bottleneck | Shortfalls | Squares | Excesses
"""The shapes of cost. No solver knows a goal by its name. No network has Excesses."""


@dataclass(frozen=True)
class Goal:
    name: str
    cost: Callable[[AllocationRequest, ConstraintList, Stage], Cost]
    """Of one of its stages, for the constraints as a solver has numbered them."""
    loss: str = "{goal} would be worse by {by}"
    """For an explanation: the clause for an allocation that does worse on it."""
    weights: Literal["costs", "gains"] | None = None
    """What it takes the graph's weights for, if it uses them."""
    is_by_weight: bool = False
    """Whether it has a stage for each distinct weight, in rising order."""
    prefers_nothing: bool = False
    """Whether the empty allocation is usually its best, so that `most` has to come before it."""
    needs: tuple[str, ...] = ()
    """The fields of the request that it cannot do without."""
    heeds: tuple[str, ...] = ()
    """Further fields that it reads. One of GOAL_FIELDS is refused if no goal reads it."""


def is_left_need(constraints: ConstraintList) -> Flags:
    """Whether each one's minimum is the left side's. With a partner, it is the partner's need."""
    is_stated_on_left = constraints.by_kind(lambda kind: kind.side == LEFT)
    is_left: Flags = is_stated_on_left == (constraints.partners == NONE)
    return is_left


def _minimums(request: AllocationRequest, constraints: ConstraintList, stage: Stage) -> Cost:
    """A side's minimums count in its own goal, if the request has that."""
    goals = [f"{side}-minimums" for side in SIDES]
    left, right = (goal if goal in request.goals else "minimums" for goal in goals)
    return Shortfalls(np.where(is_left_need(constraints), stage.goal == left, stage.goal == right))


def _most(request: AllocationRequest, *_: object) -> Cost:
    return PerUnit(np.ones(request.edge_count, np.int64), -1)


def _total(sign: int, request: AllocationRequest, *_: object) -> Cost:
    return PerUnit(present(request.weights), sign, is_total=True)


def _worst(sign: int, request: AllocationRequest, *_: object) -> Cost:
    return Bottleneck(present(request.weights), sign)


def _keep(request: AllocationRequest, *_: object) -> Cost:
    return Losses(present(request.previous).amounts)


def _rank(request: AllocationRequest, _: ConstraintList, stage: Stage) -> Cost:
    return PerUnit((present(request.weights) == stage.weight).astype(np.int64), -1)


def _even(side: int, request: AllocationRequest, constraints: ConstraintList, stage: Stage) -> Cost:
    """Of the vertices' loads, or of what they get from the group that is named after a colon."""
    fields, (_, colon, name) = request.sides[side], stage.goal.partition(":")
    if colon:
        group = list(map(str, request.sides[1 - side].groups.names)).index(name)
        numbers = constraints.numbers_of(Kind(1 - side, "groups"))
        is_own = (constraints.owners[numbers] == group) & (constraints.partners[numbers] != NONE)
        numbers = numbers[is_own]
        vertices = constraints.partners[numbers]
    else:
        numbers = constraints.numbers_of(Kind(side))
        vertices = constraints.owners[numbers]
    history = np.zeros(len(numbers), np.int64)
    if fields.history is not None and not colon:
        history = fields.history[vertices]
    shares = None if fields.shares is None else [fields.shares[v] for v in vertices.tolist()]
    return Squares(numbers, history, shares)


def _priority(side: int, request: AllocationRequest, *_: object) -> Cost:
    numerators, denominator = present(request.sides[side].priority)
    weights, sizes = numerators[request.edges[side]], request.sides[1 - side].sizes
    if sizes is not None:
        weights = weights.astype(object) * sizes[request.edges[1 - side]]
        denominator *= request.scale
    return PerUnit(weights, -1, denominator=denominator)


def _lottery(request: AllocationRequest, *_: object) -> Cost:
    """The vertices are numbered in the order of the draw."""
    most = len(request.graph.left) + len(request.graph.right) - request.lottery_fee
    return PerUnit(most - request.edges.left.astype(np.int64) - request.edges.right, -1)


def lottery_fee(request: AllocationRequest) -> int:
    """What the lottery charges for each pair, so that it decides who is served, and not how many.

    It is 0 if the bounds or a goal would notice one more pair. Otherwise no pair earns as much.
    """
    if "lottery" not in request.goals or _notices_a_pair(request):
        return 0
    return len(request.graph.left) + len(request.graph.right) + 1


def may_add_in_vain(request: AllocationRequest) -> bool:
    """keep counts only what is lost. If it comes last, the solvers break its ties by size."""
    return request.goals[-1] == "keep" and not _notices_a_pair(request)


def _notices_a_pair(request: AllocationRequest) -> bool:
    noticing = {"most", "rank-maximal", "even-left", "even-right"}
    if request.weights is not None and request.weights.all():
        noticing |= {"min-weight", "max-weight"}
    has_fixed_loads = any(
        side.optional is None and (side.minimums == side.maximums).all() for side in request.sides
    )
    return has_fixed_loads or bool(noticing.intersection(request.goals))


def _penalties(request: AllocationRequest, constraints: ConstraintList, _: Stage) -> Cost:
    numbers, limits, penalties = [], [], []
    group_of_member = [side.groups.members.owners() for side in request.sides]
    of_groups = indices(constraints.by_kind(lambda kind: kind.rule in ("groups", "apart")))
    for number, (kind, owner, partner) in zip(of_groups, constraints.take(of_groups), strict=True):
        groups = request.sides[kind.side].groups
        if kind.rule == "apart":
            group, limit = group_of_member[kind.side][owner], 0
        elif partner == NONE:
            group, limit = owner, groups.maximums[owner]
        else:
            group, limit = owner, groups.max_each[owner, partner]
        if groups.is_soft[group] and limit < UNLIMITED:
            numbers.append(number)
            limits.append(limit)
            penalties.append(groups.penalties[group])
    return Excesses(np.array(numbers, np.int32), np.array(limits, np.int64), penalties)


def _read_priority(stated: StatedSide) -> tuple[Weights, int]:
    priorities = [
        read_factor(0 if value is None else value, "A priority", place, is_signed=True)
        for value, place in stated.values("priority")
    ]
    if priorities and not any(priorities):
        field = f"{stated.name}_priority"
        stated.refuse(pointer(field), f"{field} is 0 for every vertex, and so has no effect.")
    numerators, denominator = over_one_denominator(priorities)
    is_small = abs(numerators).max(initial=0) < 2**62
    return numerators.astype(np.int64) if is_small else numerators, denominator


def _read_shares(stated: StatedSide) -> list[Fraction]:
    given = stated.values("shares")
    _require_all(stated, "shares", np.array([value is None for value, _ in given]))
    shares = [read_factor(value, "A share", place) for value, place in given]
    multiples = accumulate({share.numerator for share in shares}, math.lcm)
    if any(multiple.bit_length() > _MOST_SHARE_BITS for multiple in multiples):
        detail = "These shares have too many digits to be compared exactly. Round them."
        raise InvalidRequestError.at(f"/{stated.name}_shares", detail)
    return shares


def _read_history(stated: StatedSide) -> Amounts:
    history = stated.quantities("history", stated.unit(stated.other))
    _require_all(stated, "history", history == DEFAULT)
    return history


def _require_all(stated: StatedSide, suffix: str, is_missing: Flags) -> None:
    if is_missing.any():
        field, label = f"{stated.name}_{suffix}", stated.vertices.labels[is_missing.argmax()]
        detail = (
            f"{field} lacks {quote(label)}. It names every vertex of its side, since any default "
            "would decide how much work a newcomer gets."
        )
        raise InvalidRequestError.at(pointer(field), detail)


GOAL_FIELDS = (
    SideField(
        "shares",
        "the share",
        "For even-{side}: loads are in proportion to these, such as contract hours. "
        "Every vertex needs one, above 0.",
        _read_shares,
    ),
    SideField(
        "history",
        "the earlier load",
        "For even-{side}: the load that each has carried already. Every vertex needs one.",
        _read_history,
        fits_a_flow=True,
    ),
    SideField(
        "priority",
        "the priority",
        "For {side}-priority: what each unit of a vertex's load is worth. Higher ones are served "
        "first. Default: 0.",
        _read_priority,
        fits_a_flow=True,
    ),
)

_MISSED = "the minimums would be missed by {by} more"


def _goals_of_side(number: int) -> Iterator[Goal]:
    side = SIDES[number]
    yield Goal(f"{side}-minimums", _minimums, _MISSED)
    yield Goal(
        f"even-{side}",
        partial(_even, number),
        "the loads would be less even",
        prefers_nothing=True,
        heeds=(f"{side}_shares", f"{side}_history"),
    )
    yield Goal(
        f"{side}-priority",
        partial(_priority, number),
        "the priorities that are served would fall by {by}",
        needs=(f"{side}_priority",),
    )


GOALS = {
    goal.name: goal
    for goal in (
        Goal("minimums", _minimums, _MISSED),
        Goal("most", _most, "the allocation would be smaller by {by}"),
        Goal(
            "min-weight",
            partial(_total, 1),
            "the total would rise by {by}",
            weights="costs",
            prefers_nothing=True,
        ),
        Goal("max-weight", partial(_total, -1), "the total would fall by {by}", weights="gains"),
        Goal(
            "keep", _keep, "it would undo {by} more of the earlier assignments", needs=("previous",)
        ),
        Goal("min-largest", partial(_worst, 1), weights="costs", prefers_nothing=True),
        Goal("max-smallest", partial(_worst, -1), weights="gains", prefers_nothing=True),
        Goal(
            "rank-maximal",
            _rank,
            "there would be {by} fewer of weight {weight}",
            weights="costs",
            is_by_weight=True,
        ),
        *_goals_of_side(LEFT),
        *_goals_of_side(RIGHT),
        Goal("penalties", _penalties, "the penalties would rise by {by}", prefers_nothing=True),
        Goal("lottery", _lottery, "the order of the draw would be passed over", needs=("seed",)),
    )
}
_GOALS_OF_A_GROUP = {
    f"even-{side}:": replace(GOALS[f"even-{side}"], heeds=(f"{side}_shares",)) for side in SIDES
}
"""Their names go on with that of a group of the other side."""


def goal_named(name: str) -> Goal:
    stem, colon, _ = name.partition(":")
    return _GOALS_OF_A_GROUP[stem + colon] if colon else GOALS[name]


def stages(request: AllocationRequest) -> list[Stage]:
    """The lexicographic order that both solvers follow."""
    found = []
    for name in request.goals:
        weights = [None]
        if goal_named(name).is_by_weight and request.edge_count:
            weights = np.unique(present(request.weights)).tolist()
        found += [Stage(name, weight) for weight in weights]
    return found


def cost_of(stage: Stage, request: AllocationRequest, constraints: ConstraintList) -> Cost:
    return goal_named(stage.goal).cost(request, constraints, stage)


def use_of_weights(goals: Iterable[object]) -> Literal["costs", "gains"] | None:
    """What the first goal that uses weights takes them for. Anything but a goal is passed over."""
    known = (GOALS[name] for name in goals if isinstance(name, str) and name in GOALS)
    return next((goal.weights for goal in known if goal.weights), None)


class GoalList(Field):
    _forms = [
        {"type": "string", "enum": list(GOALS)},
        {"type": "string", "pattern": f"^({'|'.join(_GOALS_OF_A_GROUP)})"},
    ]
    json_schema = {**array_of({"anyOf": _forms}), "uniqueItems": True}

    def read(self, value: Any) -> list[str]:
        goals = list(self.expect_list(value, 'a list such as ["most"]'))
        for index, goal in enumerate(goals):
            if not isinstance(goal, str) or not (
                goal in GOALS or goal.startswith(tuple(_GOALS_OF_A_GROUP))
            ):
                detail = f"{quote(goal)} is not a goal. {suggest_name(goal, list(GOALS)[1:])}"
            elif goal in goals[:index]:
                detail = f"The goal {goal} is repeated."
            elif goal == "minimums" and index:
                detail = "The goal minimums always comes first, and need not be listed."
            elif goal == "lottery" and index < len(goals) - 1:
                detail = "With a seed, the goal lottery always comes last, and need not be listed."
            else:
                continue
            raise InvalidRequestError.at(pointer(index), detail)
        return goals


def goals_to_pursue(fields: Mapping[str, Any]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """All of a request's goals in their order, and those of them that the service adds."""
    named = ["most"] if fields["goals"] is None else fields["goals"]
    for index, name in enumerate(named):
        for needed in goal_named(name).needs:
            if fields[needed] is None:
                detail = f"The goal {name} needs the field {needed}."
                raise InvalidRequestError.at(pointer("goals", index), detail)
    _check_goals_of_groups(named, fields)
    named = [name for name in named if name != "lottery"]
    first, last = [], []
    if "most" not in named and not _states_a_minimum(fields):
        others = [goal for goal in map(goal_named, named) if goal.cost is not _minimums]
        if not others or others[0].prefers_nothing:
            first.append("most")
    if fields["previous"] is not None and "keep" not in named:
        last.append("keep")
    if fields["seed"] is not None:
        last.append("lottery")
    return tuple(dict.fromkeys(["minimums", *first, *named, *last])), (*first, *last)


def _check_goals_of_groups(named: list[str], fields: Mapping[str, Any]) -> None:
    groups = {side: fields[f"{side}_groups"] or {} for side in SIDES}
    penalties = (group["penalty"] for side in SIDES for group in groups[side].values())
    if "penalties" in named and all(penalty is None for penalty in penalties):
        detail = "The goal penalties needs a group that has a penalty."
        raise InvalidRequestError.at(pointer("goals", named.index("penalties")), detail)
    for index, name in enumerate(named):
        stem, colon, group = name.partition(":")
        own, other = SIDES if stem == "even-left" else SIDES[::-1]
        known = list(map(str, groups[other]))
        if colon and group not in known:
            hint = suggest_name(group, known) if known else ""
            if group in map(str, groups[own]):
                hint = f"It is a {own} group: did you mean {quote(f'even-{other}:{group}')}?"
            detail = f"The goal {quote(name)} needs {quote(group)} in {other}_groups. {hint}"
            raise InvalidRequestError.at(pointer("goals", index), detail.strip())


def _states_a_minimum(fields: Mapping[str, Any]) -> bool:
    """Even one of 0, which says that an empty allocation will do."""
    groups = [group for side in SIDES for group in (fields[f"{side}_groups"] or {}).values()]
    minimums = [fields["left_min"], fields["right_min"]]
    minimums += [group[term] for group in groups for term in ("min", "min_each")]
    return any(minimum is not None for minimum in minimums)


def fields_without_goal(fields: Mapping[str, Any], goals: tuple[str, ...]) -> Iterator[Mistake]:
    """The fields that only a goal would read, where the request lacks that goal."""
    heeded = {field for goal in map(goal_named, goals) for field in (*goal.needs, *goal.heeds)}
    for field in (f"{side}_{each.suffix}" for each in GOAL_FIELDS for side in SIDES):
        if field not in heeded and fields[field] is not None:
            readers = [goal.name for goal in GOALS.values() if field in (*goal.needs, *goal.heeds)]
            goal = f'the goal "{readers[0]}"' if readers else "a goal that reads it"
            detail = f"{field} has no effect without {goal}. Add that, or leave {field} out."
            yield Mistake(pointer(field), detail)
