"""Record what the hallmatch on Python's path answers.

PYTHONPATH=RELEASE/service python -m tests.compatibility.record tests/compatibility/COMMIT

What an earlier release's folder holds is left out.
"""

import contextlib
import inspect
import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import hallmatch
from benchmarks.service import Service
from tests.compatibility import allocation_probes, asking, file_probes, probes

_COMMANDS = """serve solve maximum-matching decomposition weighted-matching allocation game
    hypergraph-matching hypergraph-game verify batch"""


def recorded(name):
    """The rows of every release. Those that are objects say which `release` they are of."""
    return [
        {**row, "release": file.parent.name} if isinstance(row, dict) else row
        for file in sorted(Path(__file__).parent.glob(f"*/{name}.jsonl"))
        for row in map(json.loads, file.read_text().splitlines())
    ]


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
    def post(*request):
        return service.post(*request).json()

    for route, body in itertools.chain(probes.requests(post), allocation_probes.requests(post)):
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


def _send(service, upload, files):
    path, body, headers = asking.as_http(upload, files)
    return service.post(path, body, headers=headers)


def _uploads(service, files, uploads):
    """After a question come the replies to each of its candidates."""
    for upload in uploads:
        reply = _send(service, upload, files)
        yield {
            **upload,
            "status": reply.status_code,
            "reply_type": reply.headers["Content-Type"],
            "reply": reply.content.decode(),
        }
        if (doubt := reply.json().get("doubt")) and doubt["option"] not in upload["options"]:
            values = [str(candidate["value"]) for candidate in doubt["candidates"]]
            if doubt["option"] == "values":
                values = [json.dumps({word: rank for rank, word in enumerate(values, 1)})]
            options = ({**upload["options"], doubt["option"]: value} for value in values)
            yield from _uploads(service, files, ({**upload, "options": o} for o in options))


def _tables(service, files):
    for upload in file_probes.TABLES:
        answer = _send(service, upload, files).json()
        pairs = answer.get("allocation") or [[*row[:2], 1] for row in answer["matching"] or ()]
        for accept in file_probes.CSV, file_probes.XLSX:
            reply = _send(service, {**upload, "accept": accept}, files)
            yield {
                **upload,
                "accept": accept,
                "headers": asking.table_headers(reply.headers),
                "table": asking.written(reply.content),
                "pairs": pairs,
            }


def _run(arguments, folder=None):
    command = [sys.executable, "-m", "hallmatch", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True)


@contextlib.contextmanager
def _folder_of(files):
    with tempfile.TemporaryDirectory() as folder:
        asking.write_files(Path(folder), files)
        yield Path(folder)


def _file_runs(files):
    for arguments in map(str.split, file_probes.COMMANDS):
        with _folder_of(files) as folder:
            run = _run(arguments, folder)
            yield {
                "arguments": arguments,
                "status": run.returncode,
                "output": asking.written(run.stdout),
                "saved": asking.saved_output(folder),
                "error": run.stderr.decode(),
            }


def _flags():
    for command in _COMMANDS.split():
        yield [command, asking.flags_in(_run([command, "--help"]).stdout.decode())]


def _calls(files):
    with _folder_of(files) as folder, contextlib.chdir(folder):
        return [{"call": call, "outcome": asking.outcome_of(call)} for call in file_probes.CALLS]


def _question(row):
    """What was asked. The damaged answers to one request count as one question."""
    if not isinstance(row, dict):
        return json.dumps(row)
    if row.get("route") == "verify" and "body" in row:
        return json.dumps({**json.loads(row["body"]), "answer": None})
    asked = "route", "body", "graph", "options", "accept", "arguments", "input", "call"
    return json.dumps([*map(row.get, asked), "graph" in row and row["type"]])


def record(target):
    target.mkdir()  # A release is recorded once.
    files = file_probes.files()
    with Service() as service, tempfile.TemporaryDirectory() as folder:
        for name, rows in {
            "replies": _replies(service),
            "commands": _runs(folder),
            "library": library_interface().items(),
            "uploads": _uploads(service, files, file_probes.UPLOADS),
            "tables": _tables(service, files),
            "file-commands": _file_runs(files),
            "flags": _flags(),
            "calls": _calls(files),
        }.items():
            held = set(map(_question, recorded(name)))
            _write(target / f"{name}.jsonl", [row for row in rows if _question(row) not in held])
    _write(target / "files.jsonl", [{"name": n, **asking.packed(d)} for n, d in files.items()])


def _write(path, rows):
    if rows:
        path.write_text("".join(f"{json.dumps(row)}\n" for row in rows))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
