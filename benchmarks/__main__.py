"""Run the benchmark suites. Do so while the machine does nothing else."""

import argparse
from pathlib import Path

from benchmarks import publishing, solvers
from benchmarks.allocation import allocation
from benchmarks.cliffs import cliffs
from benchmarks.files import files
from benchmarks.matrices import matrices
from benchmarks.measuring import Options
from benchmarks.overload import overload
from benchmarks.points import points
from benchmarks.rota_nights import nights
from benchmarks.rota_wards import wards
from benchmarks.rotas import rotas
from benchmarks.scaling import scaling
from benchmarks.soak import soak
from benchmarks.sparse import sparse
from benchmarks.stable import stable
from benchmarks.starting import cpu_levels, first_use
from benchmarks.whole_request import against_plain_service

SUITES = {
    "plain": against_plain_service,
    "scaling": scaling,
    "matching": solvers.matching,
    "weighted": solvers.weighted,
    "matrices": matrices,
    "points": points,
    "sparse": sparse,
    "allocation": allocation,
    "cliffs": cliffs,
    "rotas": rotas,
    "wards": wards,
    "nights": nights,
    "stable": stable,
    "first-use": first_use,
    "cpu-levels": cpu_levels,
    "files": files,
    "hypergraph": solvers.hypergraph,
    "overload": overload,
    "soak": soak,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"default: {' '.join(SUITES)}")
    parser.add_argument("--repeats", type=int, default=5, help="runs for each median (default: 5)")
    parser.add_argument("--data", type=Path, help="the folder of public instances")
    parser.add_argument("--seed", type=int, default=1, help="of the search for cliffs (default: 1)")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(unknown)}")

    speedups = {}
    for name in arguments.suites or SUITES:
        report = SUITES[name](Options(arguments.repeats, arguments.data, arguments.seed))
        print(f"\n## {name}\n\n{report.markdown()}\n", flush=True)
        speedups |= report.speedups
        if arguments.write:
            publishing.write_section(name, report.markdown())
    if arguments.write:
        publishing.write_section("machine", publishing.machine())
        if len(speedups) == 3:  # The chart needs both `matching` and `weighted`.
            publishing.draw_chart(speedups)


if __name__ == "__main__":
    main()
