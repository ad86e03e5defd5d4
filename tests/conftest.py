import gc
import os
import subprocess
import sys
from pathlib import Path

# Before Numba is imported. Its cache does not record bounds checking, so this one is separate.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parent.parent / ".cache" / "checked-kernels")

import hypothesis
import pytest

from benchmarks.service import Service
from hallmatch.core.kernels import compiled
from hallmatch.web.app import create_app

pytest.register_assert_rewrite("tests.support")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


def pytest_configure(config):
    if config.getoption("uncompiled"):
        compiled.seems_cached = lambda _: False
        compiled.UNCOMPILED_SECONDS = compiled.UNCOMPILED_SIZE = float("inf")
        return
    compiled.UNCOMPILED_SECONDS = 0
    if getattr(config.option, "numprocesses", None):  # Or each process would compile everything.
        subprocess.run([sys.executable, "-m", "hallmatch.warm_up"], check=True)


def pytest_collection_finish():
    """As the service does. Otherwise every collection walks all of Numba's objects."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time of day, and both processes must collect the same names."""
    return argname if isinstance(val, bytes) else None


def pytest_addoption(parser):
    parser.addoption("--uncompiled", action="store_true", help="run every kernel as plain Python")
    parser.addoption("--data", type=Path, help="the folder of public instances, for tests/system")


@pytest.fixture(scope="session")
def client():
    return create_app().test_client()


@pytest.fixture(scope="session")
def service():
    with Service() as running:
        yield running
