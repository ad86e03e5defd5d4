"""Compiling the service's kernels ahead of time, so that no request has to wait for one.

Run this module to fill the cache, for the library too, as the image's build does.
"""

import json

import numpy as np

from hallmatch.core.document import read_body
from hallmatch.core.kernels.compiled import compile_kernels
from hallmatch.core.limits import Limits
from hallmatch.core.result import encode
from hallmatch.routes import EXAMPLES, ROUTES


def warm_up() -> None:
    compile_kernels(unused_cells=(np.float32,))  # A request's numbers are read as 64 bits.
    for name, examples in EXAMPLES.items():  # Trigger Python's and Numba's lazy loading.
        for body in examples.values():
            encode(ROUTES[name].run(read_body(json.dumps(body).encode()), Limits()))


if __name__ == "__main__":
    from hallmatch.weighted import matrix_pairs  # noqa: F401  The library's own.

    compile_kernels()  # Nothing is run, so the kernels may be for a better CPU than this one.
