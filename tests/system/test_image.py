"""The Dockerfile, built and run with buildah, which needs no container engine and no registry.

A Debian system with Python stands in for the base image, and packages come from a local folder.
"""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import requests

from benchmarks.service import free_port, wait_until_ready
from tests.support.project import ROOT


@pytest.fixture
def buildah(monkeypatch):
    monkeypatch.setenv("BUILDAH_ISOLATION", "chroot")
    monkeypatch.setenv("BUILDAH_FORMAT", "docker")
    # Not under tmp_path, which the image's own user could not enter.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield [
            "buildah",
            "--storage-driver",
            "vfs",
            "--root",
            f"{folder}/root",
            "--runroot",
            f"{folder}/run",
        ]


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def make_base_image(buildah, folder):
    apt = Path("/etc/apt")
    sources = [
        path
        for path in (apt / "sources.list", apt / "sources.list.d/debian.sources")
        if path.exists()
    ]
    packages = "--include=python3,python3-venv,python-is-python3"
    output_of(
        "mmdebstrap",
        "--quiet",
        "--variant=apt",
        packages,
        "bookworm",
        folder / "base.tar",
        sources[-1],
    )
    container = output_of(*buildah, "from", "scratch")
    output_of(*buildah, "add", container, folder / "base.tar", "/")
    output_of(
        *buildah, "config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", container
    )
    output_of(*buildah, "commit", "--rm", container, "localhost/base")


def build_image(buildah, folder):
    wheels, configuration = folder / "wheels", folder / "pip.conf"
    pins = [
        "--constraint",
        ROOT / "constraints.txt",
        "--python-version",
        "3.11",
        "--only-binary",
        ":all:",
    ]
    output_of(
        sys.executable,
        "-m",
        "pip",
        "download",
        "--quiet",
        "--dest",
        wheels,
        *pins,
        ROOT,
        "hatchling",
    )
    configuration.write_text("[global]\nno-index = true\nfind-links = /wheels\n")
    mounts = ["-v", f"{wheels}:/wheels:ro", "-v", f"{configuration}:/etc/pip.conf:ro"]
    base = ["--pull-never", "--build-arg", "BASE_IMAGE=localhost/base"]
    output_of(*buildah, "build", *base, *mounts, "--tag", "localhost/hallmatch", ROOT)


def test_the_image_serves_as_a_plain_user_without_compiling_or_writing(buildah, tmp_path):
    make_base_image(buildah, tmp_path)
    build_image(buildah, tmp_path)
    # `buildah run` ignores CMD and HEALTHCHECK, so read them and run them.
    config = json.loads(output_of(*buildah, "inspect", "--type", "image", "localhost/hallmatch"))[
        "Docker"
    ]["config"]
    container, port = (
        output_of(*buildah, "from", "--pull-never", "localhost/hallmatch"),
        free_port(),
    )
    settings = [
        "HALLMATCH_HOST=127.0.0.1",
        f"HALLMATCH_PORT={port}",
        "HOME=/tmp",  # Numba would rather compile into a writable home than read our kernels.
        "NUMBA_DEBUG_CACHE=1",
        "PYTHONUNBUFFERED=1",
    ]
    run = [*buildah, "run", *(f"--env={setting}" for setting in settings), container, "--"]
    health_check = [*run, *config["Healthcheck"]["Test"][1:]]

    assert output_of(*run, "id", "-u") != "0"
    writable = output_of(
        *run, "find", "/opt", "/usr", "/etc/passwd", "-writable", "-not", "-type", "l"
    )
    assert writable == ""
    assert subprocess.run(health_check, capture_output=True).returncode != 0

    log = tmp_path / "log"
    with (
        log.open("w") as sink,
        subprocess.Popen([*run, *config["Cmd"]], stdout=sink, stderr=sink) as server,
    ):
        try:
            url = f"http://127.0.0.1:{port}"
            assert wait_until_ready(url, server), log.read_text()
            answer = requests.post(
                f"{url}/v1/solve", json={"matrix": [[1, 1], [1, 0]]}, timeout=30
            ).json()
            assert (answer["matching"], answer["verified"]) == ([[0, 1], [1, 0]], True)
            assert subprocess.run(health_check).returncode == 0
        finally:
            if master := re.search(r"Listening at: \S+ \((\d+)\)", log.read_text()):
                os.kill(int(master[1]), signal.SIGTERM)  # buildah would not pass it on.
            else:
                server.kill()
    assert server.returncode == 0
    assert "data loaded" in log.read_text()
    assert "data saved" not in log.read_text()
