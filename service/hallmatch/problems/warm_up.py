"""Compiling every kernel ahead of time, so that no request has to wait for one.

Run this module to fill the cache, as the image's build does.
"""

import json

from hallmatch.common.limits import Limits
from hallmatch.kernels.compiled import compile_kernels
from hallmatch.problems.routes import EXAMPLES, ROUTES
from hallmatch.problems.weighted_matching import matrix_pairs  # noqa: F401  No route imports it.
from hallmatch.reading.json.document import read_body
from hallmatch.results.long_lists import encode


def warm_up() -> None:
    compile_kernels()
    for name, examples in EXAMPLES.items():  # Trigger Python's and Numba's lazy loading.
        for body in examples.values():
            encode(ROUTES[name].run(read_body(json.dumps(body).encode()), Limits()))


if __name__ == "__main__":
    compile_kernels()  # Nothing is run, so the kernels may be for a better CPU than this one.
