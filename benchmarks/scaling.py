"""How the time and the memory of a request grow with its size."""

from benchmarks import families
from benchmarks.measuring import Options, Report, measure, megabytes, ms
from benchmarks.service import Service, memory


def with_peak(route: str, body: bytes, repeats: int, **settings: object):
    """Also how far a fresh worker's peak memory rises during its first such request."""
    with Service(**settings) as service:
        (worker,) = service.workers()
        before = memory(worker)
        measure(service, route, body, 1)
        growth = memory(worker, "VmHWM") - before
        return measure(service, route, body, repeats), growth


def scaling(options: Options) -> Report:
    report = Report(
        ["Edges", "Body, MB", "Request, ms", "ns per edge", "Memory, MB", "Bytes per edge"]
    )

    def per_edge(name: str, body: bytes, count: int) -> tuple[float, float]:
        ours, growth = with_peak("solve", body, options.repeats, max_body_bytes=256 << 20)
        time_cells = ms(ours.whole), f"{1e9 * ours.whole / count:,.0f}"
        report.add(
            name, megabytes(len(body)), *time_cells, megabytes(growth), f"{growth / count:.0f}"
        )
        return ours.whole / count, growth / count

    small, large = (families.unweighted("planted, degree 10", n) for n in (200_000, 2_000_000))
    before = per_edge("1 million", small.body(), len(small.left))
    after = per_edge("10 million", large.body(), len(large.left))
    for index, what in enumerate(["Time", "Memory"]):
        report.judge(f"{what} per edge grows by", after[index] / before[index], at_most=2)
    return report
