"""Record what the hallmatch on Python's path answers.

PYTHONPATH=RELEASE/service python -m tests.compatibility.record tests/compatibility/COMMIT
"""

import inspect
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import hallmatch
from benchmarks.service import Service
from tests.compatibility import probes


def library_interface():
    """For each public name, a function's parameters, or a class's ancestors and attributes."""
    interface = {}
    for name in hallmatch.__all__:
        value = getattr(hallmatch, name)
        if inspect.isclass(value):
            bases = [base.__name__ for base in value.__mro__[1:]]
            attributes = [attribute for attribute in dir(value) if not attribute.startswith("_")]
            interface[name] = {"bases": bases, "attributes": attributes}
        else:
            parameters = inspect.signature(value).parameters.values()
            interface[name] = [[p.name, p.kind.name, repr(p.default)] for p in parameters]
    return interface


def _replies(service):
    for route, body in probes.requests(lambda *request: service.post(*request).json()):
        text = body if isinstance(body, str) else json.dumps(body, separators=(",", ":"))
        reply = service.post(route, text.encode())
        yield {
            "route": route,
            "body": text,
            "status": reply.status_code,
            "type": reply.headers["Content-Type"],
            "reply": reply.content.decode(),
        }


def _runs(folder):
    Path(folder, "shifts.json").write_text(json.dumps(probes.SHIFTS))
    for arguments, body in probes.COMMANDS:
        command, text = [sys.executable, "-m", "hallmatch", *arguments], json.dumps(body)
        run = subprocess.run(command, input=text, cwd=folder, capture_output=True, text=True)
        yield {
            "arguments": arguments,
            "input": text,
            "status": run.returncode,
            "output": run.stdout,
            "error": run.stderr,
        }


def record(target):
    target.mkdir(exist_ok=True)
    with Service() as service, tempfile.TemporaryDirectory() as folder:
        for name, rows in {
            "replies": _replies(service),
            "commands": _runs(folder),
            "library": library_interface().items(),
        }.items():
            (target / f"{name}.jsonl").write_text("".join(f"{json.dumps(row)}\n" for row in rows))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
