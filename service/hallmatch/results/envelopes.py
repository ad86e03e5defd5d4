"""The replies that are about other replies: verdicts, batches and RFC 9457 problem details."""

from typing import Annotated

import msgspec

from hallmatch.common.errors import HallmatchError, Mistake, VerificationError
from hallmatch.model.verdict import Fault
from hallmatch.results.parts import Result


class Verdict(Result, frozen=True):
    """Whether an answer's proof holds, and if not, which conditions fail."""

    verified: bool
    faults: list[Fault]

    def __bool__(self) -> bool:
        return self.verified


class BatchItem(Result, frozen=True):
    """Its body is encoded already, since text takes a fraction of the room that objects do."""

    status: Annotated[int, "The HTTP status that this request would have had on its own."]
    body: Annotated[msgspec.Raw, "Its answer, or its error."]


class BatchResult(Result, frozen=True):
    results: Annotated[list[BatchItem], "In the order of the requests."]

    def server_error(self) -> str | None:
        """The code of the first item that failed through a fault of ours."""
        failed = (item for item in self.results if item.status >= 500)
        return next((msgspec.json.decode(item.body)["code"] for item in failed), None)


class Error(Result, frozen=True):
    type: str
    title: str
    status: int
    detail: str
    code: Annotated[str, "What programs should branch on."]
    errors: Annotated[list[Mistake], "The first 20 at most."]
    verified: Annotated[bool | None, "false, with verification_failed only."] = None


def describe_error(error: HallmatchError) -> Error:
    code, verified = error.code, False if isinstance(error, VerificationError) else None
    title = code.replace("_", " ").capitalize().replace("json", "JSON")
    urn = f"urn:hallmatch:error:{code}"
    return Error(urn, title, error.status, error.detail, code, error.errors, verified)
