"""The package as users get it, away from the checkout."""

import subprocess

import pytest

from benchmarks.service import Service
from tests.support.project import ROOT, run_console_examples, tool


@pytest.fixture(params=["wheel", "git"])
def commands(request, install):
    if request.param == "wheel":
        return request.getfixturevalue("from_wheel")
    return install(f"git+{ROOT.as_uri()}")


def test_it_answers_the_examples_of_the_readme_and_the_command_line(
    commands, plain_environment, tmp_path
):
    with Service([commands / "hallmatch", "serve"], plain_environment, cwd=tmp_path) as service:
        for page in ROOT / "README.md", ROOT / "docs" / "command-line.md":
            assert run_console_examples(page, service, commands, tmp_path, plain_environment) > 0
        for path in "/", "/plan", "/static/shared/api.js", "/static/service/page.js":
            assert service.get(path).ok


def test_the_wheel_is_typed(from_wheel, tmp_path):
    script = tmp_path / "caller.py"
    script.write_text('import hallmatch\nreveal_type(hallmatch.solve([("a", 1)]).matching)\n')
    command = [tool("mypy"), "--strict", "--python-executable", from_wheel / "python", script]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
    assert "list[tuple[Any, Any]]" in run.stdout  # A label may be any hashable value.
