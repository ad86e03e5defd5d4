"""A matching or an allocation that comes without a proof, in its author's labels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hallmatch.model.graph import Label


class Plan(NamedTuple):
    """Rows, by column. Nothing about them has been checked."""

    left: list[Label]
    """For a hypergraph, the ids of hyperedges."""
    right: Sequence[Label] = ()
    amounts: Sequence[Any] = ()
    total: int | float | None = None
    """As it is stated."""
