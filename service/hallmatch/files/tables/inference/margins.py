"""Questions about lines that give amounts, as the margins of a transport table do."""

from dataclasses import replace

from hallmatch.files.tables.questions import Question, combined

_BULK = {"pair_max": "unlimited"}
_AGREEMENT = 4
"""Two margins are this much likelier to be of one kind: both bounds, or both totals."""


def with_bulk(question: Question, is_needed: bool) -> Question:
    """Bounds above the number of partners can only be met if a pair carries more than 1."""
    if not is_needed:
        return question
    alternatives = []
    for one in question.alternatives:
        is_bound = any(role.endswith(("_min", "_max")) for role in one.roles)
        alternatives.append(replace(one, options=_BULK) if is_bound else one)
    return replace(question, alternatives=alternatives)


def linked(questions: list[Question], has_weights: bool = True) -> Question:
    """One question about a margin of each side. Its likeliest bounds come with and without bulk."""
    question = combined(questions, _AGREEMENT)
    bounds = [
        a for a in question.alternatives if all(r.endswith(("_min", "_max")) for r in a.roles)
    ]
    if len(questions) < 2 or not bounds or not has_weights:
        return question
    best = max(bounds, key=lambda alternative: alternative.odds)
    twin = replace(best, odds=best.odds * 0.9, options={} if best.options else _BULK)
    return replace(question, alternatives=[*question.alternatives, twin])
