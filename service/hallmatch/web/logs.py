"""Logs: one JSON object to a line, never with a graph's content or a key."""

import logging
import sys
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import msgspec

REQUEST_ID, ROUTE, ERROR_CODE, FAILURE, WAITED = (
    f"hallmatch.{name}" for name in ("request_id", "route", "error_code", "failure", "waited")
)
"""Keys of the WSGI environment, where a request leaves notes for its log line."""


def log_line(level: str, **fields: Any) -> None:
    """Write to standard output in one piece, so that lines of different workers do not mix."""
    line = msgspec.json.encode({"time": datetime.now(UTC), "level": level, **fields})
    with suppress(OSError):  # A full disk or a closed pipe is no reason to fail a request.
        sys.stdout.buffer.write(line + b"\n")
        sys.stdout.buffer.flush()


def log_exception(exception: BaseException, environ: dict[str, Any]) -> None:
    environ[FAILURE] = _describe(exception)


def _describe(exception: BaseException) -> dict[str, Any]:
    """An exception's type and stack, without its message, which may hold a caller's label."""
    frames = traceback.extract_tb(exception.__traceback__)[-20:]
    return {
        "type": type(exception).__name__,
        "frames": [f"{Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in frames],
    }


class JsonFormatter(logging.Formatter):
    """Formats gunicorn's own messages, which go to standard error, as JSON lines."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.now(UTC),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
        }
        if record.exc_info and record.exc_info[1]:
            line["exception"] = _describe(record.exc_info[1])
        return msgspec.json.encode(line).decode()
