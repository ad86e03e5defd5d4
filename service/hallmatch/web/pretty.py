"""`?pretty`: a reply for people at a terminal, with one field to a line."""

import msgspec
from flask import Response, request

PRETTY = "pretty"


def prettified(reply: Response) -> Response:
    if request.environ.get("QUERY_STRING") and PRETTY in request.args and reply.is_json:
        fields = msgspec.json.decode(reply.get_data(), type=dict[str, msgspec.Raw])
        lines = (
            b"  %b: %b" % (msgspec.json.encode(name), msgspec.json.format(bytes(value), indent=0))
            for name, value in fields.items()
        )
        reply.set_data(b"{\n" + b",\n".join(lines) + b"\n}\n")
    return reply
