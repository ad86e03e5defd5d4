"""Calling a route in this process, from JSON text to JSON text as over HTTP."""

import json

import pytest

from hallmatch.core.document import read_body
from hallmatch.core.errors import HallmatchError
from hallmatch.core.limits import Limits
from hallmatch.core.result import encode
from hallmatch.routes import ROUTES


def ask(route, body, **limits):
    if isinstance(body, dict):
        body = json.dumps(body)
    if isinstance(body, str):
        body = body.encode()
    return json.loads(encode(ROUTES[route].run(read_body(body), Limits(**limits))))


def refusal(route, body, **limits):
    with pytest.raises(HallmatchError) as caught:
        ask(route, body, **limits)
    return caught.value


def failed_conditions(problem, request, answer):
    verdict = ask("verify", {"problem": problem, "request": request, "answer": answer})
    assert verdict["verified"] == (not verdict["faults"])
    return {fault["condition"] for fault in verdict["faults"]}
