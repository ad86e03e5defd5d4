import os
import subprocess
import sys

import pytest

from tests.support.project import ROOT


@pytest.fixture(scope="session")
def plain_environment():
    """As a user has it: without the tests' settings for Numba."""
    return {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("NUMBA_", "PYTHONPATH"))
    }


@pytest.fixture(scope="session")
def install(tmp_path_factory):
    """Install into a new environment outside the checkout, and give its folder of commands."""

    def into_new_environment(requirement):
        folder = tmp_path_factory.mktemp("installed")
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        pip = [
            folder / "bin" / "pip",
            "install",
            "--quiet",
            "--constraint",
            ROOT / "constraints.txt",
        ]
        subprocess.run([*pip, requirement], check=True, cwd=folder)
        return folder / "bin"

    return into_new_environment


@pytest.fixture(scope="session")
def from_wheel(install, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT], check=True)
    return install(*folder.glob("*.whl"))
