import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hallmatch.web.semaphore import Semaphore


def in_vain(_):
    pass


def join(semaphore, pool, holder, units=1):
    """Gives the call, once it is in the queue."""
    is_queued = threading.Event()
    call = pool.submit(semaphore.acquire, holder, units, lambda e: is_queued.set() or e.wait(30))
    assert is_queued.wait(30)
    return call


def test_units_go_to_those_who_came_first():
    semaphore = Semaphore(1)
    assert semaphore.try_acquire(0, 1)
    with ThreadPoolExecutor(3) as pool:
        calls = {holder: join(semaphore, pool, holder) for holder in (1, 2, 3)}
        for holder, call in calls.items():
            semaphore.release(holder - 1)
            assert not semaphore.try_acquire("a latecomer", 1)
            assert call.result(30)
            assert sum(call.done() for call in calls.values()) == holder


def test_after_a_time_out_the_queue_stays_short_until_it_has_drained():
    semaphore = Semaphore(1)
    assert [semaphore.acquire(holder, 1, in_vain) for holder in (0, "late")] == [True, False]
    with ThreadPoolExecutor(5) as pool:
        calls = [join(semaphore, pool, holder) for holder in range(1, 5)]
        assert not semaphore.acquire(5, 1, lambda _: pytest.fail("It should not wait."))
        for holder in range(5):
            semaphore.release(holder)
        assert all(call.result(30) for call in calls)
        assert semaphore.try_acquire(0, 1)
        calls = [join(semaphore, pool, holder) for holder in range(1, 6)]
        for holder in range(5):
            semaphore.release(holder)
    assert all(call.result() for call in calls)


def test_the_queue_is_full_once_too_many_units_are_waited_for():
    semaphore = Semaphore(10, most_awaited=15)
    assert semaphore.try_acquire(0, 10)
    with ThreadPoolExecutor(2) as pool:
        join(semaphore, pool, 1, units=10)
        assert not semaphore.is_queue_full
        join(semaphore, pool, 2, units=5)
        assert semaphore.is_queue_full
        semaphore.release(0)
        assert not semaphore.is_queue_full
        semaphore.release(1)


def test_units_that_are_handed_over_as_a_wait_fails_are_not_lost():
    semaphore = Semaphore(1)
    assert semaphore.try_acquire("first", 1)
    with pytest.raises(ZeroDivisionError):
        semaphore.acquire("second", 1, lambda _: semaphore.release("first") or 1 / 0)
    semaphore.release("second")
    assert [semaphore.try_acquire(holder, 1) for holder in "ab"] == [True, False]


def test_whoever_holds_units_goes_before_those_who_hold_none():
    semaphore = Semaphore(2)
    assert [semaphore.try_acquire(holder, 1) for holder in ("done", "begun")] == [True, True]
    with ThreadPoolExecutor() as pool:
        new, begun = join(semaphore, pool, "new"), join(semaphore, pool, "begun")
        semaphore.release("done")
        assert (begun.result(30), semaphore.held_by("new")) == (True, 0)
        semaphore.release("begun")
        assert new.result(30)


def test_one_holder_at_a_time_may_overdraw():
    semaphore = Semaphore(10, allows_overdraft=True)
    assert semaphore.try_acquire("a", 6)
    assert semaphore.try_acquire("b", 6)
    assert semaphore.try_acquire("b", 100)
    with ThreadPoolExecutor() as pool:
        waiting = join(semaphore, pool, "a", 20)
        semaphore.release("b")
        assert waiting.result(30)
    assert (semaphore.held_by("a"), semaphore.held_by("b")) == (26, 0)
