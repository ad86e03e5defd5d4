import io
import json
import sys

import pytest

from hallmatch.cli import main
from hallmatch.problems.table import EXAMPLES

GRAPH = '{"edges": [["a", "x"]]}'


@pytest.fixture
def run(capsysbinary, monkeypatch, tmp_path):
    """Keyword arguments are files to write first. Gives the exit status and both outputs."""
    monkeypatch.chdir(tmp_path)

    def run_command(*arguments, stdin="", **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-16")
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        status = main(arguments)
        out, err = capsysbinary.readouterr()
        return status, out, err.decode()

    return run_command


@pytest.mark.parametrize("route", [route for route in EXAMPLES if route != "verify"])
def test_each_command_prints_what_its_route_returns(run, service, route):
    body = json.dumps(next(iter(EXAMPLES[route].values())))
    expected = 0, service.post(route, body).content + b"\n", ""
    assert run(route, "-", stdin=body) == expected
    assert run(route, "request", request=body) == expected


@pytest.mark.parametrize(("matching", "status"), [('[["a", "x"]]', 0), ("[]", 1)])
def test_verify_exits_with_its_verdict(run, matching, status):
    outcome = run(
        "verify", "solve", "request", "-", request=GRAPH, stdin=f'{{"matching": {matching}}}'
    )
    assert (outcome[0], json.loads(outcome[1])["verified"]) == (status, status == 0)


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        ([], "", "required: COMMAND"),
        (["slove", "-"], "", "invalid choice"),
        (["solve", "missing.json"], "", "missing.json: No such file"),
        (["solve", "."], "", "Is a directory"),
        (["solve", "-"], "{\n,}", "standard input: The body is not valid JSON"),
        (["solve", "-"], '{"adjacency": {"a\\nb": [true]}}', "/adjacency/a\\nb/0: A label is"),
        (["verify", "solve", "-", "-"], "", "Only one of"),
        (["serve", "--workers", "many"], "", "--workers must be a whole number"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, arguments, stdin, message):
    status, out, err = run(*arguments, stdin=stdin)
    assert (status, out, err.count("\n")) == (2, b"", 1)
    assert message in err


def test_limits_come_from_the_environment(run, monkeypatch):
    monkeypatch.setenv("HALLMATCH_MAX_BODY_BYTES", "10")
    status, _, err = run("solve", "-", stdin=GRAPH)
    assert status == 2
    assert "HALLMATCH_MAX_BODY_BYTES" in err


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["--version"], "hallmatch 0."),
        (["--help"], "Exit status"),
        (["weighted-matching", "--help"], "objective"),
    ],
)
def test_help_and_version(capsys, arguments, text):
    with pytest.raises(SystemExit, match="0"):
        main(arguments)
    assert text in capsys.readouterr().out


def test_warnings_go_to_standard_error_too(tmp_path, capsys):
    request = {"edges": [["ann", "mon", 0]]}
    bodies = {"solve": request, "batch": {"requests": [{"problem": "solve", "request": request}]}}
    for command, body in bodies.items():
        (tmp_path / "body.json").write_text(json.dumps(body))
        assert main([command, str(tmp_path / "body.json")]) == 0
        output, error = capsys.readouterr()
        assert "zero_is_an_edge" in output
        assert error.startswith("hallmatch: warning: The weight 0")
