"""An error as RFC 9457 problem details."""

from typing import Annotated

from hallmatch.common.errors import HallmatchError, Mistake, VerificationError
from hallmatch.results.parts import Result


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
