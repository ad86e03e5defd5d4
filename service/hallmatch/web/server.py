"""`hallmatch serve`: configures gunicorn and runs the application in it."""

import ctypes
import gc
import itertools
import logging
import math
import os
import resource
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime

import msgspec
from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from gunicorn.config import Config
from gunicorn.glogging import Logger
from prometheus_client import values

from hallmatch.core.scratch import scratch_folder
from hallmatch.settings import SettingError, Settings
from hallmatch.warm_up import warm_up
from hallmatch.web.app import create_app
from hallmatch.web.errors import describe_exception
from hallmatch.web.worker import Worker

_M_ARENA_MAX = -8
_READING_AND_REPLYING_SECONDS = 10


def serve(settings: Settings) -> None:
    _check_address(settings)
    Server(settings, _warm_app).run()


def _warm_app(settings: Settings, log: logging.Logger) -> Flask:
    log.info("Loading the solvers. The very first start compiles them, which takes about a minute.")
    warm_up()
    log.info("API keys are %s.", "required" if settings.api_keys else "not required")
    return create_app(settings)


class _JsonFormatter(logging.Formatter):
    """Formats gunicorn's own messages, which go to standard error, as JSON lines."""

    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            "time": datetime.now(UTC),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
        }
        if record.exc_info and record.exc_info[1]:
            line["exception"] = describe_exception(record.exc_info[1])
        return msgspec.json.encode(line).decode()


class _JsonLogger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Config) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(_JsonFormatter())
        logging.getLogger("hallmatch").handlers = self.error_log.handlers


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(
        self, settings: Settings, make_app: Callable[[Settings, logging.Logger], Flask]
    ) -> None:
        self.settings = settings
        self._make_app = make_app
        self._metrics_folder = scratch_folder("metrics")
        self._slot = 0
        super().__init__()

    def load_config(self) -> None:
        settings = self.settings
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        waits = settings.client_timeout + settings.queue_timeout
        longest_request = waits + settings.limits.time_limit + _READING_AND_REPLYING_SECONDS
        options = {
            "bind": f"{host}:{settings.port}",
            "workers": settings.workers,
            "worker_class": Worker,
            # Threads start on demand. A stalled client ties one up, so there must be plenty.
            "threads": 1024,
            "worker_connections": 4096,
            # Longer than proxies keep idle connections, so that they are the ones to close.
            "keepalive": 75,
            # Limits the worker's heartbeat, which decoding the largest body can delay.
            "timeout": 120,
            "graceful_timeout": math.ceil(longest_request),
            "preload_app": True,  # Compile once, before the workers fork.
            "sendfile": False,  # It would bypass ClientSocket's time-outs.
            "logger_class": _JsonLogger,
            "pre_fork": self._assign_slot,
            "control_socket_disable": True,  # It needs a writable home folder.
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(self._metrics_folder)
        values.ValueClass = values.MultiProcessValue(lambda: self._slot)
        app = self._make_app(self.settings, logging.getLogger("gunicorn.error"))
        _tune_process()
        return app

    def _assign_slot(self, arbiter: Arbiter, worker: Worker) -> None:
        """Give a new worker the lowest free metrics slot. Files named by pid would pile up."""
        taken = {other.slot for other in arbiter.WORKERS.values()}
        worker.slot = self._slot = next(slot for slot in itertools.count() if slot not in taken)


def _tune_process() -> None:
    # Unless frozen, Numba's objects are walked by each collection, which defeats copy-on-write.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # An answer is many small tuples, and none of them is garbage.
    # A probe gives up the GIL at each system call, and then waits this long for each busy thread.
    sys.setswitchinterval(0.001)
    # Use one malloc arena: per-thread arenas would each keep the memory of their largest request.
    with suppress(AttributeError):
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    with suppress(ValueError, OSError):
        _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))


def _check_address(settings: Settings) -> None:
    """Fail at once if the address cannot be bound, not after compiling and five silent retries."""
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        socket.create_server((settings.host, settings.port), family=family).close()
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "Unknown host"
        raise SettingError(
            f"Cannot listen on {settings.host}, port {settings.port}: {reason}. "
            "Change --host or --port (HALLMATCH_HOST, HALLMATCH_PORT)."
        ) from None
