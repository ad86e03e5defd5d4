"""An error as RFC 9457 problem details."""

from typing import Any

from hallmatch.common.errors import HallmatchError, VerificationError


def describe_error(error: HallmatchError) -> dict[str, Any]:
    details = {
        "type": f"urn:hallmatch:error:{error.code}",
        "title": error.code.replace("_", " ").capitalize().replace("json", "JSON"),
        "status": error.status,
        "detail": error.detail,
        "code": error.code,
        "errors": error.errors,
    }
    return {**details, "verified": False} if isinstance(error, VerificationError) else details
