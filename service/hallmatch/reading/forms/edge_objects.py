"""Items of `edges` that are objects, such as SQL rows or DataFrame records written as JSON."""

from typing import NamedTuple

import numpy as np

from hallmatch.common.errors import InvalidRequestError, Mistake, pointer
from hallmatch.common.quoting import quote
from hallmatch.kernels.grouping import indices
from hallmatch.model.arrays import NONE, Ints
from hallmatch.reading.forms.rows import OBJECT, Rows
from hallmatch.reading.graph.entries import WEIGHT
from hallmatch.reading.json.document import repeated_key


class Keys(NamedTuple):
    left: str = "left"
    right: str = "right"
    weight: str = "weight"
    ignored: tuple[str, ...] = ()


def find_parts(rows: Rows, keys: Keys, weighted: bool) -> list[Ints]:
    """For each of FIRST, SECOND and WEIGHT, the index of its cell in every row, or NONE."""
    widths, is_object = np.diff(rows.starts), rows.kinds == OBJECT
    parts = [np.where(~is_object & (widths > p), rows.starts[:-1] + p, NONE) for p in range(3)]
    pair_counts = widths // 2 * is_object
    owners = np.arange(len(rows), dtype=np.int32).repeat(pair_counts)
    steps = np.arange(len(owners)) - (pair_counts.cumsum() - pair_counts)[owners]
    key_cells = (rows.starts[owners] + 2 * steps).astype(np.int32)
    found = rows.labels(key_cells, lambda n: pointer("edges", int(owners[n])))
    for part, key in enumerate(keys[:3]):
        at = indices(found.numbers == (found.labels.index(key) if key in found.labels else NONE))
        if len(twice := indices(np.diff(owners[at]) == 0)):
            raise repeated_key(key).nest("edges", int(owners[at[twice[0]]]))
        parts[part][owners[at]] = key_cells[at] + 1
        if part != WEIGHT or weighted or key != "weight":
            option = f"{Keys._fields[part]}_column"
            detail = f"This edge has no {quote(key)}. If its key is another, name that in {option}."
            InvalidRequestError.raise_for(
                Mistake(pointer("edges", row), detail)
                for row in indices(is_object & (parts[part] == NONE))
            )
    if keys[:3] == Keys()[:3]:  # Other keys are refused unless the caller named the keys.
        InvalidRequestError.raise_for(
            Mistake(
                pointer("edges", int(owners[np.argmax(found.numbers == number)]), key),
                f"An edge has left, right and weight, but not {quote(key)}. Name it in "
                "weight_column if it is the weight, or else in ignore_columns.",
            )
            for number, key in enumerate(found.labels)
            if key not in keys[:3] and key not in keys.ignored
        )
    return [part.astype(np.int32) for part in parts]
