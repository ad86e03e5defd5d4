"""API keys."""

import hashlib
import hmac

from flask import request

from hallmatch.web.errors import UnauthorizedError, UnknownKeyError


def require_api_key(keys: tuple[str, ...]) -> None:
    """Refuse a request to /v1 that does not carry one of the keys."""
    if not request.path.startswith("/v1/"):
        return
    scheme, _, offered = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        raise UnauthorizedError("Send an API key, as the header Authorization: Bearer KEY.")
    # Compare digests of one length, and all of them, so that timing reveals nothing of a key.
    digest = _digest(offered.strip())
    matches = [hmac.compare_digest(digest, _digest(key)) for key in keys]
    if not any(matches):
        raise UnknownKeyError("This API key is not known.")


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()
