"""Programs for HiGHS: large numbers, and the process in which a large integer program runs."""

import numpy as np
import pytest

from hallmatch.core.highs.engine import Program
from hallmatch.core.highs.running import solve
from hallmatch.core.limits import Deadline

COUNT = 6000


def large_program():
    """The most ones, each in a row of its own."""
    ones = np.ones(COUNT)
    bounds = ones, 0 * ones, ones, 0 * ones, ones
    return Program(*bounds, np.arange(COUNT + 1), np.arange(COUNT), ones, True, ones > 0)


@pytest.fixture
def at_start(monkeypatch, tmp_path):
    """Has new processes run some code first, if they inherit this one's sys.path."""

    def install(code):
        (tmp_path / "sitecustomize.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path)

    return install


def test_the_child_finds_modules_where_its_parent_does(at_start, tmp_path):
    at_start(f"open({str(tmp_path / 'seen')!r}, 'w').close()")
    assert solve(large_program(), Deadline(60)).values.sum() == COUNT
    assert (tmp_path / "seen").exists()


def test_the_error_of_a_child_is_told(at_start, capfd):
    at_start("import sys; sys.modules['highspy'] = None")
    with pytest.raises(RuntimeError, match="import of highspy halted"):
        solve(large_program(), Deadline(60))
    assert capfd.readouterr() == ("", "")


def test_what_highs_prints_spoils_neither_the_answer_nor_our_output(at_start, capfd):
    at_start(
        "import os, highspy\n"
        "run = highspy.Highs.run\n"
        "highspy.Highs.run = lambda self: os.write(1, b'A banner' * 20_000) and run(self)"
    )
    assert solve(large_program(), Deadline(60)).values.sum() == COUNT
    assert capfd.readouterr() == ("", "")


def test_large_numbers_come_back_in_the_callers_units():
    costs, upper = np.array([2e12, 3e12]), np.array([4e9, 9e9])
    row = np.array([5e21]), np.array([np.inf])
    matrix = np.arange(3), np.zeros(2, int), np.array([1e12, 1e12])
    found = solve(Program(costs, np.zeros(2), upper, *row, *matrix), Deadline())
    assert found.values == pytest.approx([4e9, 1e9])
    assert found.duals == pytest.approx([3])
