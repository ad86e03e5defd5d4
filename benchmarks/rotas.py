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
from benchmarks.rota_instances import GENERATED, TENFOLD
from hallmatch.common.limits import Limits
from hallmatch.problems.allocation.route import ALLOCATION
from hallmatch.problems.warm_up import warm_up
from hallmatch.reading.json.document import read_body
from hallmatch.results.long_lists import encode

_FIRST_SEED = 101
"""The solver was tuned on seeds below this."""
_CP_SAT_SECONDS = 5


def _timed(call: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    found = call()
    return time.perf_counter() - started, found


def _ours(request: dict) -> tuple[float, dict]:
    body = json.dumps(request).encode()
    seconds, reply = _timed(lambda: encode(ALLOCATION.run(read_body(body), Limits())))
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


def rotas(options: Options) -> Report:
    warm_up()
    report = Report(["Instance, ms", "Edges", "HiGHS", "CP-SAT", "Hallmatch", "Speed-up", "Proved"])
    gains, proved, limit = [], [], Limits().time_limit
    for name, make in (GENERATED | TENFOLD).items():
        ours, highs, cp_sat, answers = [], [], [], []
        for seed in range(_FIRST_SEED, _FIRST_SEED + (options.repeats if name in GENERATED else 1)):
            seconds, answer = _ours(request := make(seed))
            ours.append(seconds)
            answers.append(answer)
            highs.append(_theirs(with_highs(model := PlainModel(request), limit), answer))
            if seed == _FIRST_SEED:
                cp_sat.append(_theirs(with_cp_sat(model, _CP_SAT_SECONDS), answer))
        ratios = [(theirs or limit) / own for theirs, own in zip(highs, ours, strict=True)]
        optimal = [answer["optimal"] for answer in answers]
        report.add(
            name,
            f"{answers[0]['stats']['edges']:,}",
            _shown(highs, limit),
            _shown(cp_sat, _CP_SAT_SECONDS),
            ms(statistics.median(ours)),
            "over " * (None in highs) + speedup(statistics.geometric_mean(ratios)),
            f"{sum(optimal)} of {len(optimal)}",
        )
        if name in GENERATED:
            gains += ratios
            proved += optimal
    report.judge("Speed-up, geometric mean", statistics.geometric_mean(gains), at_least=1)
    report.judge("Speed-up, worst single instance", min(gains))
    report.judge("Share that is proved optimal", statistics.mean(proved), at_least=1)
    return report
