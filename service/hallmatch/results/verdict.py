"""The checker's verdict on an answer."""

from hallmatch.model.verdict import Fault
from hallmatch.results.parts import Result


class Verdict(Result, frozen=True):
    """Whether an answer's proof holds, and if not, which conditions fail."""

    verified: bool
    faults: list[Fault]

    def __bool__(self) -> bool:
        return self.verified
