"""Shares and history, with which an even goal's cost becomes (history + load)² ÷ share."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import Any

import numpy as np

from hallmatch.allocations.fields import DEFAULT, NumbersByVertex
from hallmatch.allocations.model import AllocationRequest, Side
from hallmatch.allocations.rules.rule import Rule
from hallmatch.allocations.sides import StatedSide, is_by_vertex
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer
from hallmatch.core.exact import as_written
from hallmatch.core.fields import Field
from hallmatch.core.kernels.grouping import indices
from hallmatch.core.quoting import quote
from hallmatch.core.request import Caution

_MOST_BITS = 8192
"""Of the costs' common denominator. That is enough for 140 shares of 17 digits each."""


class Fairness(Rule):
    def fields(self, side: str, other: str) -> dict[str, Field]:
        return {
            f"{side}_shares": NumbersByVertex(
                f"For even-{side}: loads are in proportion to these, such as contract hours. "
                "Every vertex needs one, above 0."
            ),
            f"{side}_history": NumbersByVertex(
                f"For even-{side}: the load that each has carried already. Every vertex needs one."
            ),
        }

    def read(self, stated: StatedSide) -> dict[str, Any]:
        found: dict[str, Any] = {}
        if stated.given("history") is not None:
            found["history"] = stated.quantities("history", stated.unit(stated.other))
            _require_all(stated, "history", found["history"] != DEFAULT)
        if (given := stated.given("shares")) is not None:
            shares: list[Any] = [given] * len(stated.vertices.labels)
            if is_by_vertex(given):
                values, _, vertices = stated.by_vertex("shares")
                shares = list(
                    map(dict(zip(vertices.tolist(), values, strict=True)).get, range(len(shares)))
                )
            _require_all(stated, "shares", np.array([share is not None for share in shares], bool))
            found["shares"] = [_share(stated, vertex, share) for vertex, share in enumerate(shares)]
            multiples = accumulate({share.numerator for share in found["shares"]}, math.lcm)
            if any(multiple.bit_length() > _MOST_BITS for multiple in multiples):
                detail = "These shares have too many digits to be compared exactly. Round them."
                raise InvalidRequestError.at(f"/{stated.name}_shares", detail)
        return found

    def cautions(self, request: AllocationRequest, stated: StatedSide) -> Iterator[Caution]:
        name, rules = stated.name, request.sides[stated.number]
        for suffix, values in ("shares", rules.shares), ("history", rules.history):
            if values is not None and f"even-{name}" not in request.goals:
                detail = f"{name}_{suffix} changes nothing without the goal even-{name}."
                yield Caution("field_unused", detail)

    def fits_a_flow(self, side: Side) -> bool:
        return side.shares is None


def _require_all(stated: StatedSide, suffix: str, is_given: Any) -> None:
    field = f"{stated.name}_{suffix}"
    InvalidRequestError.raise_for(
        Mistake(
            pointer(field),
            f"{field} lacks {quote(stated.vertices.labels[vertex])}. It names every vertex of its "
            "side, since any default would decide how much work a newcomer gets.",
        )
        for vertex in indices(~is_given).tolist()
    )


def _share(stated: StatedSide, vertex: int, share: Any) -> Fraction:
    share = share.item() if isinstance(share, np.generic) else share
    if isinstance(share, bool) or not isinstance(share, int | float) or not 1e-9 <= share <= 1e9:
        label = quote(stated.vertices.labels[vertex])
        detail = f"A share is a number above 0, from 1e-9 to 1e9, but {label} has {quote(share)}."
        raise InvalidRequestError.at(stated.place("shares", vertex), detail)
    return as_written(share)
