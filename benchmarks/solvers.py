"""Our `solve` stage, as Server-Timing reports it, against the peers."""

import json
import statistics
import time

import highspy
import numpy as np

from benchmarks import families, peers, public_data
from benchmarks.families import Instance
from benchmarks.measuring import Options, Report, measure, ms, speedup
from benchmarks.service import Service


def _race(rivals: dict[str, peers.Peer], instance: Instance, ours: int, repeats: int):
    """The peers' table cells and their best time. One that gives no answer counts as the cap."""
    timings = {name: peers.time_peer(peer, instance, repeats) for name, peer in rivals.items()}
    for name, timing in timings.items():
        if timing.answer not in (None, ours):
            raise RuntimeError(f"{name} says {timing.answer}, and we say {ours}.")
    cells = [timing.failure or ms(timing.seconds) for timing in timings.values()]
    return cells, min(timing.seconds or peers.CAP_SECONDS for timing in timings.values())


def matching(options: Options) -> Report:
    report = Report(
        [
            "Family",
            *peers.MATCHING,
            "Maximum matching",
            "Speed-up",
            "`auto`",
            "Speed-up",
            "Finished by",
        ]
    )
    maximum_gains, auto_gains = {}, {}
    with Service() as service:
        for name in families.UNWEIGHTED:
            instance = families.unweighted(name)
            body = instance.body()
            maximum = measure(service, "maximum-matching", body, options.repeats)
            auto = measure(service, "solve", body, options.repeats)
            size = maximum.answer["size"]
            if (auto.answer["status"] == "matched") != (size == instance.shape[0]):
                raise RuntimeError("The two routes disagree.")
            cells, fastest = _race(peers.MATCHING, instance, size, options.repeats)
            for ours, gains in (maximum, maximum_gains), (auto, auto_gains):
                gains[name] = fastest / ours.stages["solve"]
                cells += [ms(ours.stages["solve"]), speedup(gains[name])]
            report.add(name, *cells, auto.answer["stats"]["algorithm"])
    mean = statistics.geometric_mean
    report.publish("Maximum matching, geometric mean", mean(maximum_gains.values()), at_least=4)
    report.publish("Maximum matching, worst family", min(maximum_gains.values()), at_least=1)
    report.publish("`auto`, geometric mean", mean(auto_gains.values()), at_least=5)
    report.publish("`auto`, worst family", min(auto_gains.values()))
    report.speedups = {"/v1/maximum-matching": maximum_gains, "/v1/solve": auto_gains}
    return report


def weighted(options: Options) -> Report:
    instances = {name: families.weighted(name) for name in families.WEIGHTED}
    if options.data:
        for name in public_data.answers(options.data)["assignment"]:
            instances[name] = public_data.assignment_instance(options.data, name)
    report = Report(["Instance", *peers.ASSIGNMENT, "Hallmatch", "Speed-up", "Checker"])
    gains = {}
    with Service() as service:
        for name, instance in instances.items():
            repeats = options.repeats * (5 if len(instance.left) < 200_000 else 1)
            ours = measure(service, "weighted-matching", instance.body(objective="min"), repeats)
            cells, fastest = _race(peers.ASSIGNMENT, instance, ours.answer["total"], repeats)
            gains[name] = fastest / ours.stages["solve"]
            report.add(
                name,
                *cells,
                ms(ours.stages["solve"]),
                speedup(gains[name]),
                ms(ours.stages["verify"]),
            )
    report.publish("Geometric mean", statistics.geometric_mean(gains.values()), at_least=1)
    report.speedups = {"/v1/weighted-matching": gains}
    return report


def hypergraph(options: Options) -> Report:
    hyperedges = families.intervals(100_000)
    body = json.dumps({"hyperedges": hyperedges}).encode()
    ours, alone = [], []
    with Service() as service:
        for _ in range(options.repeats):
            ours.append(measure(service, "hypergraph-matching", body, 1))
            seconds, optimum = _highs_alone(hyperedges)
            alone.append(seconds)
            if optimum != len(ours[-1].answer["matching"]):
                raise RuntimeError("HiGHS finds another optimum.")
        plan = families.overbooked_plan()
        request = measure(
            service, "hypergraph-matching", json.dumps(plan).encode(), options.repeats
        )
        program = statistics.median(_highs_alone(plan["hyperedges"])[0] for _ in alone)
        overbooked = program, request.whole
        edges = families.unweighted("deficient", 33_334).edges(strings=True)
        body = json.dumps({"hyperedges": edges}).encode()
        pairs = measure(service, "hypergraph-matching", body, options.repeats)
    whole, highs = statistics.median(run.whole for run in ours), statistics.median(alone)
    report = Report(["Instance", "HiGHS alone, ms", "Whole request, ms"])
    report.add("100,000 intervals", ms(highs), ms(whole))
    report.add("An overbooked plan of 200 jobs", *map(ms, overbooked))
    report.add("A bipartite graph of 100,000 pairs", "", ms(pairs.whole))
    report.judge("Intervals, request ÷ HiGHS", whole / highs, at_most=1.5)
    report.judge("The plan, request ÷ HiGHS", overbooked[1] / overbooked[0], at_most=2)
    return report


def _highs_alone(hyperedges: list[list[int]]) -> tuple[float, int]:
    """Only `run` is timed, on one thread and with otherwise default options."""
    vertices, members = np.unique(np.concatenate(hyperedges), return_inverse=True)
    starts, count = np.cumsum([0, *map(len, hyperedges)])[:-1], len(hyperedges)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.addRows(
        len(vertices), np.full(len(vertices), -np.inf), np.ones(len(vertices)), 0, [], [], []
    )
    bounds = np.zeros(count), np.full(count, np.inf)
    highs.addCols(
        count, np.ones(count), *bounds, len(members), starts, members, np.ones(len(members))
    )
    highs.setMaximize()
    started = time.perf_counter()
    highs.run()
    return time.perf_counter() - started, round(highs.getObjectiveValue())
