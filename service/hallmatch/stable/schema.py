"""The request for a stable matching."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hallmatch.core.draw import Seed
from hallmatch.core.errors import InvalidRequestError, Mistake, pointer, quote
from hallmatch.core.fields import LABEL, BulkField, Choice, Field, array_of
from hallmatch.core.forms.labels import LabelIndex, check_side, read_labels, similar_on_either_side
from hallmatch.core.graph import NONE, UNLIMITED, Amounts, Label
from hallmatch.core.graph_schema import RequestSchema
from hallmatch.core.kernels.grouping import indices, transpose
from hallmatch.core.limits import Budget
from hallmatch.core.sentences import near_misses
from hallmatch.stable.model import Favor, Preferences, StableRequest
from hallmatch.stable.preferences import StatedLists, has_no_list

_LISTS = {"type": "object", "additionalProperties": array_of({"oneOf": [LABEL, array_of(LABEL)]})}
_PLACES = [{"type": "integer", "minimum": 0}, {"type": "string", "enum": ["unlimited"]}]
_NUMBERS = int, float, np.integer, np.floating
_SEND_A_SEED = "Send a seed, which is any whole number or string, to break ties by a draw."


class _Places(Field):
    json_schema = {
        "oneOf": [*_PLACES, {"type": "object", "additionalProperties": {"oneOf": _PLACES}}]
    }

    def read(self, value: object) -> int | dict[Label, int]:
        if not isinstance(value, Mapping):
            return self._read_one(value)
        keys = list(value)
        labels = read_labels(keys, lambda index: pointer(keys[index]))
        return {label: self._read_one(value[label], label) for label in labels}

    def _read_one(self, value: object, *path: Label) -> int:
        if isinstance(value, _NUMBERS) and not isinstance(value, bool):
            if value >= UNLIMITED:
                return UNLIMITED
            if value >= 0 and value % 1 == 0:
                return int(value)
        elif isinstance(value, str) and value == "unlimited":
            return UNLIMITED
        detail = f'Places are a whole number, 0 or more, or "unlimited", not {quote(value)}.'
        raise InvalidRequestError.at(pointer(*path), detail)


class StableRequestSchema(RequestSchema):
    left_preferences = BulkField(
        "Each left vertex's list of right vertices, best first. An inner list is a tie.", _LISTS
    )
    right_preferences = BulkField(
        "Likewise. Without it, each right vertex takes all who name it, tied.",
        _LISTS,
        load_default=None,
    )
    right_max = _Places(
        "The places of every right vertex, or of some by label. The default is 1.", load_default=1
    )
    favor = Choice(Favor, "The side whose best stable matching is wanted.", load_default="left")
    seed = Seed("Breaks every tie by ticket: the lower SHA-256 of SEED:LABEL.", load_default=None)

    def to_model(self, loaded: dict[str, Any], budget: Budget) -> StableRequest:
        right_max, right_lists = loaded.pop("right_max"), loaded.pop("right_preferences")
        with_places = list(right_max) if isinstance(right_max, dict) else []
        check_side(with_places, lambda n: pointer("right_max", with_places[n]), budget.limits)
        stated = [StatedLists(loaded.pop("left_preferences"), "left_preferences", budget)]
        if right_lists is None:
            left, right = _with_indifferent_right(stated[0], with_places)
        else:
            stated.append(StatedLists(right_lists, "right_preferences", budget))
            left, right = _with_both_sides(*stated)
        budget.spend(
            "/left_preferences",
            edges=max(len(left.choices), len(right.choices)),
            vertices=len(left.labels) + len(right.labels),
        )
        places = _places(right_max, right.labels)
        if loaded["seed"] is None:
            InvalidRequestError.raise_for(_ties(stated, right))
        warnings = tuple(similar_on_either_side(left.labels, right.labels))
        return StableRequest(left, right, places, warnings=warnings, **loaded)


def _with_both_sides(left: StatedLists, right: StatedLists) -> tuple[Preferences, Preferences]:
    return (
        left.numbered(right.as_named(left.owners), left.find_among(right)),
        right.numbered(left.as_named(right.owners), right.find_among(left)),
    )


def _with_indifferent_right(
    stated: StatedLists, with_places: list[Label]
) -> tuple[Preferences, Preferences]:
    """The right side is whatever the lists or right_max name. Each takes all who name it, tied."""
    left = stated.numbered(stated.owners, stated.named)
    labels = stated.named.labels + stated.as_named(_chosen_by_nobody(with_places, stated))
    lists = transpose(left.lists, len(labels))
    has_ties = bool((np.diff(lists.starts) > 1).any())
    return left, Preferences(labels, lists, np.zeros_like(lists.targets), has_ties)


def _chosen_by_nobody(with_places: list[Label], stated: StatedLists) -> list[Label]:
    """The labels of right_max that are in no list. Refuses what looks like a slip."""
    chosen = stated.named.labels
    numbers = LabelIndex(chosen).find_spelled(with_places)
    unchosen = [with_places[index] for index in indices(numbers == NONE)]
    without_places = [chosen[vertex] for vertex in np.setdiff1d(range(len(chosen)), numbers)]
    if not without_places:
        return unchosen

    for label, nearest in near_misses(unchosen, without_places):
        detail = (
            f"No list names {quote(label)}. Did you mean {quote(nearest)}? If they are two, give "
            "places to both."
        )
        raise InvalidRequestError.at(pointer("right_max", label), detail)
    if len(with_places) > len(without_places):  # right_max seems to list the whole side.
        for label, nearest in near_misses(without_places, with_places):
            detail = (
                f"A list names {quote(label)}, which has no places in right_max. Did you mean "
                f"{quote(nearest)}? If they are two, give places to both."
            )
            raise InvalidRequestError.at("/left_preferences", detail)
    for index in indices(LabelIndex(stated.owners).find_spelled(unchosen) != NONE):
        detail = (
            f"{quote(unchosen[index])} is on the left, where each takes one partner. If it is on "
            "the right too, give places to every right vertex."
        )
        raise InvalidRequestError.at(pointer("right_max", unchosen[index]), detail)
    for label in without_places:
        if isinstance(label, tuple | frozenset):
            detail = (
                f"{quote(label)} could be a tie or a label. For a tie, pass a list, and for a "
                "label, give it places in right_max."
            )
            raise InvalidRequestError.at("/left_preferences", detail)
    return unchosen


def _places(right_max: int | dict[Label, int], right: list[Label]) -> Amounts:
    if isinstance(right_max, int):
        return np.full(len(right), right_max, np.int64)
    labels = list(right_max)
    vertices = LabelIndex(right).find_spelled(labels)
    InvalidRequestError.raise_for(
        Mistake(
            pointer("right_max", labels[index]),
            has_no_list(labels[index], "right_preferences", right),
        )
        for index in indices(vertices == NONE)
    )
    places = np.ones(len(right), np.int64)
    places[vertices] = list(right_max.values())
    return places


def _ties(stated: list[StatedLists], right: Preferences) -> Iterator[Mistake]:
    """The first tie of each side."""
    for lists in stated:
        if lists.first_tie != NONE:
            yield Mistake(lists.place_of_choice(lists.first_tie), f"This is a tie. {_SEND_A_SEED}")
    if len(stated) == 1 and right.has_ties:
        label = quote(right.labels[np.diff(right.lists.starts).argmax()])
        detail = f"Without right_preferences, all who name {label} are tied. {_SEND_A_SEED}"
        yield Mistake("/seed", detail)
