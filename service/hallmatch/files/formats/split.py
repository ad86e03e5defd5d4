"""A DataFrame in pandas' JSON orient `split`."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.forms.labels import read_labels
from hallmatch.core.json.document import decode, shallow
from hallmatch.core.json.tokens import count_items, outline
from hallmatch.core.limits import Budget
from hallmatch.files.frame import Frame

_SPARE = 100
"""Rows and columns that are no vertices, such as those of bounds."""


def is_split(document: Mapping[str, Any]) -> bool:
    return {"columns", "data"} <= document.keys() <= {"columns", "data", "index"}


def read_split(document: Mapping[str, Any], budget: Budget) -> Frame:
    limits = budget.limits
    for name, value in document.items():
        if not isinstance(shallow(value), list):
            raise _misshapen(f"{name} is a list", name)
        if outline(value).values > limits.max_cells:
            raise limits.too_many_cells(pointer("graph", name))
    budget.check("/graph/columns", vertices=count_items(document["columns"]) - _SPARE)
    budget.check("/graph/data", edges=count_items(document["data"]) - _SPARE)
    columns, rows = (decode(document[name], limits, "graph", name) for name in ("columns", "data"))
    columns = read_labels(columns, lambda n: pointer("graph", "columns", n))
    index = read_labels(
        decode(document.get("index", list(range(len(rows)))), limits, "graph", "index"),
        lambda n: pointer("graph", "index", n),
    )
    if len(index) != len(rows):
        raise _misshapen("index has a label for each row of data", "index")
    for number, row in enumerate(rows):
        if (
            not isinstance(row, list)
            or len(row) != len(columns)
            or {list, dict} & {*map(type, row)}
        ):
            raise _misshapen("each row has a plain value for each column", "data", number)
    values = np.fromiter(chain.from_iterable(rows), object, len(rows) * len(columns))
    values[np.equal(values, None)] = ""  # type: ignore[call-overload]
    is_counted = index == list(range(len(rows)))
    return Frame(
        columns, [] if is_counted else [index], [""], values.reshape(len(rows), len(columns))
    )


def _misshapen(rule: str, *path: str | int) -> InvalidRequestError:
    return InvalidRequestError.at(pointer("graph", *path), f"In pandas' split orient, {rule}.")
