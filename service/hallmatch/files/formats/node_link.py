"""Reading NetworkX's node-link JSON format."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from hallmatch.core.errors import InvalidRequestError, pointer
from hallmatch.core.forms.labels import check_distinct, read_labels
from hallmatch.core.graph import Label
from hallmatch.core.json.document import decode, items_in_runs, shallow
from hallmatch.core.json.tokens import count_items
from hallmatch.core.limits import Budget
from hallmatch.core.quoting import quote


def is_node_link(document: Mapping[str, Any]) -> bool:
    return "nodes" in document and ("edges" in document or "links" in document)


def read_node_link(
    document: Mapping[str, Any], listed: Mapping[str, Any], weight: str | None, budget: Budget
) -> dict[str, Any]:
    """The sides come from `listed`, from the attribute bipartite, or from the edges' direction."""
    name = "edges" if "edges" in document else "links"
    budget.check("/graph", count_items(document[name]), count_items(document["nodes"]))
    nodes = _objects(document, "nodes", ("id",), "bipartite")
    links = _objects(document, name, ("source", "target"), weight or "weight")
    ids = read_labels([node[0] for node in nodes], lambda n: pointer("graph", "nodes", n, "id"))
    for end, key in enumerate(("source", "target")):
        read_labels([link[end] for link in links], lambda n: pointer("graph", name, n, key))  # noqa: B023
    if weight is not None and links and all(len(link) == 2 for link in links):
        raise InvalidRequestError.at("/weight_column", f"No edge has {quote(weight)}.")

    ends = (label for end in (0, 1) for label in {link[end] for link in links})
    if len(set(ids)) < len(ids) and Counter(ids) == Counter(ends):
        # An id is listed once for each side that the links put it on.
        return {"edges": links, "left": listed.get("left"), "right": listed.get("right")}
    check_distinct(ids, lambda n: pointer("graph", "nodes", n, "id"))

    given = {side: decode(listed.get(side), budget.limits, side) for side in ("left", "right")}
    for side, labels in given.items():
        if labels is not None and not isinstance(labels, list):
            raise InvalidRequestError.at(f"/{side}", f"{side} is a list of labels.")
        given[side] = labels and read_labels(labels, lambda n: pointer(side, n))  # noqa: B023
    if given["left"] is None and given["right"] is None:
        given["left"] = _left_nodes(ids, nodes, links, shallow(document.get("directed")) is True)
    known = {label for labels in given.values() for label in labels or ()}
    rest = [label for label in ids if label not in known]
    return {"edges": links} | {side: rest if v is None else v for side, v in given.items()}


def _left_nodes(ids: list[Label], nodes: list[Any], links: list[Any], is_directed: bool) -> Any:
    marks = [node[1] if len(node) > 1 else None for node in nodes]
    for left, right in (0, 1), ("left", "right"):
        if all(mark in (left, right) for mark in marks):
            return [label for label, mark in zip(ids, marks, strict=True) if mark == left]
    sources, targets = ({link[end] for link in links} for end in (0, 1))
    if is_directed and sources.isdisjoint(targets) and sources | targets >= set(ids):
        return [label for label in ids if label in sources]
    detail = (
        "This node-link data does not say which side each node is on. Give every node the "
        "attribute bipartite, 0 for left and 1 for right, or list the left nodes as left."
    )
    raise InvalidRequestError.at("/graph/nodes", detail)


def _objects(
    document: Mapping[str, Any], name: str, keys: tuple[str, ...], optional: str
) -> list[list[Any]]:
    """The values of these keys in each object of a list."""
    if not isinstance(shallow(document[name]), list):
        raise InvalidRequestError.at(
            pointer("graph", name), f"In node-link data, {name} is a list."
        )
    found = []
    for first, items in items_in_runs(document[name]):
        for index, item in enumerate(items, first):
            if not isinstance(item, dict) or not all(key in item for key in keys):
                detail = (
                    f"In node-link data, each of {name} is an object with {' and '.join(keys)}."
                )
                raise InvalidRequestError.at(pointer("graph", name, index), detail)
            found.append([item[key] for key in (*keys, optional) if key in item])
    return found
