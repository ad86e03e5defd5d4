"""The result of an allocation."""

from typing import Annotated, Any, ClassVar, Literal, Self

import msgspec

from hallmatch.allocations.check.rules import KINDS, RULES
from hallmatch.core.read_as import ReadAs
from hallmatch.core.result import (
    Edge,
    Label,
    Mark,
    MaybeNone,
    Number,
    Pairing,
    Result,
    Stats,
    Summary,
    Verified,
    always_shown,
)

_GROUP_PRICES = "[name, partner, price]. The partner is null for the group's max."
_GROUP_CONSTRAINTS = "[name, null] for a group's max, and [name, partner] for its max_each."


def _further_rules(row: object, *more: str) -> Any:
    """A base class with a list for each kind of constraint but the vertices' and the groups'.

    A reply leaves out those that it has no use for.
    """
    fields = [
        (kind.name, Annotated[row | None, RULES[kind.rule].about, *more], None)  # type: ignore[operator]
        for kind in KINDS
        if kind.rule not in ("", "groups")
    ]
    return msgspec.defstruct("FurtherRules", fields, bases=(Result,), frozen=True, kw_only=True)


_FurtherConstraints: Any = _further_rules(list[Edge])
_FurtherPrices: Any = _further_rules(list[tuple[Label, Label, Number]], "Then the price.")


class Loads(Result, frozen=True):
    left: Annotated[list[tuple[Label, Number]], "[vertex, load], for every vertex."]
    right: list[tuple[Label, Number]]


class HeldBy(_FurtherConstraints):  # type: ignore[misc]
    left: Annotated[list[Label], "Vertices at their maximum.", Mark.OPTIONAL]
    right: Annotated[list[Label], Mark.OPTIONAL]
    left_groups: Annotated[list[tuple[Label, Label | None]], _GROUP_CONSTRAINTS, Mark.OPTIONAL]
    right_groups: Annotated[list[tuple[Label, Label | None]], Mark.OPTIONAL]


class Shortage(Result, frozen=True):
    """A Hall certificate for some minimums. With further rules, one minimum that is missed."""

    left: Annotated[list[Label], "The vertices in need.", Mark.OPTIONAL]
    right: Annotated[list[Label], Mark.OPTIONAL]
    needs: Annotated[Number, "The sum of their minimums.", Mark.OPTIONAL]
    available: Annotated[
        Number, "What they get. In a certificate, no allocation gives more.", Mark.OPTIONAL
    ]
    held_by: Annotated[HeldBy, "The constraints that hold them back, besides pair_max and pins."]
    detail: Annotated[str, "The same in one sentence. /v1/verify does not check it.", Mark.OPTIONAL]
    left_groups: Annotated[
        list[tuple[Label, Label | None]] | None,
        "[name, null] for a group's min, or [name, partner] for its min_each.",
    ] = None
    right_groups: list[tuple[Label, Label | None]] | None = None


class Changes(Result, frozen=True):
    added: Annotated[list[tuple[Label, Label, int]], "[left, right, by how much].", Mark.SHORT_ROWS]
    removed: Annotated[
        list[tuple[Label, Label, int]], "Likewise, with the edges that are gone.", Mark.SHORT_ROWS
    ]


class Broken(Result, frozen=True):
    """A rule with a penalty that the allocation breaks."""

    group: Label
    partner: Annotated[Label | None, "null for the group's max."]
    by: Annotated[Number, "The units by which it is broken."]
    penalty: Annotated[Number, "What that costs: by × the group's penalty."]
    side: Annotated[Literal["left", "right"], "The group's side.", Mark.OPTIONAL]
    rule: Annotated[Literal["max", "max_each", "together"], Mark.OPTIONAL]


class Lottery(Result, frozen=True):
    left: Annotated[list[Label], "Every vertex, from the first in the draw to the last."]
    right: list[Label]


class Cut(Result, frozen=True):
    """A price on the mixed-integer rounding of one vertex's minimum or maximum."""

    side: Literal["left", "right"]
    vertex: Label
    bound: Literal["min", "max"]
    divisor: Number
    full: Annotated[list[Label], "Partners whose edges are counted down from their maximum."]
    price: Number


class Prices(_FurtherPrices):  # type: ignore[misc]
    left: Annotated[
        list[tuple[Label, Number]], "[vertex, price]. One that is not listed has 0.", Mark.OPTIONAL
    ]
    right: Annotated[list[tuple[Label, Number]], Mark.OPTIONAL]
    left_groups: Annotated[list[tuple[Label, Label | None, Number]], _GROUP_PRICES, Mark.OPTIONAL]
    right_groups: Annotated[list[tuple[Label, Label | None, Number]], Mark.OPTIONAL]
    cuts: list[Cut] | None = None


