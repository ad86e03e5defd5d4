"""Reading from the text against reading decoded values, on any bytes. The fuzzer uses this too."""

import json
import re

from hallmatch.core.document import decode, read_body
from hallmatch.core.errors import HallmatchError
from hallmatch.core.limits import Limits
from hallmatch.core.result import encode
from hallmatch.routes import ROUTES

GRAPH_FIELDS = "edges", "adjacency", "matrix", "hyperedges"


def outcome(route, body, decoded=()):
    """The reply, or the error. The fields that are `decoded` arrive as Python values."""
    try:
        fields = read_body(body.encode() if isinstance(body, str) else body)
        for name in fields.keys() & decoded:
            fields[name] = decode(fields[name], Limits(), name)
        return repr(json.loads(encode(ROUTES[route].run(fields, Limits()))))
    except HallmatchError as error:
        if error.status >= 500:
            raise
        return error.code, error.errors


def assert_readers_agree(route, body):
    expected = outcome(route, body, GRAPH_FIELDS)
    found = outcome(route, body)
    # Decoding meets a repeated key, or a number too long for Python, before any other fault.
    if isinstance(expected, tuple) and re.search("The key .* is repeated|thousands", str(expected)):
        assert found[0] == expected[0]
    else:
        assert found == expected
