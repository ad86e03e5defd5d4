"""Decoding a body by Content-Type: JSON, a file with options in the URL, or a multipart form."""

import codecs
import difflib
import re
from collections.abc import Iterator
from typing import NamedTuple

from flask import request
from msgspec import Raw
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.http import parse_options_header
from werkzeug.sansio import multipart

from hallmatch.core.document import Text, read_body
from hallmatch.core.errors import HallmatchError, InvalidRequestError, TooLargeError, pointer, quote
from hallmatch.core.problem import Route
from hallmatch.files.formats.opening import File, is_export, is_surely_no_json
from hallmatch.files.reports.views import CSV, XLSX
from hallmatch.files.tables.roles import DESCRIBING, SIDES
from hallmatch.files.upload import Upload, option_fields, takes_files
from hallmatch.routes import VERIFY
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
    *(f"application/{name}" for name in ("gzip", "x-gzip", "zip", "x-matrix-market", "x-npy")),
    "text/comma-separated-values",
    "text/x-matrix-market",
    "application/vnd.ms-excel.sheet.macroenabled.12",
}
_UNICODE_CHARSETS = {"utf8", "utf16", "utf16le", "utf16be"}
_FILE_NAME = re.compile(rb"[^\r\n]{1,255}\.(csv|tsv|xlsx?|ods|mtx|npy|json)")
_NOT_CHARSETS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape"}
"""Python's codecs that are no character sets. The first two take quadratic time."""
_MAX_PARTS, _MAX_BOUNDARY, _MAX_HEADER_BYTES = 200, 200, 1 << 19


class Part(NamedTuple):
    name: str
    filename: str | None
    """None for a text field."""
    charset: str | None
    data: bytes


def takes_form(route: Route) -> bool:
    return takes_files(route.request_schema) or route is VERIFY


def check_media_type(route: Route) -> None:
    """Refuse a Content-Type that the route does not take, before the body is uploaded."""
    media_type = request.mimetype
    if _may_be_json(media_type) or (media_type == FORM and takes_form(route)):
        return
    supported = "application/json"
    if takes_files(route.request_schema):
        if media_type in FILE_TYPES or media_type in _OTHER_FILE_TYPES:
            return
        supported += f", {FORM}, {CSV} or a workbook"
    raise UnsupportedMediaTypeError(
        f"The Content-Type {quote(media_type)} is not supported. Send {supported}."
    )


def read_document(route: Route, body: Text) -> Upload | dict[str, Raw]:
    """The undecoded fields of a JSON request, or else an upload."""
    media_type, charset = request.mimetype, request.mimetype_params.get("charset")
    if media_type == FORM:
        return _read_form(body)
    has_graph = takes_files(route.request_schema)
    is_unlabelled = has_graph and not media_type.endswith("json")
    if not _may_be_json(media_type) or (is_unlabelled and is_surely_no_json(body)):
        return Upload(File(body, _code_page(charset)), _options_in_url())
    if _code_page(charset) and not body.isascii():
        detail = f"The charset {quote(charset)} is not supported. Use UTF-8."
        raise UnsupportedMediaTypeError(detail)
    try:
        document = read_body(body)
    except HallmatchError:
        _refuse_options_in_url(route)
        raise
    if has_graph and is_export(document):
        return Upload(document, _options_in_url())
    _refuse_options_in_url(route)
    return document


def _may_be_json(media_type: str) -> bool:
    return media_type in _JSON_TYPES or media_type.endswith("+json")


def _options_in_url() -> list[tuple[str, str]]:
    return [(name, text) for name, text in request.args.items(multi=True) if name != "pretty"]


def _refuse_options_in_url(route: Route) -> None:
    """Beside a JSON body they would have no effect. A name like none of ours may be a gateway's."""
    if not request.query_string:
        return
    options = {*route.request_schema.fields, *option_fields(route.request_schema)}
    for name in sorted(request.args):
        if name in route.request_schema.fields:
            raise InvalidRequestError.at("", f"{name} belongs in the body, not in the URL.")
        if difflib.get_close_matches(name, options, cutoff=0.8):
            detail = (
                f"{quote(name)} in the URL has no effect. A JSON request's options go in its body."
            )
            raise InvalidRequestError.at("", detail)