class Case(Result, frozen=True):
    """A split, followed by the cases of its two branches, or a leaf with its prices."""

    left: Annotated[
        Label | None, "With right, an edge. Alone, an optional vertex: first closed, then open."
    ] = None
    right: Label | None = None
    at_most: Annotated[int | None, "The edge's amount is first at most this, and then more."] = None
    prices: Prices | None = None
    goal_prices: list[Number] | None = None


class GoalProof(Result, frozen=True):
    goal: str
    value: Annotated[Number, "The sum of the goal's costs.", Mark.OPTIONAL]
    tolerance: Annotated[
        Number,
        "A reduced cost within this counts as 0. It is 0 but for fractional totals.",
        Mark.OPTIONAL,
    ]
    prices: Prices
    worst_weight: Annotated[
        Number | None, "For min-largest and max-smallest, if any edge is in use."
    ] = None
    corrections: Annotated[
        list[Prices] | None, "Further terms of the prices, where one float each is too coarse."
    ] = None
    bound: Annotated[
        Number | MaybeNone, "No allocation that is as good on the earlier goals has a lower value."
    ] = None
    weight: Annotated[
        Number | None, "For rank-maximal: the weight whose pairs this entry counts."
    ] = None
    goal_prices: Annotated[list[Number] | None, "For each earlier entry, where it needs any."] = (
        None
    )
    cases: Annotated[
        list[Case] | None,
        "Where prices alone leave a gap: a tree in preorder, with prices at each leaf.",
    ] = None


class Explanation(Result, frozen=True):
    """The best allocation that has a pair, or that lacks it if the answer has it."""

    left: Label
    right: Label
    verdict: Annotated[
        Literal["as_good", "worse", "impossible"] | MaybeNone,
        "null if nothing was proved in time, with the warning not_explained.",
    ]
    detail: Annotated[str, "The same in words."]
    goal: Annotated[str | None, "With worse: the first goal that suffers."] = None
    by: Annotated[Number | None, "How much its value rises, or else its worst weight."] = None
    weight: Annotated[Number | None, "For rank-maximal: the weight that gets fewer pairs."] = None
    changes: Annotated[Changes | None, "The fewest that lead from the answer to it."] = None
    rule: Annotated[
        str | None, "With impossible: no_edge, or the condition that /v1/verify would name."
    ] = None


class AllocationResult(Pairing, frozen=True):
    """The best allocation with its prices, and the shortages if it leaves minimums unmet."""

    headlines: ClassVar[tuple[str, ...]] = (
        "status",
        "size",
        "total",
        "unmet",
        "allocation",
        "verified",
    )
    pair_columns: ClassVar[tuple[str, ...]] = ("left", "right", "amount")
    plan_field: ClassVar[str] = "allocation"

    status: Annotated[Literal["complete", "short"], "short if some minimum cannot be met."]
    summary: Summary
    allocation: Annotated[
        list[tuple[Label, Label, int]],
        "[left, right, amount], in left order. For /v1/verify, amounts left out are 1.",
        Mark.SHORT_ROWS,
    ]
    size: Annotated[int, "The sum of the amounts."]
    total: Annotated[Number | MaybeNone, "The sum of weight × amount, if a goal uses weights."]
    loads: Loads
    unmet: Annotated[Number, "What is missing to the minimums, on both sides together."]
    shortages: Annotated[list[Shortage], "Why that is missing, the largest gap first."]
    changes: Annotated[Changes | MaybeNone, "From previous, if the request has it."]
    proof: Annotated[list[GoalProof], "For minimums, and then for each goal.", Mark.PROOF]
    verified: Verified
    stats: Annotated[Stats, Mark.IGNORED]
    gap: Annotated[
        Number | MaybeNone,
        "The proved bound on the distance from the optimum. 0 for integer weights.",
    ] = always_shown(None)
    optimal: Annotated[
        bool, "Whether every bound meets its value. If not, the warning not_proved_best says more."
    ] = always_shown(True)
    profile: Annotated[
        list[tuple[Number, int]] | MaybeNone,
        "[weight, amount] in rising order, if a goal uses weights and they have at most 20 values.",
    ] = None
    broken: Annotated[
        list[Broken] | MaybeNone, "The costliest first, if some group has a penalty."
    ] = None
    lottery: Annotated[Lottery | MaybeNone, "The order of the draw, if there is a seed."] = None
    explanations: Annotated[
        list[Explanation] | MaybeNone, "One for each row of explain.", Mark.IGNORED
    ] = None

    def with_reading(self, read_as: ReadAs) -> Self:
        if read_as.layout != "choices" or self.profile is None or not self.size:
            return self
        firsts = dict(self.profile).get(1, 0)
        verb = "is a first choice" if firsts == 1 else "are first choices"
        return msgspec.structs.replace(
            self, summary=f"{self.summary} {firsts:,} of the {self.size:,} {verb}."
        )
