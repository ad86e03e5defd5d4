"""The results of a batch."""

from typing import Annotated

import msgspec

from hallmatch.results.parts import Result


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
