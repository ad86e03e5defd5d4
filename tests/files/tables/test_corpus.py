"""Tables with their right readings. Each is read rightly at once, or through its doubts.

A line of corpus.jsonl has the `table`, its `problem`, the `options` and `parts` that its owner
sends at first, the options of the right `reading` as far as the owner needs them, and the request
that is `meant`. Where that is null, the table is refused with the words `cause`. With `renames`,
the request may shorten labels. With `is_plain`, no question may be asked.
"""

import json
from pathlib import Path

import pytest

from hallmatch.core.errors import HallmatchError
from tests.support.files import answer
from tests.support.owner import first_candidates, roles_in, settle

FOLDER = Path(__file__).parent
CASES = list(map(json.loads, (FOLDER / "corpus.jsonl").read_text(encoding="utf-8").splitlines()))
BOUNDS = "left_min", "left_max", "right_min", "right_max"


def cases(is_meant):
    chosen = [case for case in CASES if bool(case["meant"]) == is_meant]
    return pytest.mark.parametrize("case", chosen, ids=lambda case: case["about"])


def data_of(table):
    return (
        table.encode()
        if isinstance(table, str)
        else (FOLDER / "files" / table["file"]).read_bytes()
    )


def options_of(case):
    parts = {name: data_of(table) for name, table in case.get("parts", {}).items()}
    return {"route": case["problem"], "echo": True, **case["options"], **parts}


def outcome(reply, renames):
    """The graph, its bounds and how good the plan is."""
    graph = reply["read_as"]["graph"]
    values = [(entry["goal"], entry["value"]) for entry in reply.get("proof") or ()]
    values += [reply.get(name) for name in ("size", "total", "unmet")]
    if renames:
        bounds = [sorted(map(str, graph[name] or ())) for name in BOUNDS]
        return [len(graph[name]) for name in ("left", "right", "edges")], bounds, values
    bounds = [set(zip(graph[name[:-4]], graph[name] or (), strict=False)) for name in BOUNDS]
    return set(graph["left"]), set(graph["right"]), set(map(tuple, graph["edges"])), bounds, values


@cases(is_meant=True)
def test_the_owner_gets_what_the_table_means(case):
    data, options, reading = data_of(case["table"]), options_of(case), case["reading"]
    route, renames = case["problem"], case.get("renames")
    meant = outcome(answer(json.dumps(case["meant"]), route=route, echo=True), renames)
    roles = None
    if "column_roles" in reading:
        roles = roles_in(first_candidates(data, **options | reading)[0])
    settled = settle(
        data, lambda reply: outcome(reply, renames) == meant, options, reading.get("values"), roles
    )
    assert settled
    reply, sent = settled
    assert sent is options or not case.get("is_plain")
    again = answer(data, **options | (reply["read_as"]["options"] or {}))
    assert outcome(again, renames) == meant


@cases(is_meant=False)
def test_a_table_that_cannot_be_read_names_the_cause(case):
    with pytest.raises(HallmatchError) as caught:
        first_candidates(data_of(case["table"]), **options_of(case))
    assert case["cause"] in caught.value.detail
