from types import SimpleNamespace

import pytest

from hallmatch.web import right_of_way
from hallmatch.web.right_of_way import RightOfWay


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(right_of_way, "time", clock)
    return clock


@pytest.mark.parametrize("needed", [0, 0.1])
def test_a_solve_pauses_for_as_long_as_short_work_takes(clock, needed):
    RightOfWay(lambda: clock.now < 100 + needed).give_way()
    assert clock.now == pytest.approx(100 + needed, abs=0.005)


def test_endless_short_work_leaves_a_solve_half_of_the_time(clock):
    way = RightOfWay()
    way.holders.add("a connection")
    for _ in range(1000):
        way.give_way()
        clock.sleep(0.01)
    assert clock.now - 100 == pytest.approx(20, abs=0.6)
