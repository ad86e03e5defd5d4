"""Replies as CSV or xlsx tables, chosen by the Accept header."""

from dataclasses import replace
from typing import Any

from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header

from hallmatch.core.deadline import Deadline
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.problem import Route
from hallmatch.core.result import Pairing
from hallmatch.files.reports.source import Source
from hallmatch.files.reports.views import is_report, table_file
from hallmatch.files.reports.writing import CSV, XLSX
from hallmatch.files.tables.reading import Reading
from hallmatch.files.upload import Upload

_Pairs = list[tuple[str, str]]

VIEW = "view"
TABLE_HEADERS = {
    "Hallmatch-Status": "With a table: the answer's status, or maximum where it has none.",
    "Hallmatch-Verified": "With a table: the checker's verdict, true.",
    "Hallmatch-Warnings": "With a table: the codes of any warnings, with commas between them.",
}
_JSON = "application/json"
_ENDINGS: dict[str | None, str] = {CSV: "csv", XLSX: "xlsx"}
_LEAST_SECONDS = 1
"""A search may use all of its time, and its best answer is still to be written."""


class Wanted:
    """The form of a reply. The view may be in the URL, or in a form that is yet to be read."""

    def __init__(self, route: Route, accept: str) -> None:
        self._has_tables, self._accept = issubclass(route.result, Pairing), accept
        self._view: str | None = None
        self.media_type = _preferred(accept) if self._has_tables else None
        """That of a table, or None for JSON."""
        self.source: Source | None = None
        """Only for a report."""

    def take_view(self, options: _Pairs) -> _Pairs:
        """Note any `view`, which may make the reply a report, and return the other options."""
        for view in (text for name, text in options if name == VIEW and text):
            if self._view not in (None, view):
                raise InvalidRequestError.at(f"/{VIEW}", f"{VIEW} is given twice.")
            self._view = view
            if is_report(view):
                self.media_type, self.source = self._type_of_report(), Source()
        return [option for option in options if option[0] != VIEW]

    def take_view_from_form(self, document: Any) -> Any:
        if not isinstance(document, Upload):
            return document
        return replace(document, texts=self.take_view(document.texts))

    def keep(self, request: Any, reading: Reading | None) -> None:
        if self.source:
            self.source.keep(request, reading)

    def _type_of_report(self) -> str:
        if not self._has_tables:
            raise InvalidRequestError.at(
                f"/{VIEW}", "Only matchings and allocations have a report."
            )
        if self.media_type:
            return self.media_type
        listed = _listed(self._accept or "*/*")
        if _JSON not in listed.values() and (best := listed.best_match([XLSX, CSV])):
            return best
        detail = f"A report is a table, not JSON. Send Accept: {CSV} or {XLSX}, or leave view out."
        raise InvalidRequestError.at(f"/{VIEW}", detail)


def _listed(accept: str) -> MIMEAccept:
    listed = parse_accept_header(accept, MIMEAccept)
    return MIMEAccept([(kind.partition(";")[0], quality) for kind, quality in listed])


def _preferred(accept: str) -> str | None:
    """The table media type that Accept prefers, or None for JSON, which wins ties and fallbacks."""
    if "csv" not in accept.lower() and "sheet" not in accept.lower():
        return None
    best = _listed(accept).best_match([_JSON, CSV, XLSX])
    return None if best == _JSON else best


def table_reply(result: Pairing, wanted: Wanted, seconds: float) -> tuple[bytes, _Pairs]:
    """The body and headers. `seconds` is what solving has left of the time limit."""
    deadline = Deadline(max(seconds, _LEAST_SECONDS))
    answer: Any = result
    name, ending = "report" if wanted.source else "answer", _ENDINGS[wanted.media_type]
    codes = ",".join(dict.fromkeys(caution.code for caution in result.warnings))
    values = getattr(result, "status", "maximum"), str(answer.verified).lower(), codes
    return table_file(result, ending, wanted.source, deadline), [
        ("Content-Type", f"{CSV}; charset=utf-8" if ending == "csv" else XLSX),
        ("Content-Disposition", f'attachment; filename="{name}.{ending}"'),
        *((name, value) for name, value in zip(TABLE_HEADERS, values, strict=True) if value),
    ]
