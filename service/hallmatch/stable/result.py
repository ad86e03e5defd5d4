"""The reply with a stable matching."""

from typing import Annotated

from hallmatch.core.fields import Numbers
from hallmatch.core.replies import labelled
from hallmatch.core.result import (
    Edge,
    Left,
    Mark,
    Pairing,
    Right,
    Sides,
    Stats,
    Summary,
    Verified,
    present,
)
from hallmatch.core.sentences import count
from hallmatch.core.verdict import Judgement
from hallmatch.stable.model import StableAnswer, StableRequest


class _Counts(Numbers):
    json_schema = {"type": "array", "items": {"type": "integer", "minimum": 0}}


class StableMatchingResult(Pairing, frozen=True):
    """The stable matching that is best for the favored side."""

    headlines = ("size", "matching", "profile", "verified")
    what_is_proved = (
        "It is proved that no two would both rather have each other than what they got, and that "
        "no other such plan is better for the favored side. Any ties were broken by the draw."
    )

    size: int
    summary: Summary
    matching: Annotated[list[Edge], "[left, right], in left order."]
    unmatched: Annotated[Sides, "Those without any partner."]
    profile: Annotated[
        list[int],
        "How many left vertices got their first choice, their second, and so on. A tie is one.",
        _Counts,
    ]
    cutoffs: Annotated[
        list[tuple[Right, Left]],
        "[right, left]: each right vertex that is full, and the last that it took.",
    ]
    unreturned: Annotated[int, "Entries, of both sides, that the other side does not return."]
    verified: Verified
    stats: Annotated[Stats, Mark.IGNORED]


def describe_stable_matching(
    request: StableRequest, _: StableAnswer, judgement: Judgement
) -> StableMatchingResult:
    answer: StableAnswer = judgement.figures
    left, right = request.side_labels
    acceptable = (request.entry_count - present(answer.unreturned)) // 2
    return labelled(
        StableMatchingResult,
        answer,
        request,
        summary=_summary(request, answer),
        verified=judgement.verified,
        stats=Stats("deferred-acceptance", len(left), len(right), acceptable),
    )


def _summary(request: StableRequest, answer: StableAnswer) -> str:
    first_choices = answer.profile[0] if answer.profile else 0
    size, everyone = present(answer.size), len(request.left.labels)
    sentences = [
        f"The best stable matching for the {request.favor} side has {count(size, 'pair')}.",
        f"Of {count(everyone, 'left vertex')}, {first_choices:,} got a first choice and "
        f"{everyone - size:,} got nothing.",
    ]
    if request.has_ties:
        sentences.append("Ties were broken by the draw.")
    if answer.unreturned:
        sentences.append(f"The other side did not return {count(answer.unreturned, 'choice')}.")
    return " ".join(sentences)
