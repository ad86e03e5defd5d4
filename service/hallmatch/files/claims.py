"""What /v1/verify makes of a form: the request's files, and an answer that may be a table."""

import copy
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hallmatch.core.document import decode
from hallmatch.core.errors import InvalidRequestError
from hallmatch.core.limits import Budget
from hallmatch.core.schema import StrictSchema, load
from hallmatch.core.verify import SUPPLY_PROOF_ADVICE, Claim, Verify
from hallmatch.files.errors import DoubtError
from hallmatch.files.formats.opening import File, is_surely_no_json, is_table, open_json, unpacked
from hallmatch.files.pairs import read_pairs
from hallmatch.files.tables.reading import Reading
from hallmatch.files.tables.request import Opened
from hallmatch.files.upload import Upload, given_options, open_upload, read_texts

_RETIRED = "totals", "notes", "bounds"
"""Options of earlier releases, whose effect an answer's read_as states."""
_ONCE_ASSUMED: dict[str, Any] = {
    "labels": "exact",
    "values": {"n": None},
    "cells": "words",
    "marks": "can",
    "hidden": "use",
    "struck": "use",
    "choice_ranks": "columns",
    "label_times": "ignore",
    "periods": "whole",
    "blanks": {"left_max": 1, "right_max": 1},
    "no_edge": [],
    "pair_max": 1,
}
"""What earlier releases took for granted, and so do not state."""


def open_answer(file: File) -> Any:
    """Its JSON. A table stays a file until the request's labels are known."""
    return file if is_table(file) else open_json("answer", file)


def open_claim(route: Verify, upload: Upload, budget: Budget) -> Opened:
    """A form has the fields of the envelope beside the options of the original request."""
    own = route.request_schema.fields.keys() - {"request"}
    texts = {name: text for name, text in upload.texts if name in own}
    answer = File(texts.pop("answer").encode()) if "answer" in texts else None
    answer = upload.files.get("answer", answer)
    envelope = {name: value for name, value in upload.values.items() if name in own}
    envelope |= read_texts(texts.items(), route.request_schema.fields, budget.limits)
    if answer:
        envelope["answer"] = open_answer(unpacked("answer", answer, budget))
    loaded = load(route.request_schema, {**envelope, "request": {}}, budget)
    schema = route.problems[loaded["problem"]].request_schema
    rest = Upload(
        upload.graph,
        [pair for pair in upload.texts if pair[0] not in own],
        {name: file for name, file in upload.files.items() if name not in own},
        {name: value for name, value in upload.values.items() if name not in own},
    )
    saved = envelope["answer"].get("read_as") if isinstance(envelope["answer"], dict) else None
    saved = decode(saved, budget.limits, "answer", "read_as")
    if isinstance(saved, dict) and not loaded["supply_proof"]:
        opened = _open_as_saved(schema, rest, saved, budget)
    else:
        opened = open_upload(schema, rest, budget)
    return opened._replace(fields={**envelope, "request": opened.fields})


def _open_as_saved(
    schema: StrictSchema, upload: Upload, read_as: dict[str, Any], budget: Budget
) -> Opened:
    """Read the files as ever, but let an answer's `read_as` settle the options that are in doubt.

    So an answer has no say over a plain table. Where it has one, the verdict says so.
    """
    retired = {name: text for name, text in upload.texts if name in _RETIRED}
    upload = replace(upload, texts=[pair for pair in upload.texts if pair[0] not in retired])
    given, stated = given_options(schema, upload, budget), _ONCE_ASSUMED | _options_in(read_as)
    if isinstance(stated["values"], dict):
        stated["values"] = _ONCE_ASSUMED["values"] | stated["values"]
    has_no_bounds, settled = retired.get("bounds") == "ignore", dict[str, Any]()
    while True:
        trial = copy.copy(budget)
        try:
            opened = open_upload(
                schema, Upload(upload.graph, [], upload.files, given | settled), trial
            )
            break
        except DoubtError as error:
            name = error.doubt.option
            if name in settled or name not in stated:
                raise
            settled[name] = given.get(name, stated[name])
            if isinstance(stated[name], dict) and isinstance(settled[name], dict):
                # The caller's word comes first, key by key.
                lines = [line for one in error.doubts if one.option == name for line in one.lines]
                bounds = dict.fromkeys(lines if has_no_bounds else (), "ignore")
                settled[name] = {**stated[name], **bounds, **given.get(name, {})}
    budget.edges, budget.unpacked_bytes = trial.edges, trial.unpacked_bytes
    if has_no_bounds and opened.reading:
        for name in opened.reading.facts.fields.keys() - given.keys():
            del opened.fields[name]
    return opened._replace(trusts_answer=bool(settled or retired))


def _options_in(read_as: dict[str, Any]) -> dict[str, Any]:
    """The options that a `read_as` of any release states."""
    options = {name: read_as[name] for name in ("layout", "sheet", "encoding") if read_as.get(name)}
    if isinstance(read_as.get("options"), dict):
        return {**options, **read_as["options"]}
    with suppress(KeyError, TypeError):  # The first release that read tables had no roles.
        columns, heading = read_as["columns"], read_as["header_row"]
        roles = {"A:": "edges"} if read_as["layout"] == "wide" else {}
        roles |= {columns[role]: role for role in ("left", "right", "weight") if columns[role]}
        roles |= dict.fromkeys(columns["choices"], "choice")
        options["column_roles"] = roles | dict.fromkeys(columns["ignored"], "ignore")
        roles = {f"{heading + 1}:": "edges"} | ({str(heading): "heading"} if heading else {})
        options["row_roles"] = roles | {str(n): "ignore" for n in read_as.get("skipped_rows", ())}
    return options


def with_answer_read(route: Verify, claim: Claim, budget: Budget) -> Claim:
    """A claim whose answer is a table, with the plan in that table as its answer."""
    table, request = claim.answer, claim.request
    if not claim.supply_proof:
        if isinstance(table, File) and not is_surely_no_json(table.data):
            open_json("answer", table)  # It may be JSON with a mistake.
        detail = f"The answer must be JSON, since a table has no proof. {SUPPLY_PROOF_ADVICE}"
        raise InvalidRequestError.at("/answer", detail)
    rows: list[Any]
    if isinstance(table, Reading):
        if table.graph is None:
            raise InvalidRequestError.at("/answer", "Pass this answer as it is, not through read.")
        rows = table.graph.amounts()
    elif hasattr(request, "hypergraph"):
        rows = read_pairs("answer", table, budget).ids(request.hypergraph.hyperedges)
    else:
        rows = read_pairs("answer", table, budget).rows(*request.side_labels, budget)
    return claim._replace(answer={route.problems[claim.problem].result.plan_field: rows})
