"""With default settings, a request gets its one sensible meaning, or a 422 that says what to send.

Each case of defaults.json has the fields to `expect`, or a word with which it is `refused`.
"""

import io
import json
from pathlib import Path

import numpy as np
import pandas
import pytest

import hallmatch

pytestmark = pytest.mark.filterwarnings("ignore::hallmatch.HallmatchWarning")  # Replies have them.
CASES = json.loads(Path(__file__).with_name("defaults.json").read_text())


def over_http(service, problem, request):
    reply = service.post(problem, request)
    assert reply.status_code in (200, 422), reply.text
    return reply.json()


def in_the_library(_service, problem, request):
    options = dict(request)
    if problem == "verify":
        first = options.pop("problem")
    elif "matrix" in options:
        first = np.array(options.pop("matrix"))
    elif "edges" in options:
        first = list(map(tuple, options.pop("edges")))
    else:
        first = options.pop("adjacency")
    try:
        result = getattr(hallmatch, problem.replace("-", "_"))(first, **options)
    except hallmatch.InvalidRequestError as error:
        places = [{"pointer": mistake.pointer} for mistake in error.errors]
        return {"code": error.code, "detail": error.detail, "errors": places}
    return json.loads(json.dumps(result.to_dict()))


@pytest.mark.parametrize("ask", [over_http, in_the_library])
@pytest.mark.parametrize("name", CASES)
def test_a_request_gets_what_was_meant(service, ask, name):
    case = CASES[name]
    reply = ask(service, case["problem"], case["request"])
    if "refused" in case or (case.get("or_refused") and "code" in reply):
        assert reply.get("code") == "invalid_request", reply
        assert case.get("refused", "") in reply["detail"] + reply["errors"][0]["pointer"]
    else:
        assert {field: reply.get(field) for field in case["expect"]} == case["expect"], reply


@pytest.mark.parametrize("ask", [over_http, in_the_library])
def test_a_goal_that_the_service_adds_is_proved(service, ask):
    request = {"matrix": [[9, 1], [1, 9]], "previous": [[0, 0]], "goals": ["min-weight"]}
    goals = [entry["goal"] for entry in ask(service, "allocation", request)["proof"]]
    assert goals == ["minimums", "most", "min-weight", "keep"]


@pytest.mark.parametrize(
    ("graph", "options", "advice"),
    [
        ([[4, 1], [2, 3]], {}, "numpy.array"),
        ({"ann": ["mon"]}, {"right": {"mon": 2}}, "right_max"),
        ([(1, "mon"), (2, "tue")], {"left_max": pandas.Series([2, 0])}, "set_index"),
    ],
)
def test_the_library_says_what_to_pass_where_it_would_have_to_guess(graph, options, advice):
    with pytest.raises(hallmatch.InvalidRequestError, match=advice):
        hallmatch.allocation(graph, **options)


def test_a_reading_of_a_table_is_never_assumed(service):
    table = b"Name,Mon,Tue,Wed,Turns\nAsh,x,x,,2\nElm,,x,x,1\nFir,x,,x,2\n"
    reply = service.post("allocation", None, files={"graph": table})
    assert (reply.status_code, reply.json()["doubts"][0]["lines"]) == (422, ["E"])
    with pytest.raises(hallmatch.InvalidRequestError) as caught:
        hallmatch.allocation(hallmatch.read(io.BytesIO(table)))
    assert caught.value.doubt.lines == ["E"]
