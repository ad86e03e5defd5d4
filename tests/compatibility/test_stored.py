"""What users have stored with any release still opens whole.

`stored` has a set for each version of a format, written by the releases. Add to them, and never
rewrite them.
"""

import io
import json
from pathlib import Path

import pytest

STORED = Path(__file__).with_name("stored")
ANSWERS = [
    json.loads(line)
    for path in sorted(STORED.glob("answers-*.jsonl"))
    for line in path.read_text(encoding="utf-8").splitlines()
]
PAIRS = json.loads((STORED / "pairs.json").read_text(encoding="utf-8"))
TABLES = [f"{name}.{ending}" for name in PAIRS for ending in ("csv", "xlsx")]


@pytest.mark.parametrize("saved", ANSWERS, ids=lambda saved: "{release}-{problem}".format(**saved))
def test_a_saved_answer_verifies(client, saved):
    claim = {name: saved[name] for name in ("problem", "request", "answer")}
    verdict = client.post("/v1/verify", data=json.dumps(claim)).json
    assert (verdict.get("verified"), verdict.get("faults")) == (True, []), verdict


@pytest.mark.parametrize("field", ["previous", "pinned"])
@pytest.mark.parametrize("name", TABLES)
def test_a_saved_table_or_report_gives_its_very_pairs(client, name, field):
    pairs = PAIRS[name.rpartition(".")[0]]
    lefts, rights = ({pair[side]: None for pair in pairs} for side in (0, 1))
    request = {
        "adjacency": {left: list(rights) for left in lefts},
        "left_min": 0,  # So that nothing is gained by a pair that the file lacks.
        "left_max": "unlimited",
        "right_max": "unlimited",
        "pair_max": max(amount for _, _, amount in pairs),
        "goals": ["keep", "even-left"] if field == "previous" else ["even-left"],
    }
    form = {
        "graph": (io.BytesIO(json.dumps(request).encode()), "request.json"),
        field: (io.BytesIO((STORED / name).read_bytes()), name),
    }
    answer = client.post("/v1/allocation", data=form).json
    assert sorted(answer.get("allocation", ())) == sorted(pairs), answer
