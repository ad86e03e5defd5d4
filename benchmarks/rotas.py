"""Rotas and electives: our whole request, against a plain integer program in HiGHS and CP-SAT.

Our time runs from the body's bytes to the reply's, with the proof and its check. A peer gets its
model ready-made, and proves nothing.
"""

import json
import statistics
import time
from collections.abc import Callable
from typing import Any

from benchmarks.measuring import Options, Report, ms, speedup
from benchmarks.plain_model import PlainModel, with_cp_sat, with_highs
from benchmarks.rota_instances import GENERATED, HARDER
from hallmatch.allocations.route import ALLOCATION
from hallmatch.core.document import read_body
from hallmatch.core.limits import Limits
from hallmatch.core.result import encode
from hallmatch.warm_up import warm_up

_FIRST_SEED = 101
"""The solver was tuned on seeds below this."""
_CP_SAT_SECONDS, _HARDER_SECONDS = 5, 30


def _timed(call: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    found = call()
    return time.perf_counter() - started, found


def _ours(request: dict, limit: float) -> tuple[float, dict]:
    body, limits = json.dumps(request).encode(), Limits(time_limit=limit)
    seconds, reply = _timed(lambda: encode(ALLOCATION.run(read_body(body), limits)))
    return seconds, json.loads(reply)


def _theirs(call: Callable[[], list[int] | None], answer: dict) -> float | None:
    """Seconds, or None if its time ran out."""
    seconds, optima = _timed(call)
    values = [entry["value"] for entry in answer["proof"]]
    if answer["optimal"] and optima not in (None, values):
        raise RuntimeError(f"A peer says {optima}, and we say {values}.")
    return None if optima is None else seconds


def _shown(seconds: list[float | None], limit: float) -> str:
    median = statistics.median(limit if each is None else each for each in seconds)
    return f"over {ms(limit)}" if median >= limit else ms(median)


def _not_proved(answer: dict) -> str:
    entry = next(entry for entry in answer["proof"] if entry["bound"] < entry["value"])
    return f"No: {entry['goal']} {entry['value']:,}, bound {entry['bound']:,}"


def _add_row(
    report: Report, name: str, requests: list[dict], limit: float, cp_sat_limit: float
) -> tuple[list[float], list[bool]]:
    """Returns for each request the speed-up, and whether its answer is proved."""
    ours, answers = zip(*(_ours(request, limit) for request in requests), strict=True)
    models = list(map(PlainModel, requests))
    highs = [_theirs(with_highs(m, limit), a) for m, a in zip(models, answers, strict=True)]
    cp_sat = _theirs(with_cp_sat(models[0], cp_sat_limit), answers[0])
    ratios = [(theirs or limit) / own for theirs, own in zip(highs, ours, strict=True)]
    proved = [answer["optimal"] for answer in answers]
    gain = "over " * (None in highs) + speedup(statistics.geometric_mean(ratios))
    report.add(
        name,
        f"{answers[0]['stats']['edges']:,}",
        _shown(highs, limit),
        _shown([cp_sat], cp_sat_limit),
        ms(statistics.median(ours)),
        gain if any(proved) else "",
        f"{sum(proved)} of {len(proved)}" if any(proved) else _not_proved(answers[0]),
    )
    return ratios, proved


def rotas(options: Options) -> Report:
    warm_up()
    report = Report(["Instance, ms", "Edges", "HiGHS", "CP-SAT", "Hallmatch", "Speed-up", "Proved"])
    gains, proved, seeds = [], [], range(_FIRST_SEED, _FIRST_SEED + options.repeats)
    for name, make in GENERATED.items():
        requests = list(map(make, seeds))
        ratios, flags = _add_row(report, name, requests, Limits().time_limit, _CP_SAT_SECONDS)
        gains += ratios
        proved += flags
    for name, make in HARDER.items():
        _add_row(report, name, [make(_FIRST_SEED)], _HARDER_SECONDS, _HARDER_SECONDS)
    report.publish("Speed-up, geometric mean", statistics.geometric_mean(gains), at_least=1)
    report.publish("Speed-up, worst single instance", min(gains))
    report.publish("Share that is proved optimal", statistics.mean(proved), at_least=1)
    return report