def _code_page(charset: str | None) -> str | None:
    """The declared charset, or None if it is Unicode, which is detected from the bytes instead."""
    is_unicode = (charset or "utf8").lower().replace("-", "").replace("_", "") in _UNICODE_CHARSETS
    return None if is_unicode else charset


def _read_form(body: Text) -> Upload:
    texts, files = _options_in_url(), dict[str, File]()
    parts = split_form(body, request.mimetype_params.get("boundary", ""))
    # A browser fills a field of this name with the charset of the form's text fields.
    usual = next((_text(part, None).strip() for part in parts if part.name == "_charset_"), None)
    for part in parts:
        name = part.name
        if name == "_charset_" or (part.filename == "" and not part.data):
            continue  # The latter is a file box that was left empty.
        charset = part.charset or (usual if part.filename is None else None)
        if part.filename is None and name != "graph":
            texts.append((name, _text(part, charset)))
        elif name in files:
            raise InvalidRequestError.at(pointer(name), f"{quote(name)} is given twice.")
        else:
            files[name] = File(part.data, _code_page(charset))
    names = {*files, *(name for name, text in texts if text)}
    if "graph" not in files and (files.keys() >= {*SIDES} or names & DESCRIBING):
        return Upload({}, texts, files)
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


def split_form(body: Text, boundary: str) -> list[Part]:
    try:
        return list(_parts(body, boundary))
    except RequestEntityTooLarge:
        detail = f"The multipart form has over {_MAX_PARTS} parts, or very long headers."
        raise TooLargeError.at("", detail) from None
    except ValueError:
        detail = "The multipart form is cut off, or does not fit its boundary."
        raise MalformedRequestError(detail) from None


def _parts(body: Text, boundary: str) -> Iterator[Part]:
    """Werkzeug's decoder, since `request.form` replaces the bytes that it cannot decode."""
    if not 0 < len(boundary) <= _MAX_BOUNDARY:
        raise ValueError("No usable boundary.")
    decoder = multipart.MultipartDecoder(boundary.encode(), max_parts=_MAX_PARTS)
    # All at once: where a chunk ends within a boundary, the part before it gains a stray byte.
    decoder.receive_data(body)  # type: ignore[arg-type]
    decoder.receive_data(None)
    decoder.next_event()  # The preamble.
    while decoder.state is multipart.State.PART:
        is_long = len(decoder.buffer) > _MAX_HEADER_BYTES
        if is_long and not multipart.BLANK_LINE_RE.search(decoder.buffer, 0, _MAX_HEADER_BYTES):
            raise RequestEntityTooLarge
        head, content = decoder.next_event(), decoder.next_event()
        assert isinstance(head, multipart.Field | multipart.File)
        if not isinstance(content, multipart.Data) or content.more_data:
            raise ValueError("No boundary follows the part.")
        filename = head.filename if isinstance(head, multipart.File) else None
        _, parameters = parse_options_header(head.headers.get("Content-Type"))
        yield Part(head.name or "", filename, parameters.get("charset"), content.data)


def _text(part: Part, charset: str | None) -> str:
    """A text field's value. ASCII is read as UTF-8, since clients state it by default."""
    if not charset or charset.lower() in ("utf-8", "utf8", "us-ascii", "ascii"):
        charset = "UTF-8"
    try:
        if codecs.lookup(charset).name in _NOT_CHARSETS:
            raise LookupError(charset)
        return part.data.decode(charset)
    except UnicodeError:
        detail = f"{quote(part.name)} is not {charset if charset == 'UTF-8' else quote(charset)}."
    except (LookupError, ValueError):
        if part.data.isascii():
            return part.data.decode()
        detail = f"{quote(part.name)} has the unknown charset {quote(charset)}. Use UTF-8."
    raise InvalidRequestError.at(pointer(part.name), detail)
