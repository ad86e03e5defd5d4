import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hallmatch.web.line import WaitingLine


def in_vain(_):
    return False


def join(line, pool):
    """Gives the call, once it is in the line."""
    is_in_line = threading.Event()
    call = pool.submit(line.enter, lambda is_called: is_in_line.set() or is_called(30))
    assert is_in_line.wait(30)
    return call


def test_places_go_to_those_who_came_first():
    line = WaitingLine(1)
    assert line.enter(in_vain)
    with ThreadPoolExecutor(3) as pool:
        calls = [join(line, pool) for _ in range(3)]
        for served, call in enumerate(calls, 1):
            line.leave()
            assert call.result(30)
            assert sum(call.done() for call in calls) == served


def test_an_overloaded_line_stays_short_until_it_has_drained():
    line = WaitingLine(1)
    assert [line.enter(in_vain), line.enter(in_vain)] == [True, False]
    with ThreadPoolExecutor() as pool:
        call = join(line, pool)
        assert not line.enter(lambda _: pytest.fail("It should be refused without a wait."))
        line.leave()
        assert call.result(30)
    assert line.is_overloaded
    line.leave()
    assert not line.is_overloaded


def test_a_place_handed_over_as_its_wait_ends_is_not_lost():
    line = WaitingLine(1)
    assert line.enter(in_vain)
    assert line.enter(lambda _: line.leave())
    with pytest.raises(ZeroDivisionError):
        line.enter(lambda _: line.leave() or 1 / 0)
    assert [line.enter(in_vain), line.enter(in_vain)] == [True, False]
