"""Observability: a request id, a log line and Prometheus metrics for every request."""

import os
import random
import re
import time
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from hallmatch.core.errors import HallmatchError, VerificationError
from hallmatch.web.errors import OverloadedError
from hallmatch.web.logs import ERROR_CODE, FAILURE, REQUEST_ID, ROUTE, WAITED, log_line

_USABLE_ID = re.compile(r"[!-~]{1,128}")
_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)
_BUGS = HallmatchError, VerificationError


class Observer:
    """WSGI middleware. Metric labels come from our routes and codes, never from a caller."""

    def __init__(self, application: WSGIApplication, solving_routes: Iterable[str]) -> None:
        self._application = application
        self._solving_routes = list(solving_routes)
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
            "Time that requests have waited for a place to solve in, or for memory.",
            ["route"],
            registry=self._registry,
        )
        self._waited: Callable[..., Counter] = cache(waited.labels)
        self._requests: Callable[..., Counter] = cache(requests.labels)
        self._seconds: Callable[..., Histogram] = cache(seconds.labels)

    def metrics(self) -> bytes:
        """The metrics in Prometheus's text format, summed over all workers under gunicorn."""
        self._start_at_zero()
        if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            return generate_latest(self._registry)
        registry = CollectorRegistry()
        MultiProcessCollector(registry)
        return generate_latest(registry)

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

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started = time.perf_counter()
        request_id = environ.get("HTTP_X_REQUEST_ID", "")
        if not _USABLE_ID.fullmatch(request_id):
            request_id = f"{random.getrandbits(128):032x}"
        environ[REQUEST_ID] = request_id

        def observe(status: str, headers: list[tuple[str, str]], *exc_info: Any) -> Any:
            self._record(environ, int(status[:3]), time.perf_counter() - started)
            headers += [("X-Request-ID", request_id), ("X-Content-Type-Options", "nosniff")]
            return start_response(status, headers, *exc_info)

        return self._application(environ, observe)

    def _record(self, environ: WSGIEnvironment, status: int, seconds: float) -> None:
        route, code = environ.get(ROUTE, "unknown"), environ.get(ERROR_CODE)
        self._requests(route, status, code or "").inc()
        self._seconds(route).observe(seconds)
        if waited := environ.get(WAITED, 0):
            self._waited(route).inc(waited)
        method, length = environ["REQUEST_METHOD"], environ.get("CONTENT_LENGTH")
        log_line(
            _level(status, code),
            request_id=environ[REQUEST_ID],
            method=method if method in _METHODS else "other",
            route=route,
            status=status,
            code=code,
            duration_ms=round(seconds * 1000, 3),
            waited_ms=round(waited * 1000, 3),
            content_length=int(length) if length and length.isdecimal() else None,
            pid=os.getpid(),
            **({"exception": environ[FAILURE]} if FAILURE in environ else {}),
        )


def _level(status: int, code: str | None) -> str:
    if code == OverloadedError.code:
        return "warning"
    return "error" if code and not 400 <= status < 500 else "info"
