"""The command line's options and files, as a request."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from msgspec import Raw

from hallmatch.core.document import read_body
from hallmatch.core.errors import HallmatchError, InvalidRequestError
from hallmatch.core.fields import Choice, Flag
from hallmatch.core.limits import Limits
from hallmatch.files.formats.opening import File, is_export, is_surely_no_json, is_table, kind_of
from hallmatch.files.options import TABLE_OPTIONS
from hallmatch.files.tables.roles import DESCRIBING, SIDES
from hallmatch.files.upload import Upload, is_list

_FILE_OPTIONS = {
    "left": "A file with a table of labels, and perhaps their bounds. Or a list of labels.",
    "right": "Likewise.",
    "left_points": "A .npy or JSON file with each vertex's coordinates. Or that JSON itself.",
    "right_points": "Likewise.",
    "previous": "A file with an earlier answer, as JSON or as a table. Or a JSON list.",
    "pinned": "A file with a table of left, right and perhaps amount. Or a JSON list.",
}
_TABLES = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".mtx", ".npy", ".gz")


class _Collect(argparse.Action):
    """Keeps every use of every flag, for the same reader as a form's fields have."""

    def __call__(self, parser: Any, namespace: Any, text: Any, flag: str | None = None) -> None:
        namespace.texts = [*namespace.texts, (self.dest, text if self.nargs != 0 else self.const)]


def add_flags(command: argparse.ArgumentParser, fields: dict[str, Any]) -> None:
    command.set_defaults(texts=[])
    command.add_argument("--options", metavar="FILE", help="a JSON object of options")
    own, tables = map(command.add_argument_group, ("the problem", "reading a table"))
    for name, field in fields.items():
        group = tables if name in TABLE_OPTIONS.fields else own
        flag = name.replace("_", "-")
        about = _FILE_OPTIONS.get(name) or field.metadata.get("description", "")
        shared: dict[str, Any] = {
            "action": _Collect,
            "dest": name,
            "help": about.replace("%", "%%"),
        }
        if isinstance(field, Flag):
            group.add_argument(f"--{flag}", nargs="?", const="true", metavar="true|false", **shared)
            shared["help"] = argparse.SUPPRESS
            group.add_argument(f"--no-{flag}", nargs=0, const="false", **shared)
        elif isinstance(field, Choice):
            group.add_argument(f"--{flag}", metavar="|".join(map(str, field.choices)), **shared)
        else:
            kind = "LIST" if is_list(field) else "VALUE"
            metavar = "FILE" if name in _FILE_OPTIONS else kind
            group.add_argument(f"--{flag}", metavar=metavar, **shared)


def with_flags_closed(arguments: Sequence[str], fields: dict[str, Any]) -> list[str]:
    """So that in `--trace graph.csv`, the file is not taken for the flag's value."""
    flags = {f"--{name}" for name, field in fields.items() if isinstance(field, Flag)}
    return [
        f"{word}=true" if word in flags and following not in ("true", "false") else word
        for word, following in zip(arguments, [*arguments[1:], ""], strict=False)
    ]


def read_request(
    name: str | None, arguments: argparse.Namespace, takes_files: bool, limits: Limits
) -> Upload | dict[str, Raw]:
    """A JSON request without flags is just its fields."""
    values: dict[str, Any] = {}
    if arguments.options:
        values = _fields_in(arguments.options, read_bytes(arguments.options, limits))
    texts, files = [], {}
    for option, text in arguments.texts:
        if option in _FILE_OPTIONS and _is_path(text):
            files[option] = File(read_bytes(text, limits))
        else:
            texts.append((option, text))
    if name is None:
        if not (files.keys() >= {*SIDES} or DESCRIBING & {*files, *values, *dict(texts)}):
            raise InvalidRequestError("FILE is required, or else --left and --right with tables.")
        return Upload({}, texts, files, values)
    data = read_bytes(name, limits)
    is_file = name.lower().endswith(_TABLES) or is_surely_no_json(data) or _is_list(data)
    if takes_files and is_file:
        return Upload(File(data), texts, files, values)
    document = _fields_in(name, data)
    is_plain = not (texts or files or values or (takes_files and is_export(document)))
    return document if is_plain else Upload(document, texts, files, values)


def read_answer(name: str, limits: Limits) -> dict[str, Raw] | File:
    """A table stays a file."""
    data = read_bytes(name, limits)
    return File(data) if is_table(File(data)) else _fields_in(name, data)


def read_bytes(name: str, limits: Limits) -> bytes:
    try:
        with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as file:
            data = file.read(limits.max_body_bytes + 1)
        limits.check_body_size(len(data))
    except OSError as error:
        raise InvalidRequestError(f"{name}: {error.strerror}.") from None
    except HallmatchError as error:
        raise _in_file(name, error) from None
    return data


def _fields_in(name: str, data: bytes) -> dict[str, Raw]:
    try:
        return read_body(data)
    except HallmatchError as error:
        raise _in_file(name, error) from None


def _in_file(name: str, error: HallmatchError) -> HallmatchError:
    return InvalidRequestError(f"{'standard input' if name == '-' else name}: {error}")


def _is_list(data: bytes) -> bool:
    return kind_of(data) == "json" and b"[" in data[:200].partition(b"{")[0]


def _is_path(text: str) -> bool:
    """A mistyped file name must not pass for a label."""
    if text.lstrip().startswith(("[", "{")):
        return False
    try:
        return text.lower().endswith((*_TABLES, ".json")) or Path(text).exists()
    except OSError:
        return False
