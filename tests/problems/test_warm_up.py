import subprocess
import sys

from tests.support.project import ROOT

SCRIPT = """
import gc
from numba.core.registry import CPUDispatcher
from benchmarks import families
from hallmatch.problems.warm_up import warm_up
from tests.support.api import ask
from tests.support.graphs import random_graphs
from tests.support.hypergraphs import random_hypergraphs

warm_up()
kernels = [k for k in gc.get_objects() if isinstance(k, CPUDispatcher)]
kernels = [k for k in kernels if k.__module__.startswith("hallmatch")]
cold = {k.__name__ for k in kernels if not k.signatures and not k.targetoptions.get("forceinline")}
assert len(kernels) > 30 and cold <= {"_doubled"}, cold  # Only another kernel calls that one.
for kernel in kernels:
    if kernel.signatures:
        kernel.disable_compile()

def answer_and_verify(route, request):
    ask("verify", {"problem": route, "request": request, "answer": ask(route, request)})

for weight in (lambda chance: chance.randint(-9, 9)), (lambda chance: chance.random()):
    for graph in random_graphs(40, 5, 1, weight):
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
"""


def test_no_request_needs_a_kernel_that_the_warm_up_has_not_compiled():
    run = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
