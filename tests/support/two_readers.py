"""Reading from the text against reading decoded values, on any bytes. The fuzzer uses this too."""

import re
from unittest import mock

from hallmatch.core.errors import HallmatchError
from hallmatch.core.forms import rows
from hallmatch.core.json.document import decode
from hallmatch.core.limits import Limits
from tests.support.api import ask


def outcome(route, body):
    try:
        return repr(ask(route, body))
    except HallmatchError as error:
        if error.status >= 500:
            raise
        return error.code, error.errors


def assert_readers_agree(route, body):
    with mock.patch.object(rows, "_TextRows", _decoded_rows):
        expected = outcome(route, body)
    found = outcome(route, body)
    # Decoding meets a repeated key, or a number too long for Python, before any other fault.
    if isinstance(expected, tuple) and re.search("The key .* is repeated|thousands", str(expected)):
        assert found[0] == expected[0]
    else:
        assert found == expected


def _decoded_rows(piece, place, *_limits):
    return rows._ValueRows(decode(piece, Limits(), place[1:]), place[1:])
