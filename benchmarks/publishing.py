"""Putting results into docs/performance.md."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from matplotlib import pyplot, ticker

_DOCS = Path(__file__).parent.parent / "docs"
_PACKAGES = [
    "numba",
    "gunicorn",
    "orjson",
    "scipy",
    "igraph",
    "ortools",
    "networkx",
    "lap",
    "lapcpp",
    "pylmcf",
    "POT",
    "highspy",
]


def write_section(name: str, markdown: str) -> None:
    """Replace what stands between the comments <!-- name --> and <!-- end -->."""
    page = _DOCS / "performance.md"
    section = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    text, count = section.subn(lambda found: f"{found[1]}{markdown}\n{found[2]}", page.read_text())
    if count != 1:
        raise RuntimeError(f"{page.name} has no section for {name}.")
    page.write_text(text)


def machine() -> str:
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    return (
        f"Measured on {os.cpu_count()} cores of {cpu[1] if cpu else platform.machine()}, "
        f"with Python {platform.python_version()}, {packages}."
    )


def draw_chart(speedups: dict[str, dict[str, float]]) -> None:
    rows = list(dict.fromkeys(family for series in speedups.values() for family in series))
    figure, axes = pyplot.subplots(figsize=(7.5, 0.27 * len(rows) + 1.3), layout="constrained")
    for (route, series), marker in zip(speedups.items(), "osD", strict=False):
        axes.scatter(
            series.values(),
            [rows.index(family) for family in series],
            marker=marker,
            label=route,
            zorder=3,
        )
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    left_edge = axes.get_xlim()[0]
    axes.axvspan(left_edge, 1, color="0.92", label="Hallmatch is slower")
    axes.set(
        xlim=(left_edge, None),
        ylim=(len(rows) - 0.5, -0.5),
        xlabel="Speed-up over the fastest peer",
    )
    axes.set_yticks(range(len(rows)), rows)
    axes.grid(color="0.85", linewidth=0.5)
    axes.legend(loc="lower right")
    figure.savefig(_DOCS / "speedups.png", dpi=110)
