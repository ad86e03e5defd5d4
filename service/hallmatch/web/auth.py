"""Optional API keys."""

import hashlib
import hmac

from hallmatch.web.errors import UnauthorizedError, UnknownKeyError


class ApiKeys:
    def __init__(self, keys: tuple[str, ...]) -> None:
        self._digests = [_digest(key) for key in keys]

    def check(self, authorization: str) -> None:
        scheme, _, key = authorization.partition(" ")
        # Compare fixed-length digests, and all of them, so that timing reveals nothing of a key.
        offered = _digest(key.strip())
        matches = [hmac.compare_digest(offered, digest) for digest in self._digests]
        if scheme.lower() != "bearer":
            raise UnauthorizedError("Send an API key, as the header Authorization: Bearer KEY.")
        if not any(matches):
            raise UnknownKeyError("This API key is not known.")


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()
