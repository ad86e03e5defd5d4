"""Readers for public instances with published answers. The files are not part of this project.

The folder holds answers.json, SuiteSparse matrices as matrices/NAME.mtx, and instances of
J. E. Beasley's OR-Library as assignment/NAME.txt.
"""

import json
from pathlib import Path

import numpy as np
import scipy.io

from benchmarks.families import Instance


def answers(folder: Path) -> dict:
    return json.loads((folder / "answers.json").read_text())


def matrix_request(folder: Path, name: str) -> dict:
    matrix = scipy.io.mmread(folder / "matrices" / f"{name}.mtx", spmatrix=False).tocsr()
    edges = np.column_stack(matrix.nonzero()).tolist()  # Without the stored zeros.
    return {
        "left": list(range(matrix.shape[0])),
        "right": list(range(matrix.shape[1])),
        "edges": edges,
    }


def assignment_instance(folder: Path, name: str) -> Instance:
    text = (folder / "assignment" / f"{name}.txt").read_text()
    size, numbers = int(text.split()[0]), np.array(text.split()[1:], np.int64)
    if name.startswith("assignp"):
        rows, columns, costs = numbers.reshape(-1, 3).T
        return Instance(rows - 1, columns - 1, costs)
    return Instance(*np.indices((size, size)).reshape(2, -1), numbers)
