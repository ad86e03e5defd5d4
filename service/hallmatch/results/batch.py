"""The results of a batch."""

import msgspec

from hallmatch.results.parts import Result


class BatchItem(Result, frozen=True):
    status: int
    body: msgspec.Raw
    """Encoded already, since text takes a fraction of the room that objects do."""


class BatchResult(Result, frozen=True):
    results: list[BatchItem]

    def server_error(self) -> str | None:
        """The code of the first item that failed through a fault of ours."""
        failed = (item for item in self.results if item.status >= 500)
        return next((msgspec.json.decode(item.body)["code"] for item in failed), None)
