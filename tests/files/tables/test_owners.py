"""Small files of the kinds that planners keep. Each owner gets what the file means."""

import json
from pathlib import Path

import pytest

from hallmatch.core.errors import HallmatchError
from tests.support.files import answer
from tests.support.owner import reading_doubts, settle

FOLDER = Path(__file__).with_name("files")
INDEX = json.loads((FOLDER / "index.json").read_text(encoding="utf-8"))
MEANT = [case for case in INDEX if case["meant"]]


def outcome(reply):
    """All of an answer but its labels, which the requests in the index shorten."""
    sizes = [reply["stats"][name] for name in ("left", "right", "edges")]
    values = [(entry["goal"], entry["value"]) for entry in reply.get("proof") or ()]
    graph = reply["read_as"]["graph"]
    bounds = [
        sorted(map(str, graph[name] or ())) for name in ("left_max", "right_min", "right_max")
    ]
    return sizes, values, bounds, [reply.get(name) for name in ("size", "total", "unmet")]


def options_of(case):
    parts = {name: (FOLDER / file).read_bytes() for name, file in case.get("parts", {}).items()}
    return {"route": case["problem"], "echo": True, **case["options"], **parts}


@pytest.mark.parametrize("case", MEANT, ids=lambda case: case["file"])
def test_two_answers_lead_to_what_was_meant_and_can_be_pinned(case):
    data, options = (FOLDER / case["file"]).read_bytes(), options_of(case)
    meant = outcome(answer(json.dumps(case["meant"]), route=case["problem"], echo=True))
    settled = settle(data, lambda reply: outcome(reply) == meant, options, case.get("meaning"))
    assert settled
    pinned = settled[0]["read_as"]["options"]
    again = answer(data, **options | ({**pinned, "strict": True} if pinned else {}))
    assert (outcome(again), reading_doubts(again)) == (meant, [])


@pytest.mark.parametrize(
    ("file", "cause"), [("colour-only.xlsx", "colour"), ("formula-placeholders.xlsx", "ormula")]
)
def test_a_file_whose_meaning_is_not_in_its_values_names_the_cause(file, cause):
    (case,) = (case for case in INDEX if case["file"] == file)
    try:
        said = [
            w["detail"]
            for w in answer((FOLDER / file).read_bytes(), **options_of(case))["warnings"]
        ]
    except HallmatchError as error:
        said = [error.detail]
    assert any(cause in detail for detail in said)
