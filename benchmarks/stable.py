"""A residency match over HTTP, against deferred acceptance in plain Python."""

import heapq
import json

import numpy as np

from benchmarks.measuring import Options, Report, fastest_call_apart, megabytes, ms, speedup
from benchmarks.scaling import with_peak

CHOICES = 12


def residency(applicants: int, programs: int) -> bytes:
    """Some programs are popular, and programs partly agree. There are 0.9 places for each."""
    random = np.random.default_rng(applicants)
    popularity = random.lognormal(0, 0.7, programs)
    drawn = random.choice(programs, (applicants, 3 * CHOICES), p=popularity / popularity.sum())
    chosen = np.array([list(dict.fromkeys(row))[:CHOICES] for row in drawn.tolist()])
    scores = random.normal(size=(applicants, 1)) + random.normal(size=chosen.shape)
    ranked = np.lexsort((scores.ravel(), chosen.ravel())) // CHOICES
    lists = np.split(ranked, np.bincount(chosen.ravel(), minlength=programs).cumsum()[:-1])
    places = 1 + random.poisson(0.9 * applicants / programs - 1, programs)

    left = np.array([f"a{n}" for n in range(applicants)], object)
    right = np.array([f"p{n}" for n in range(programs)], object)
    body = {
        "left_preferences": dict(zip(left, right[chosen].tolist(), strict=True)),
        "right_preferences": {p: left[own].tolist() for p, own in zip(right, lists, strict=True)},
        "right_max": dict(zip(right, places.tolist(), strict=True)),
    }
    return json.dumps(body, separators=(",", ":")).encode()


def plain_deferred_acceptance(body: bytes) -> str:
    """From the same bytes to the matching as JSON. It validates and checks nothing."""
    request = json.loads(body)
    places = request["right_max"]
    ranks = {
        program: {applicant: rank for rank, applicant in enumerate(listed)}
        for program, listed in request["right_preferences"].items()
    }
    untried = {applicant: iter(own) for applicant, own in request["left_preferences"].items()}
    held = {program: [] for program in ranks}
    free = list(untried)
    while free:
        applicant = free.pop()
        for program in untried[applicant]:
            rank = ranks[program].get(applicant)
            if rank is None:
                continue
            heap = held[program]
            if len(heap) < places[program]:
                heapq.heappush(heap, (-rank, applicant))
                break
            if heap and rank < -heap[0][0]:
                free.append(heapq.heapreplace(heap, (-rank, applicant))[1])
                break
    return json.dumps([(applicant, p) for p, heap in held.items() for _, applicant in heap])


def stable(options: Options) -> Report:
    report = Report(
        ["Applicants", "Programs", "Body, MB", "Request, ms", "Memory, MB", "Python, ms", "Speedup"]
    )

    def run(applicants: int, programs: int) -> tuple[float, float, float]:
        body = residency(applicants, programs)
        ours, growth = with_peak("stable-matching", body, options.repeats, max_body_bytes=256 << 20)
        plain, pairs = fastest_call_apart(lambda: plain_deferred_acceptance(body), 2, 300)
        if dict(json.loads(pairs)) != dict(ours.answer["matching"]):
            raise RuntimeError("The two matchings differ.")
        sizes = f"{applicants:,}", f"{programs:,}", megabytes(len(body))
        report.add(
            *sizes, ms(ours.whole), megabytes(growth), ms(plain), speedup(plain / ours.whole)
        )
        return ours.whole, growth, plain

    seconds, memory, plain_seconds = run(50_000, 6_000)
    large_seconds, large_memory, large_plain_seconds = run(500_000, 60_000)
    report.publish("Speedup for 50,000 applicants", plain_seconds / seconds, at_least=3)
    report.judge("At ten times the size, time grows by", large_seconds / seconds, at_most=13)
    report.judge("Plain Python's time grows by", large_plain_seconds / plain_seconds)
    report.judge("At ten times the size, memory grows by", large_memory / memory, at_most=13)
    return report
