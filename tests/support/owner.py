"""The owner of a table, who knows what it means and answers the doubts about it."""

from hallmatch.core.errors import HallmatchError
from tests.support.files import answer

FIRST_FEW = 6


def reading_doubts(reply):
    return [w["doubt"] for w in reply["warnings"] if w["code"] == "assumed_reading"]


def settle(data, is_meant, options, meaning=None, answers=2):
    """The reply that was meant and has no doubt left, the options for it, and the answers used.

    None if the first few candidates of two doubts do not lead there. Words do not count.
    """
    level = [options]
    for used in range(answers + 1):
        following = []
        for sent in level:
            reply, doubts, sent = _ask(data, sent, meaning or {})
            if not doubts and reply and is_meant(reply):
                return reply, sent, used
            following += [sent | options for options in doubts[:FIRST_FEW]]
        level = following
    return None


def _ask(data, options, meaning):
    """The reply if there is one, the candidates' options of its first doubt, and what was sent."""
    for _ in range(2):
        try:
            reply = answer(data, **options)
        except HallmatchError as error:
            doubt = getattr(error, "doubt", None)
            if not doubt or doubt.option != "values":
                return None, [c.options for c in doubt.candidates] if doubt else [], options
            words = {c.value: meaning[c.value] for c in doubt.candidates if c.value in meaning}
            options = options | {"values": words}
        else:
            doubts = reading_doubts(reply)
            return reply, [c["options"] for c in doubts[0]["candidates"]] if doubts else [], options
    return None, [], options
