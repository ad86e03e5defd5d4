import numpy as np

from hallmatch.core.deadline import Deadline
from hallmatch.core.highs import engine
from hallmatch.core.highs.child import run_in_child

TALKATIVE = """
import os, runpy, highspy
run = highspy.Highs.run
highspy.Highs.run = lambda self: os.write(1, b"A banner") and run(self)
runpy.run_path({!r}, run_name="__main__")
"""


def test_what_highs_prints_spoils_neither_the_answer_nor_our_output(monkeypatch, tmp_path, capfd):
    script = tmp_path / "talkative.py"
    script.write_text(TALKATIVE.format(engine.__file__))
    monkeypatch.setattr(engine, "__file__", str(script))
    ones = np.ones(2)
    bounds = ones, 0 * ones, ones, 0 * ones, ones
    program = engine.Program(*bounds, np.arange(3), np.arange(2), ones, True, ones > 0)
    assert run_in_child(program, Deadline(60)).values.tolist() == [1, 1]
    assert capfd.readouterr() == ("", "")
