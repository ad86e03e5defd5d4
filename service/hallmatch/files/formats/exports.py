"""Graphs as other packages write them in JSON: NetworkX's node-link data, and pandas' `split`."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

from hallmatch.core.document import decode, items_in_runs, shallow
from hallmatch.core.errors import InvalidRequestError, pointer, quote
from hallmatch.core.forms.labels import check_distinct, read_labels
from hallmatch.core.graph import Label
from hallmatch.core.limits import Budget
from hallmatch.core.scanner import count_items, outline
from hallmatch.files.frames import Frame

_SPARE = 100
"""Rows and columns of a frame that are no vertices, such as those of bounds."""


def is_node_link(document: Mapping[str, Any]) -> bool:
    return "nodes" in document and ("edges" in document or "links" in document)


def is_split(document: Mapping[str, Any]) -> bool:
    return {"columns", "data"} <= document.keys() <= {"columns", "data", "index"}


def read_node_link(
    document: Mapping[str, Any], listed: Mapping[str, Any], weight: str | None, budget: Budget
) -> dict[str, Any]:
    """The fields edges, left and right.

    The sides come from `listed`, from the attribute bipartite, or from the edges' direction.
    """
    name = "edges" if "edges" in document else "links"
    budget.check("/graph", count_items(document[name]), count_items(document["nodes"]))
    nodes = _objects(document, "nodes", ("id",), "bipartite")
    links = _objects(document, name, ("source", "target"), weight or "weight")
    ids = read_labels([node[0] for node in nodes], partial(_place, "nodes", "id"))
    sources = set(read_labels([link[0] for link in links], partial(_place, name, "source")))
    targets = set(read_labels([link[1] for link in links], partial(_place, name, "target")))
    if weight is not None and links and all(len(link) == 2 for link in links):
        raise InvalidRequestError.at("/weight_column", f"No edge has {quote(weight)}.")
    if len(set(ids)) < len(ids) and Counter(ids) == Counter([*sources, *targets]):
        # An id is listed once for each side that the links put it on.
        return {"edges": links, "left": listed.get("left"), "right": listed.get("right")}
    check_distinct(ids, partial(_place, "nodes", "id"))

    left, right = _listed_side(listed, "left", budget), _listed_side(listed, "right", budget)
    if left is None and right is None:
        left = _marked_left(ids, nodes)
    if left is None and right is None:
        is_directed = shallow(document.get("directed")) is True
        if not (is_directed and sources.isdisjoint(targets) and sources | targets >= set(ids)):
            detail = (
                "This node-link data does not say which side each node is on. Give every node the "
                "attribute bipartite, 0 for left and 1 for right, or list the left nodes as left."
            )
            raise InvalidRequestError.at("/graph/nodes", detail)
        left = [label for label in ids if label in sources]
    known = {*(left or ()), *(right or ())}
    rest = [label for label in ids if label not in known]
    return {
        "edges": links,
        "left": rest if left is None else left,
        "right": rest if right is None else right,
    }


def _place(name: str, key: str, index: int) -> str:
    return pointer("graph", name, index, key)


def _listed_side(listed: Mapping[str, Any], side: str, budget: Budget) -> list[Label] | None:
    labels = decode(listed.get(side), budget.limits, side)
    if labels is None:
        return None
    if not isinstance(labels, list):
        raise InvalidRequestError.at(f"/{side}", f"{side} is a list of labels.")
    return read_labels(labels, partial(pointer, side))


def _marked_left(ids: list[Label], nodes: list[list[Any]]) -> list[Label] | None:
    marks = [node[1] if len(node) > 1 else None for node in nodes]
    for left, right in (0, 1), ("left", "right"):
        if all(mark in (left, right) for mark in marks):
            return [label for label, mark in zip(ids, marks, strict=True) if mark == left]
    return None


def _objects(
    document: Mapping[str, Any], name: str, keys: tuple[str, ...], optional: str
) -> list[list[Any]]:
    """The values of these keys in each object of a list."""
    if not isinstance(shallow(document[name]), list):
        detail = f"In node-link data, {name} is a list."
        raise InvalidRequestError.at(pointer("graph", name), detail)
    found = []
    for first, items in items_in_runs(document[name]):
        for index, item in enumerate(items, first):
            if not isinstance(item, dict) or not all(key in item for key in keys):
                needed = " and ".join(keys)
                detail = f"In node-link data, each of {name} is an object with {needed}."
                raise InvalidRequestError.at(pointer("graph", name, index), detail)
            found.append([item[key] for key in (*keys, optional) if key in item])
    return found


def read_split(document: Mapping[str, Any], budget: Budget) -> Frame:
    limits = budget.limits
    for name, value in document.items():
        if not isinstance(shallow(value), list):
            raise _misshapen(f"{name} is a list", name)
        if outline(value).values > limits.max_cells:
            raise limits.too_many_cells(pointer("graph", name))
    budget.check("/graph/columns", vertices=count_items(document["columns"]) - _SPARE)
    budget.check("/graph/data", edges=count_items(document["data"]) - _SPARE)
    lists = {name: decode(value, limits, "graph", name) for name, value in document.items()}
    rows = lists["data"]
    counted = list(range(len(rows)))
    columns = read_labels(lists["columns"], partial(pointer, "graph", "columns"))
    index = read_labels(lists.get("index", counted), partial(pointer, "graph", "index"))
    if len(index) != len(rows):
        raise _misshapen("index has a label for each row of data", "index")
    for number, row in enumerate(rows):
        is_whole = isinstance(row, list) and len(row) == len(columns)
        if not is_whole or any(isinstance(value, list | dict) for value in row):
            raise _misshapen("each row has a plain value for each column", "data", number)
    if index == counted:
        return Frame(list(columns), [], [], rows)
    return Frame(list(columns), [list(index)], [None], rows)


def _misshapen(rule: str, *path: str | int) -> InvalidRequestError:
    return InvalidRequestError.at(pointer("graph", *path), f"In pandas' split orient, {rule}.")
