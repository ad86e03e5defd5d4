"""Ordinary use of the library passes a user's mypy, and mistakes do not."""

import subprocess

from tests.support.project import ROOT, tool

PROGRAM = """
from pathlib import Path

import numpy as np

import hallmatch

staff = {"ann": ["mon", "tue"], "bo": ["mon"]}
solved = hallmatch.solve(staff)
if solved.status == "matched":
    shifts: dict[str, str] = dict(solved.matching)
    for person, shift in solved.matching:
        print(person.upper(), staff[person].index(shift))
else:
    print(", ".join(solved.hall_certificate.left))
if solved.matching is not None:
    print(len(solved.matching))

costs = np.array([[4.0, 1.0], [2.0, 5.0]])
best = hallmatch.weighted_matching(costs, objective="min")
total: float = best.total + sum(costs[row, column] + w for row, column, w in best.matching)
rows, columns = best.to_indices()
print(costs[rows, columns].sum(), best.to_frame().head(), sorted(best.unmatched.left))

graph = hallmatch.read(Path("rota.xlsx"), sheet="March", values={"Prefer": 1, "No": None})
plan = hallmatch.allocation(graph, left_max={"ann": 2}, right_min=3, goals=["most", "even-left"])
names: list[str] = [name for name, _, amount in plan.allocation if amount > 0]
print(plan.read_as.layout, hallmatch.verify("allocation", graph, plan, right_min=3).verified)
print(hallmatch.maximum_matching([(("a", 1), frozenset("b"))]).size + 1)
print(hallmatch.solve([{"who": "a", "day": "b"}], left_column="who", right_column="day"))

best.totl  # wrong
best.total.upper()  # wrong
hallmatch.weighted_matching(costs, objective="least")  # wrong
hallmatch.read("a.csv", layout="tall")  # wrong
"""


def test_mypy_finds_the_mistakes_and_nothing_else(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    report = subprocess.run(
        [tool("mypy"), "--strict", "--follow-imports=silent", "program.py"],
        cwd=tmp_path,
        env={"MYPYPATH": str(ROOT / "service")},
        capture_output=True,
        text=True,
    ).stdout
    found = [int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line]
    wrong = [n for n, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")]
    assert sorted(set(found)) == wrong, report
