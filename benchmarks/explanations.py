"""What `explain` adds to the library's whole call, beside the call without it."""

import time
from collections import Counter
from typing import Any

import numpy as np

import hallmatch
from benchmarks import allocation_instances, rota_instances
from benchmarks.measuring import Options, Report, ms

_PAIRS = 6
"""Half are in the answer, and half are other edges."""
_MOST_REPEATS = 2


def _instances() -> dict[str, tuple[Any, dict[str, Any]]]:
    papers, students = allocation_instances.papers(), allocation_instances.students()
    fractions = papers.weights / 997
    found = {
        "Papers": tuple(papers),
        "Papers, fractions": (fractions, papers.options),
        "Papers, even loads first": (
            papers.weights,
            papers.options | {"goals": ["even-right", "max-weight"]},
        ),
        "Students": tuple(students),
        "Transport": tuple(allocation_instances.transport()),
    }
    for name in (
        "Rota, 40 people, 2 weeks",
        "Rota, 60 people, 3 weeks",
        "Rota in hours, 30 people, 1 week",
        "Electives, 500 pupils",
    ):
        request = rota_instances.GENERATED[name](1)
        found[name] = request.pop("edges"), request
    return found


def _pairs(graph: Any, allocation: list[tuple]) -> list[tuple]:
    random, taken = np.random.default_rng(1), [row[:2] for row in allocation]
    if isinstance(graph, list):
        others = [tuple(graph[n][:2]) for n in random.permutation(len(graph))[:50]]
    else:
        ends = np.transpose(graph.nonzero())
        others = list(map(tuple, ends[random.integers(len(ends), size=50)].tolist()))
    others = [pair for pair in others if pair not in taken][: _PAIRS // 2]
    ours = [taken[n] for n in random.permutation(len(taken))[: _PAIRS // 2]]
    return [pair for both in zip(others, ours, strict=True) for pair in both]


def explanations(options: Options) -> Report:
    columns = "Solve", "One pair adds", f"Each of {_PAIRS} adds", "÷ solve", "Verdicts"
    report, ratios = Report(["Instance, CPU ms", *columns]), []
    for name, (graph, fields) in _instances().items():
        pairs = _pairs(graph, hallmatch.allocation(graph, **fields).allocation)
        if not ratios:  # Load the kernels.
            hallmatch.allocation(graph, explain=pairs, **fields)
        asked = {0: None, 1: pairs[:1], _PAIRS: pairs}
        seconds = dict.fromkeys(asked, np.inf)
        for _ in range(min(options.repeats, _MOST_REPEATS)):
            for count, explain in asked.items():
                started = time.process_time()
                result = hallmatch.allocation(graph, explain=explain, **fields)
                seconds[count] = min(seconds[count], time.process_time() - started)
        verdicts = Counter(each.verdict for each in result.explanations)
        if None in verdicts:
            raise RuntimeError(f"{name}: an explanation was not settled.")
        solve = seconds[0]
        first, each = (max(seconds[count] - solve, 0) / count for count in (1, _PAIRS))
        ratios.append((first / solve, each / solve))
        told = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
        report.add(name, ms(solve), ms(first), ms(each), f"{each / solve:.2f}", told)
    alone, among_several = np.max(ratios, axis=0)
    report.judge(f"Each of {_PAIRS} ÷ the solve, worst instance", among_several, at_most=1)
    report.judge("One pair alone ÷ the solve, worst instance", alone, at_most=1)
    return report
