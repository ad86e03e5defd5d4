"""Decoding a body by Content-Type: JSON, a file with options in the URL, or a multipart form."""

import re
from typing import NamedTuple

from msgspec import Raw
from werkzeug.http import parse_options_header

from hallmatch.core.errors import HallmatchError, InvalidRequestError, pointer
from hallmatch.core.json.document import Text, read_body
from hallmatch.core.problem import Route
from hallmatch.core.quoting import quote
from hallmatch.files.errors import MalformedFileError
from hallmatch.files.formats.delimited.encoding import as_utf8
from hallmatch.files.formats.opening import File, is_export, is_surely_no_json
from hallmatch.files.reports.writing import CSV, XLSX
from hallmatch.files.upload import Upload, takes_files
from hallmatch.routes import VERIFY
from hallmatch.web.errors import UnsupportedMediaTypeError
from hallmatch.web.multipart import Part, split_form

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
_FILE_NAME = re.compile(rb"[^\r\n]{1,255}\.(csv|tsv|xlsx?|ods|mtx|json)")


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
    parts = split_form(body, envelope.parameters.get("boundary", ""))
    # A browser fills a field of this name with the charset of the form's text fields.
    usual = next((_text(part, None).strip() for part in parts if part.name == "_charset_"), None)
    for part in parts:
        name = "graph" if part.name == "request" else part.name
        if name == "_charset_" or (part.filename == "" and not part.data):
            continue  # The latter is a file box that was left empty.
        charset = part.charset or (usual if part.filename is None else None)
        if part.filename is None and name != "graph":
            texts.append((name, _text(part, charset)))
        elif name in files:
            raise InvalidRequestError.at(pointer(name), f"{quote(name)} is given twice.")
        else:
            files[name] = File(part.data, _code_page(charset))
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


def _text(part: Part, charset: str | None) -> str:
    """A text field's value. ASCII is read as UTF-8, since clients state it by default."""
    is_utf8 = not charset or charset.lower() in ("utf-8", "utf8", "us-ascii", "ascii")
    try:
        return (part.data if is_utf8 else as_utf8(part.name, part.data, charset)[0]).decode()
    except InvalidRequestError:
        if part.data.isascii():
            return part.data.decode()
        detail = f"{quote(part.name)} has the unknown charset {quote(charset)}. Use UTF-8."
    except (UnicodeDecodeError, MalformedFileError):
        detail = f"{quote(part.name)} is not {'UTF-8' if is_utf8 else quote(charset)}."
    raise InvalidRequestError.at(pointer(part.name), detail)
