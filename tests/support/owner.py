"""The owner of a table, who knows what it means and answers the doubts about it."""

import re

from openpyxl.utils import column_index_from_string

from hallmatch.core.errors import HallmatchError
from tests.support.files import answer

MOST_TRIES = 300


def first_candidates(data, meaning=None, **options):
    """The reply for an owner who always takes the first candidate, and the options for it."""
    for _ in range(20):
        try:
            return answer(data, **options), options
        except HallmatchError as error:
            if not error.doubts:
                raise
            options |= _answers(error.doubts[0], options, meaning or {})[0]
    raise AssertionError(f"Still in doubt with {options}")


def roles_in(reply):
    """The role of each line, from the previews of a reply with echo."""
    roles = {}
    for table in reply["read_as"]["tables"]:
        part = table["part"]
        for row in table["rows"]:
            roles[part, "row_roles", row["number"]] = row["role"]
        for column in table["columns"]:
            roles[part, "column_roles", _number(column["letter"])] = column["role"]
    return roles


def settle(data, is_meant, options, meaning=None, roles=None):
    """The reply that was meant and the options for it, or None if no candidates lead there.

    With `roles`, the owner gives only true answers about rows and columns. Any other doubt is
    tried each way. A first reply that is not the one meant fails the test.
    """
    pending = [options]
    for _ in range(MOST_TRIES):
        if not pending:
            break
        sent = pending.pop(0)
        try:
            reply = answer(data, **sent)
        except HallmatchError as error:
            for doubt in error.doubts[:1]:
                offered = _answers(doubt, sent, meaning or {})
                true = [sent | one for one in offered if _is_true(one, sent, roles or {})]
                pending = true + pending if roles else pending + true
            continue
        if is_meant(reply):
            return reply, sent
        assert sent is not options, f"Misread: {reply['read_as']['summary']}"
    return None


def _answers(doubt, sent, meaning):
    if doubt.option != "values":
        return [candidate.options for candidate in doubt.candidates]
    words = {c.value: meaning[c.value] for c in doubt.candidates if c.value in meaning}
    return [{"values": sent.get("values", {}) | words}] if words else []


def _is_true(options, sent, roles, part="graph"):
    """Whether each role that the options newly set is the owner's."""
    for name, value in options.items():
        if name.endswith("_options"):
            if not _is_true(value, sent.get(name, {}), roles, name.removesuffix("_options")):
                return False
        elif name.endswith("_roles"):
            for key in value.keys() - sent.get(name, {}).keys():
                first, last = map(_number, re.fullmatch(r"(\w+?)(?::(\w+))?", key).groups(key))
                lines = range(first, last + 1)
                if any(roles.get((part, name, n), value[key]) != value[key] for n in lines):
                    return False
    return True


def _number(line):
    return int(line) if line.isdigit() else column_index_from_string(line)
