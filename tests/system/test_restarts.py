"""Nothing that a killed process leaves may pile up."""

import fcntl
import os
import signal
import subprocess
import sys

from benchmarks.service import Service
from tests.support.raw_http import eventually

# The real server and the real copy of a read-only cache, without the wait for loading kernels.
SERVER = """
import os, flask
from hallmatch.core.kernels.cache import _move_cache_to_temp_folder
from hallmatch.settings import read_settings
from hallmatch.web.observer import Observer
from hallmatch.web.server import Server

def make_app(settings, log):
    _move_cache_to_temp_folder()
    app = flask.Flask("ready")
    app.add_url_rule("/readyz", "ready", lambda: "ready")
    Observer(app)
    return app

Server(read_settings(os.environ), make_app).run()
"""
HOLDER = "from hallmatch.core.scratch import *; print(scratch_folder('test'), flush=True); input()"


def contents(folder):
    return sorted(path.stat().st_size if path.is_file() else 0 for path in folder.rglob("*"))


def is_unlocked(folder):
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    finally:
        os.close(descriptor)
    return True


def test_ten_kills_leave_no_more_than_one(tmp_path):
    temp, kernels = tmp_path / "temp", tmp_path / "cache" / "kernels"
    temp.mkdir()
    kernels.mkdir(parents=True)
    (kernels / "kernel.nbc").write_bytes(bytes(12345))
    environment = os.environ | {"TMPDIR": str(temp), "NUMBA_CACHE_DIR": str(kernels.parent)}
    left = []
    for _ in range(10):
        with Service([sys.executable, "-c", SERVER], environment) as service:
            os.killpg(service.process.pid, signal.SIGKILL)
            service.process.wait()
        eventually(lambda: all(map(is_unlocked, temp.iterdir())))  # The worker has died too.
        left.append(contents(temp))
    assert 12345 in left[0]
    assert left == [left[0]] * 10
    with Service([sys.executable, "-c", SERVER], environment):
        pass
    assert contents(temp) == []


def test_the_folder_of_a_living_process_stays(tmp_path):
    options = {"env": os.environ | {"TMPDIR": str(tmp_path)}, "stdout": subprocess.PIPE}
    command = [sys.executable, "-c", HOLDER]
    with subprocess.Popen(command, stdin=subprocess.PIPE, **options) as holder:
        held = holder.stdout.readline().decode().strip()
        subprocess.run(command, input=b"\n", check=True, **options)
        assert list(map(str, tmp_path.iterdir())) == [held]
        holder.communicate(b"\n")
    assert contents(tmp_path) == []
