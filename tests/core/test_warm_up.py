import subprocess
import sys

from tests.support.project import ROOT

SCRIPT = """
import importlib.util, pkgutil, re, sys
from pathlib import Path
import hallmatch
from hallmatch.core.kernels import compiled
from numba.core import event
from benchmarks import families
from hallmatch.warm_up import warm_up
from tests.support.api import ask
from tests.support.graphs import random_graphs
from tests.support.hypergraphs import random_hypergraphs

warm_up()
warmed_modules = set(sys.modules)
# Numba takes this lock to compile a kernel, and to load one from its cache.
compiling = event.RecordingListener()
event.register("numba:compiler_lock", compiling)

def answer_and_verify(route, request):
    ask("verify", {"problem": route, "request": request, "answer": ask(route, request)})

for weight in (lambda chance: chance.randint(-9, 9)), (lambda chance: chance.random()):
    for graph in random_graphs(40, 5, 1, weight):
        graph["no_edge"] = []
        for algorithm in "auto", "game-literal", "push-relabel":
            answer_and_verify("solve", {**graph, "algorithm": algorithm})
        answer_and_verify("decomposition", graph)
        for first in graph["left"]:
            ask("game", {**graph, "play": [first]})
        for size in "maximum", "cover-left", "any":
            for algorithm in "auto", "hungarian-game":
                options = {"objective": "max", "size": size, "algorithm": algorithm}
                answer_and_verify("weighted-matching", {**graph, **options})
for request in random_hypergraphs(100, 1, with_cover=True):
    answer_and_verify("hypergraph-matching", request)
    ask("hypergraph-game", request)
for family in families.UNWEIGHTED:
    ask("solve", families.unweighted(family, 30_000).body())
# Each of these takes several slices of work.
ask("solve", {"edges": [[vertex, vertex] for vertex in range(20_000)]})
ask("weighted-matching", families.weighted("multiplication table", 700).body(objective="min"))
# No cell of a request is a float32, however it is written.
for cell in 1, 0.5, 1e-40, 2**50:
    for other in 3, None:
        matrix = [[other, *[cell] * 80] for _ in range(70)]
        ask("weighted-matching", {"matrix": matrix, "objective": "min"})
assert not compiling.buffer
assert not compiled.Delays.seconds

# A module that is imported on demand would bring its kernels too late.
late = set()
for module in pkgutil.walk_packages(hallmatch.__path__, "hallmatch."):
    source = Path(importlib.util.find_spec(module.name).origin).read_text()
    if module.name not in warmed_modules and re.search("(?m)^@[a-z_]*kernel", source):
        late.add(module.name)
# This one serves linear_sum_assignment alone.
assert late == {"hallmatch.weighted.check.undecided"}, late
"""


def test_nothing_compiles_after_the_warm_up():
    run = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
