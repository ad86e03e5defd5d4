"""Large requests over HTTP, against json.loads on the same body."""

import json
from collections import defaultdict

import numpy as np

from benchmarks import families
from benchmarks.measuring import Options, Report, json_loads_seconds, measure, megabytes, ms
from benchmarks.service import Service, memory


def _with_peak(route: str, body: bytes, repeats: int, **settings: object):
    """Also how far a fresh worker's peak memory rises during its first such request."""
    with Service(**settings) as service:
        (worker,) = service.workers()
        before = memory(worker)
        measure(service, route, body, 1)
        growth = memory(worker, "VmHWM") - before
        return measure(service, route, body, repeats), growth


def whole_request(options: Options) -> Report:
    report = Report(
        [
            "Family",
            "Labels",
            "Edges",
            "Body, MB",
            "`json.loads`, ms",
            "Request, ms",
            "Ratio",
            "Memory ÷ body",
        ]
    )
    every, million, growths = [], defaultdict(list), []
    for name in families.UNWEIGHTED:
        instance = families.unweighted(name)
        for labels in "strings", "integers":
            body = instance.body(strings=labels == "strings")
            ours, growth = _with_peak("solve", body, options.repeats)
            loads = json_loads_seconds(body, options.repeats)
            every.append(ours.whole / loads)
            if len(instance.left) > 990_000:
                million[labels].append(every[-1])
                growths.append(growth / len(body))
            sizes = f"{len(instance.left):,}", megabytes(len(body))
            report.add(
                name,
                labels,
                *sizes,
                ms(loads),
                ms(ours.whole),
                f"{every[-1]:.2f}",
                f"{growth / len(body):.1f}",
            )
    for labels, ratios in million.items():
        report.judge(f"Worst ratio at a million edges, {labels}", max(ratios), at_most=1)
    report.judge("Worst ratio of all", max(every), at_most=5)
    report.judge("Worst memory growth ÷ body at a million edges", max(growths), at_most=6)
    return report


def other_forms(options: Options) -> Report:
    instance = families.weighted("sparse random")
    edges = instance.edges(strings=True)
    lists, objects = defaultdict(list), defaultdict(dict)
    for left, right, weight in edges:
        lists[left].append(right)
        objects[left][right] = weight
    listed = {"left": sorted(lists), "right": sorted({edge[1] for edge in edges})}
    fractions = [[left, right, weight / 7] for left, right, weight in edges]
    matrix = np.random.default_rng(1).integers(10**6, size=(1000, 1000)).tolist()
    bodies = {
        "`edges`, with `left` and `right`": {**listed, "edges": [edge[:2] for edge in edges]},
        "`adjacency`": {"adjacency": lists},
        "`edges` with integer weights": {"edges": edges, "objective": "min"},
        "`edges` with fractions": {"edges": fractions, "objective": "min"},
        "`adjacency` with weights": {"adjacency": objects, "objective": "min"},
        "`matrix` of weights": {"matrix": matrix, "objective": "min"},
    }
    report = Report(
        [
            "A million edges as",
            "Body, MB",
            "`json.loads`, ms",
            "`parse`, ms",
            "Ratio",
            "Request, ms",
            "Memory, MB",
        ]
    )
    ratios = []
    for name, request in bodies.items():
        body = json.dumps(request).encode()
        route = "weighted-matching" if "objective" in request else "solve"
        ours, growth = _with_peak(route, body, options.repeats)
        parse, loads = ours.stages["parse"], json_loads_seconds(body, options.repeats)
        ratios.append(parse / loads)
        report.add(
            name,
            megabytes(len(body)),
            ms(loads),
            ms(parse),
            f"{ratios[-1]:.2f}",
            ms(ours.whole),
            megabytes(growth),
        )
    report.judge("Worst ratio", max(ratios), at_most=2)
    return report


def scaling(options: Options) -> Report:
    report = Report(
        ["Edges", "Body, MB", "Request, ms", "ns per edge", "Memory, MB", "Bytes per edge"]
    )

    def per_edge(name: str, body: bytes, count: int) -> tuple[float, float]:
        ours, growth = _with_peak("solve", body, options.repeats, max_body_bytes=256 << 20)
        time_cells = ms(ours.whole), f"{1e9 * ours.whole / count:,.0f}"
        report.add(
            name, megabytes(len(body)), *time_cells, megabytes(growth), f"{growth / count:.0f}"
        )
        return ours.whole / count, growth / count

    small, large = (families.unweighted("planted, degree 10", n) for n in (200_000, 2_000_000))
    before = per_edge("1 million", small.body(), len(small.left))
    after = per_edge("10 million", large.body(), len(large.left))
    for index, what in enumerate(["Time", "Memory"]):
        report.judge(f"{what} per edge grows by", after[index] / before[index], at_most=2)
    return report
