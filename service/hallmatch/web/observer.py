"""A request id, a log line and Prometheus metrics for every request.

Others leave notes for these in Flask's `g`: `error_code`, `exception` and `waited`. Neither the
log nor a metric's label holds anything that a caller wrote, except for the id.
"""

import os
import random
import re
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache

import msgspec
from flask import Flask, Response, g, request
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from hallmatch.core.errors import HallmatchError, VerificationError
from hallmatch.web.errors import OverloadedError

_USABLE_ID = re.compile(r"[!-~]{1,128}")
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_BUGS = HallmatchError, VerificationError


class Observer:
    """Adds its hooks and /metrics to an application that has all of its other routes."""

    def __init__(self, app: Flask) -> None:
        rules = [rule.rule for rule in app.url_map.iter_rules()]
        self._solving_routes = [rule for rule in rules if rule.startswith("/v1/")]
        self._registry = CollectorRegistry()
        requests = Counter(
            "hallmatch_requests",
            "Requests answered.",
            ["route", "status", "code"],
            registry=self._registry,
        )
        seconds = Histogram(
            "hallmatch_request_duration_seconds",
            "From the end of a request's headers until its reply is ready.",
            ["route"],
            registry=self._registry,
            buckets=_BUCKETS,
        )
        waited = Counter(
            "hallmatch_waited_seconds",
            "Time that requests have waited for a slot to solve in, or for memory.",
            ["route"],
            registry=self._registry,
        )
        self._waited = cache(waited.labels)
        self._requests = cache(requests.labels)
        self._seconds = cache(seconds.labels)
        app.before_request(self._start)
        app.after_request(self._record)
        app.add_url_rule("/metrics", "metrics", self._metrics)

    def _metrics(self) -> Response:
        """The metrics in Prometheus's text format, summed over all workers under gunicorn."""
        self._start_at_zero()
        registry = self._registry
        if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
            registry = CollectorRegistry()
            MultiProcessCollector(registry)
        return Response(generate_latest(registry), content_type=_METRICS_TYPE)

    def _start_at_zero(self) -> None:
        """Create the series at 0: Prometheus sees no increase in one that first appears as 1.

        Doing this at startup would make gunicorn's master open a worker's metric file.
        """
        for route in self._solving_routes:
            self._waited(route)
            for error in *_BUGS, OverloadedError:
                self._requests(route, error.status, error.code)
        for bug in _BUGS:
            self._requests("/v1/batch", 200, bug.code)
            self._requests("/readyz", bug.status, bug.code)

    def _start(self) -> None:
        g.started = time.perf_counter()

    def _record(self, reply: Response) -> Response:
        seconds = time.perf_counter() - g.started
        route = request.url_rule.rule if request.url_rule else "unknown"
        code, waited = g.get("error_code"), g.get("waited", 0)
        self._requests(route, reply.status_code, code or "").inc()
        self._seconds(route).observe(seconds)
        if waited:
            self._waited(route).inc(waited)

        request_id = request.headers.get("X-Request-ID", "")
        if not _USABLE_ID.fullmatch(request_id):
            request_id = f"{random.getrandbits(128):032x}"
        line = {
            "time": datetime.now(UTC),
            "level": _level(reply.status_code, code),
            "request_id": request_id,
            "method": request.method if request.method in _METHODS else "other",
            "route": route,
            "status": reply.status_code,
            "code": code,
            "duration_ms": round(seconds * 1000, 3),
            "waited_ms": round(waited * 1000, 3),
            "content_length": request.content_length,
            "pid": os.getpid(),
        }
        if "exception" in g:
            line["exception"] = g.exception
        _write(msgspec.json.encode(line))
        reply.headers.add("X-Request-ID", request_id)
        reply.headers.add("X-Content-Type-Options", "nosniff")
        return reply


def _level(status: int, code: str | None) -> str:
    if code == OverloadedError.code:
        return "warning"
    is_callers_fault = 400 <= status < 500
    return "error" if code and not is_callers_fault else "info"


def _write(line: bytes) -> None:
    """Write in one piece, so that the lines of different workers do not mix."""
    with suppress(OSError):  # A full disk or a closed pipe is no reason to fail a request.
        sys.stdout.buffer.write(line + b"\n")
        sys.stdout.buffer.flush()
