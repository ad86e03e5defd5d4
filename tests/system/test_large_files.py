from benchmarks.service import Service, memory


def test_the_largest_tables_past_the_default_limits_are_refused_within_a_cap():
    with Service() as fresh:
        (worker,) = fresh.workers()
        for line in b"a,b\n", b"a,b,1\n", b"1," * 5000 + b"\n":
            body = b"left,right\n" + line * ((127 << 20) // len(line))
            assert (
                fresh.post("solve", body, headers={"Content-Type": "text/csv"}).status_code == 413
            )
            assert memory(worker, "VmHWM") < 1 << 30
        assert fresh.workers() == [worker]
