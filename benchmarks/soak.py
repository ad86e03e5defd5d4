"""A long run of good and bad requests, watching for server errors and for growing memory."""

import gzip
import http.client
import json
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from benchmarks import families
from benchmarks.measuring import Options, Report, megabytes
from benchmarks.service import Service, memory
from hallmatch.routes import EXAMPLES

_CLIENTS = 4
_WARM_UP, _ROUNDS, _ROUND = 5_000, 5, 10_000
_SCRAPS = [
    b"",
    b"null",
    b"[",
    b"}",
    b",",
    b'"',
    b"-1",
    b"1e999",
    b"0.5",
    b"true",
    b"\xff",
    b"[[]]",
    b"NaN",
]


def soak(_: Options) -> Report:
    report = Report(["Requests", "2xx", "4xx", "5xx", "Worker memory, MB"])
    bodies = [
        (route, json.dumps(body).encode())
        for route in EXAMPLES
        for body in EXAMPLES[route].values()
    ]
    larger = [
        (route, families.unweighted(name, 2000).body(strings=True))
        for name in families.UNWEIGHTED
        for route in ("solve", "decomposition")
    ] + [
        ("weighted-matching", families.weighted(name, 100).body(objective="min"))
        for name in families.WEIGHTED
    ]

    statuses, sizes = Counter(), []
    with Service() as service, ThreadPoolExecutor(_CLIENTS) as pool:
        (worker,) = service.workers()
        for number, count in enumerate([_WARM_UP] + [_ROUND] * _ROUNDS):
            seeds = [f"{number} {client}" for client in range(_CLIENTS)]
            runs = [
                pool.submit(_client, service.port, bodies, larger, count // _CLIENTS, seed)
                for seed in seeds
            ]
            statuses += sum((run.result() for run in runs), Counter())
            sizes.append(memory(worker))
            counts = (f"{statuses[kind]:,}" for kind in (2, 4, 5))
            report.add(f"{statuses.total():,}", *counts, megabytes(sizes[-1]))
    report.judge("Server errors", statuses[5], at_most=0)
    report.judge("Most growth after warm-up, %", 100 * (max(sizes) / sizes[0] - 1), at_most=10)
    return report


def _client(port: int, bodies: list, larger: list, count: int, seed: str) -> Counter:
    chance, statuses = random.Random(seed), Counter()
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
    for _ in range(count):
        route, body = chance.choice(larger if chance.random() < 0.02 else bodies)
        headers = {}
        if chance.random() < 0.5:
            cut = chance.randrange(len(body))
            body = body[:cut] + chance.choice(_SCRAPS) + body[cut + chance.randrange(6) :]
        if chance.random() < 0.1:
            body, headers = gzip.compress(body, 1), {"Content-Encoding": "gzip"}
        if chance.random() < 0.02:
            route = f"no-such-route-{chance.random()}"
        connection.request("POST", f"/v1/{route}", body, headers)
        reply = connection.getresponse()
        reply.read()
        statuses[reply.status // 100] += 1
    connection.close()
    return statuses
