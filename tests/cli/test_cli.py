import io
import json
import re
import shlex
import subprocess
import sys

import pytest

from hallmatch.cli import progress
from hallmatch.cli.main import main
from hallmatch.routes import EXAMPLES
from tests.support.files import INDEX, SAMPLES, assert_as_indexed
from tests.support.raw_http import eventually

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
    request = {"edges": [["ann", "mon"], ["Ann", "tue"]]}
    bodies = {"solve": request, "batch": {"requests": [{"problem": "solve", "request": request}]}}
    for command, body in bodies.items():
        (tmp_path / "body.json").write_text(json.dumps(body))
        assert main([command, str(tmp_path / "body.json")]) == 0
        output, error = capsys.readouterr()
        assert "similar_labels" in output
        assert error.startswith('hallmatch: warning: "ann" and "Ann"')


def test_the_version_needs_no_heavy_import():
    script = (
        "import sys; sys.modules.update(numpy=None, numba=None, msgspec=None);"
        "from hallmatch.cli.main import main; main(['--version'])"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).startswith(b"hallmatch 0.")


@pytest.mark.parametrize("case", INDEX, ids=lambda case: case["file"])
def test_each_sample_file_and_its_answer(run, case):
    path = str(SAMPLES / case["file"])
    flags = [word for n, v in case["options"].items() for word in (f"--{n.replace('_', '-')}", v)]
    status, out, err = run(case["problem"], path, *flags)
    if "http_status" in case:
        assert (status, out, "The flag is --" in err) == (2, b"", True)
        return
    assert (status, err) == (0, "")
    assert_as_indexed(case, json.loads(out))
    assert run("verify", case["problem"], path, "-", *flags, stdin=out.decode())[0] == 0


def test_flags_come_before_a_file_of_options_and_that_before_the_request(run):
    request = '{"matrix": [[1, 5]], "objective": "min"}'
    files = {"r": request, "o": '{"objective": "max", "proof": false}'}

    def total(*flags):
        found = json.loads(run("weighted-matching", *flags, "r", **files)[1])
        return found["total"], "potentials" in found, "read_as" in found

    assert total("--no-proof") == total("--proof", "false") == (1, False, False)
    assert total("--options", "o") == (5, False, False)
    assert total("--options", "o", "--objective", "min", "--proof") == (1, True, False)


def test_flags_for_a_hypergraph_and_a_game(run):
    hyperedges = '{"hyperedges": {"a": ["A", 1], "b": ["B", 1]}}'
    found = json.loads(run("hypergraph-matching", "-", "--cover", "A,B", stdin=hyperedges)[1])
    assert found["cover_possible"] is False
    played = run("game", "-", "--play", "7", stdin="person,shift\n7,Mon\n")[1]
    assert json.loads(played)["winning_move"] == "Mon"


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.tsv", "plan.XLSX"])
def test_an_output_file_can_be_planned_from_again(run, name):
    files = {
        "rota.csv": "person,shift\n=Ann,007\n=Ann,Tue\n",
        "shifts.csv": "shift,min\n007,2\nTue,",
    }
    flags = "allocation", "rota.csv", "--right", "shifts.csv"
    status, out, err = run(*flags, "--output", name, **files)
    assert (status, out, "needs 2" in err) == (0, b"", True)
    again = json.loads(run(*flags, "--previous", name, "--goals", "keep")[1])
    assert (again["size"], again["changes"]) == (1, {"added": [], "removed": []})


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--output", "a.csv"], "is the input too"),
        (["--output", "a.pdf"], "ends in .json, .csv"),
        (["--output", "no/a.csv"], "No such directory"),
        (["--left", "typo.csv"], "typo.csv: No such file"),
        (["--time-limit", "soon"], "time_limit must be"),
    ],
)
def test_a_wrong_flag_is_refused(run, flags, message):
    status, _, err = run("solve", "a.csv", *flags, **{"a.csv": "person,shift\nAnn,Mon"})
    assert (status, message in err) == (2, True)


def test_a_doubt_names_the_options_that_settle_it(run):
    table = "name,Mon,Tue,Wed,Turns\nAnn,x,,x,2\nBo,,x,x,1\nCy,x,x,,3\n"
    status, _, err = run("allocation", "a.csv", **{"a.csv": table})
    assert (status, err.startswith("hallmatch: E1: What does column E")) == (2, True)
    likeliest = shlex.split(re.search(r"Use one of: (--column-roles '.*?')", err)[1])
    assert json.loads(likeliest[1]) == {"E": "left_max"}
    assert run("allocation", "a.csv", *likeliest)[0] == 0


def test_long_work_shows_on_a_terminal_only(monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    for is_terminal in True, False:
        monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
        screen.isatty = lambda is_terminal=is_terminal: is_terminal
        with progress.Progress() as stopwatch:
            stopwatch.lap("parse")
            if is_terminal:
                eventually(lambda screen=screen: "hallmatch: solving, " in screen.getvalue())
        assert screen.getvalue()[-4:] == "\r\x1b[K" * is_terminal
