"""Decoding a body by Content-Type: JSON, a file with options in the URL, or a multipart form."""

import re
from typing import NamedTuple

from msgspec import Raw
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.http import parse_options_header
from werkzeug.sansio import multipart

from hallmatch.common.errors import HallmatchError, InvalidRequestError, TooLargeError, pointer
from hallmatch.common.quoting import quote
from hallmatch.problems.problem import Route
from hallmatch.problems.routes import VERIFY
from hallmatch.reading.files import File, is_export, is_surely_no_json
from hallmatch.reading.json.document import read_body
from hallmatch.reading.json.encoding import Text
from hallmatch.reports.writing import CSV, XLSX
from hallmatch.schemas.upload import Upload, takes_files
from hallmatch.web.errors import MalformedRequestError, UnsupportedMediaTypeError

FORM = "multipart/form-data"
FILE_TYPES = (
    CSV,
    "text/tab-separated-values",
    XLSX,
    "application/vnd.ms-excel",
    "application/vnd.oasis.opendocument.spreadsheet",
    "application/octet-stream",
)

# The last is what a bare `curl -d` sends.
_JSON_TYPES = {
    "",
    "application/json",
    "text/json",
    "text/plain",
    "application/x-www-form-urlencoded",
}
_OTHER_FILE_TYPES = {
    *(f"{kind}/{name}" for kind in ("text", "application") for name in ("csv", "x-csv", "tsv")),
    *(f"application/{name}" for name in ("gzip", "x-gzip", "zip", "x-matrix-market")),
    "text/comma-separated-values",
    "text/x-matrix-market",
    "application/vnd.ms-excel.sheet.macroenabled.12",
}
_UNICODE_CHARSETS = {"utf8", "utf16", "utf16le", "utf16be"}
_MAX_PARTS = 200
_FILE_NAME = re.compile(rb"[^\r\n]{1,255}\.(csv|tsv|xlsx?|ods|mtx|json)")
_CHUNK = 1 << 18


class Envelope(NamedTuple):
    """A body's media type with its parameters, and the URL's query parameters."""

    media_type: str
    parameters: dict[str, str]
    query: list[tuple[str, str]]

    @property
    def may_be_json(self) -> bool:
        return self.media_type in _JSON_TYPES or self.media_type.endswith("+json")


def envelope_of(route: Route, content_type: str, query: list[tuple[str, str]]) -> Envelope:
    """Parse the Content-Type, and refuse an unsupported one before the body is uploaded."""
    media_type, parameters = parse_options_header(content_type)
    envelope = Envelope(media_type := media_type.lower(), parameters, query)
    has_graph = takes_files(route.request_schema)
    is_file = media_type in FILE_TYPES or media_type in _OTHER_FILE_TYPES
    if envelope.may_be_json or (has_graph and is_file):
        return envelope
    if media_type == FORM and (has_graph or route is VERIFY):
        return envelope
    others = f", {FORM}, {CSV} or a workbook" * has_graph
    detail = (
        f"The Content-Type {quote(media_type)} is not supported. Send application/json{others}."
    )
    raise UnsupportedMediaTypeError(detail)


def read_request(route: Route, envelope: Envelope, body: Text) -> Upload | dict[str, Raw]:
    if envelope.media_type == FORM:
        return _read_form(envelope, body)
    charset, has_graph = envelope.parameters.get("charset"), takes_files(route.request_schema)
    is_unlabelled = has_graph and not envelope.media_type.endswith("json")
    if not envelope.may_be_json or (is_unlabelled and is_surely_no_json(body)):
        return Upload(File(body, _code_page(charset)), envelope.query)
    if _code_page(charset) and not body.isascii():
        raise UnsupportedMediaTypeError(
            f"The charset {quote(charset)} is not supported. Use UTF-8."
        )
    try:
        document = read_body(body)
    except HallmatchError:
        _refuse_options_in_url(route, envelope)
        raise
    if has_graph and is_export(document):
        return Upload(document, envelope.query)
    _refuse_options_in_url(route, envelope)
    return document


def _refuse_options_in_url(route: Route, envelope: Envelope) -> None:
    for name in sorted(name for name, _ in envelope.query):
        if name in route.request_schema.fields:
            raise InvalidRequestError.at("", f"{name} belongs in the body, not in the URL.")


def _code_page(charset: str | None) -> str | None:
    """The declared charset, or None if it is Unicode, which is detected from the bytes instead."""
    is_unicode = (charset or "utf8").lower().replace("-", "").replace("_", "") in _UNICODE_CHARSETS
    return None if is_unicode else charset


def _read_form(envelope: Envelope, body: Text) -> Upload:
    texts, files = list(envelope.query), dict[str, File]()
    for head, data in _parts(envelope.parameters.get("boundary", ""), body):
        name = "graph" if head.name == "request" else head.name or ""
        if isinstance(head, multipart.File) and not head.filename and not data:
            continue  # A form's file box that was left empty.
        if isinstance(head, multipart.File) or name == "graph":
            if name in files:
                raise InvalidRequestError.at(pointer(name), f"{quote(name)} is given twice.")
            charset = parse_options_header(head.headers.get("Content-Type"))[1].get("charset")
            files[name] = File(data, _code_page(charset))
            continue
        try:
            texts.append((name, data.decode()))
        except UnicodeDecodeError:
            raise InvalidRequestError.at(pointer(name), f"{quote(name)} is not UTF-8.") from None
    if "graph" not in files:
        found = f", not {quote(min(files))}" if files else ""
        detail = (
            f"The form needs the file as its part graph{found}, as in curl -F graph=@rota.xlsx."
        )
        raise InvalidRequestError.at("/graph", detail)
    graph = files.pop("graph")
    if _FILE_NAME.fullmatch(graph.data):
        detail = "The part graph holds a file's name, not its content. With curl, put @ before it."
        raise InvalidRequestError.at("/graph", detail)
    return Upload(graph, texts, files)


def _parts(boundary: str, body: Text) -> list[tuple[multipart.Field | multipart.File, bytearray]]:
    parts: list[tuple[multipart.Field | multipart.File, bytearray]] = []
    try:
        if not 0 < len(boundary) <= 200:
            raise ValueError
        # The decoder's buffer must hold one chunk and a part's headers.
        decoder = multipart.MultipartDecoder(boundary.encode(), 2 * _CHUNK, max_parts=_MAX_PARTS)
        for begin in range(0, len(body) + _CHUNK, _CHUNK):
            decoder.receive_data(bytes(body[begin : begin + _CHUNK]) or None)
            while not isinstance(event := decoder.next_event(), multipart.NeedData):
                if isinstance(event, multipart.Epilogue):
                    return parts
                if isinstance(event, multipart.Field | multipart.File):
                    parts.append((event, bytearray()))
                elif isinstance(event, multipart.Data):
                    parts[-1][1].extend(event.data)
    except RequestEntityTooLarge:
        detail = f"The multipart form has over {_MAX_PARTS} parts, or very long headers."
        raise TooLargeError.at("", detail) from None
    except ValueError:
        pass
    raise MalformedRequestError("The multipart form is cut off, or does not fit its boundary.")
