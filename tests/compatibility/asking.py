"""How a probe is put and its outcome written down, both when it is recorded and when replayed."""

import base64
import dataclasses
import io
import json
import re
import warnings
from urllib.parse import urlencode

import numpy
import openpyxl
import pandas
from urllib3 import encode_multipart_formdata

import hallmatch


def packed(data):
    try:
        return {"text": data.decode()}
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(data).decode()}


def unpacked(content):
    return content["text"].encode() if "text" in content else base64.b64decode(content["base64"])


def written(data):
    """An output. A workbook is kept as its cells too, since its bytes hold the time of day."""
    if not data.startswith(b"PK"):
        return packed(data)
    book = openpyxl.load_workbook(io.BytesIO(data))
    return {**packed(data), "cells": {s.title: list(map(list, s.values)) for s in book}}


def as_http(upload, files):
    """The path below /v1/, the body and the headers."""
    route, graph, options = upload["route"], upload["graph"], upload["options"]
    if media_type := upload["type"]:
        path, body = f"{route}?{urlencode(options)}", files[graph]
    else:
        parts = {
            name: (text[1:], files[text[1:]]) if text.startswith("@") else text
            for name, text in {"graph": f"@{graph}", **options}.items()
        }
        path, (body, media_type) = route, encode_multipart_formdata(parts)
    return path, body, {"Content-Type": media_type, "Accept": upload.get("accept", "*/*")}


def table_headers(headers):
    names = "Content-Type", "Content-Disposition"
    return {n: text for n, text in headers.items() if n in names or n.startswith("Hallmatch-")}


def write_files(folder, files):
    for name, data in files.items():
        (folder / name).write_bytes(data)


def saved_output(folder):
    """What a command has written with --output."""
    return next((written(path.read_bytes()) for path in folder.glob("out.*")), None)


def flags_in(help_text):
    """Each flag, with its choices if it lists any."""
    found = re.findall(r"\[(--?[a-z][\w-]*)\s*([^\]]*)\]", help_text.partition("\n\n")[0])
    return {flag: re.findall(r"[a-z][a-z-]*", value) for flag, value in found}


def outcome_of(call):
    """Of an expression, in a folder that holds the files."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hallmatch.HallmatchWarning)
        try:
            value = eval(call, {"hallmatch": hallmatch, "numpy": numpy, "pandas": pandas})
        except (hallmatch.HallmatchError, ValueError) as error:
            known = [base.__name__ for base in type(error).__mro__]
            public = [name for name in known if name in (*hallmatch.__all__, "ValueError")]
            return {"raises": dict.fromkeys(public, True), "code": getattr(error, "code", None)}
    plain = json.loads(json.dumps(value, default=_plain))
    warns = any(issubclass(warning.category, hallmatch.HallmatchWarning) for warning in caught)
    return {"type": type(value).__name__, "value": plain, "warns": warns}


def _plain(value):
    if isinstance(value, pandas.DataFrame):
        return value.to_dict("split")
    if isinstance(value, numpy.ndarray):
        return {"kind": value.dtype.kind, "items": value.tolist()}
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "to_dict"):
        return value.to_dict()
    return dataclasses.asdict(value)
