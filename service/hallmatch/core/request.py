"""The fields that every request has, whatever its problem."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated

from hallmatch.core.errors import InvalidRequestError, Mistake
from hallmatch.core.graph import Graph, Label, Needs
from hallmatch.core.sentences import Wording

LEFT_VERTEX, RIGHT_VERTEX = "left vertex", "right vertex"


@dataclass(frozen=True, slots=True)
class Caution:
    """A warning. It never puts the answer in doubt: what would, is refused."""

    code: Annotated[str, "What programs should branch on. More may be added."]
    detail: Annotated[str, "Where it is, and what to send instead."]


@dataclass(frozen=True, slots=True, kw_only=True)
class Request:
    time_limit: float | None = None
    proof: bool = True
    """Whether the reply shows the proof. It is checked in any case."""
    strict: bool = False
    warnings: tuple[Caution, ...] = ()
    """About the request as it was sent."""
    wording: Wording = field(default_factory=Wording)

    @property
    def side_labels(self) -> tuple[list[Label], list[Label]]:
        """The left and the right vertices, of a problem that has sides."""
        return [], []

    def labels_of(self, noun: str) -> list[Label]:
        """The labels of what a result's field names, as `LabelOf` calls it."""
        return self.side_labels[(LEFT_VERTEX, RIGHT_VERTEX).index(noun)]

    def ranked_pairs(self) -> Iterator[tuple[Label, Label, int]] | None:
        """(left, right, 1 for a first choice and so on), if the left side lists its choices."""
        return None

    def refuse_warnings_if_strict(self) -> None:
        if self.strict:
            InvalidRequestError.raise_for(
                Mistake("/strict", f"{caution.detail} With strict, {caution.code} is refused.")
                for caution in self.warnings
            )


@dataclass(frozen=True, slots=True)
class GraphRequest(Request):
    graph: Graph
    needs: Needs | None = field(default=None, kw_only=True)

    @property
    def side_labels(self) -> tuple[list[Label], list[Label]]:
        return self.graph.left, self.graph.right
