"""Real gunicorn on a free loopback port, for benchmarks and tests."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

import requests

_START_SECONDS = 300  # Long enough to compile every kernel.


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until_ready(url: str, process: subprocess.Popen) -> bool:
    give_up = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < give_up:
        with suppress(requests.ConnectionError, requests.Timeout):
            if requests.get(f"{url}/readyz", timeout=5).ok:
                return True
        time.sleep(0.05)
    return False


class Service:
    """Keyword arguments are settings: Service(max_edges=10) sets HALLMATCH_MAX_EDGES."""

    def __init__(
        self,
        command: Sequence[str] = (sys.executable, "-m", "hallmatch", "serve"),
        environment: dict[str, str] | None = None,
        cwd: Path | None = None,
        **settings: object,
    ) -> None:
        settings = {"host": "127.0.0.1", "port": free_port(), "workers": 1, **settings}
        self.host, self.port = settings["host"], settings["port"]
        self.url = f"http://{self.host}:{self.port}"
        variables = {f"HALLMATCH_{name.upper()}": str(value) for name, value in settings.items()}
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "log")
        with self._log.open("ab") as log:
            self.process = subprocess.Popen(
                command,
                env={**(os.environ if environment is None else environment), **variables},
                cwd=cwd,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        if not wait_until_ready(self.url, self.process):
            output = self.log()
            self.close()
            raise RuntimeError(f"The service did not start:\n{output}")

    def post(self, route: str, body: object, **options: object) -> requests.Response:
        payload = {"json": body} if isinstance(body, dict) else {"data": body}
        return requests.post(f"{self.url}/v1/{route}", **payload, **{"timeout": 300, **options})

    def get(self, path: str, **options: object) -> requests.Response:
        return requests.get(self.url + path, **{"timeout": 30, **options})

    def log(self) -> str:
        return self._log.read_text()

    def workers(self) -> list[int]:
        """Their process ids. Linux only."""
        return children(self.process.pid)

    def close(self) -> None:
        if self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(20)
            except subprocess.TimeoutExpired:
                os.killpg(self.process.pid, signal.SIGKILL)
                self.process.wait()
        self._folder.cleanup()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def children(pid: int) -> list[int]:
    """The processes that any thread of this one has started. Linux only."""
    found = []
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):  # The thread has ended.
            found += map(int, (thread / "children").read_text().split())
    return found


def memory(pid: int, field: str = "VmRSS") -> int:
    """Resident bytes of a process, or with VmHWM their peak. Linux only."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024


def stage_seconds(headers: Mapping[str, str]) -> dict[str, float]:
    stages = (stage.split(";dur=") for stage in headers["Server-Timing"].split(", "))
    return {name: float(milliseconds) / 1000 for name, milliseconds in stages}
