"""The OpenAPI specification, generated from the routes. Run this module to print openapi.yaml."""

import json
import sys
from collections.abc import Mapping
from functools import cache
from importlib.metadata import metadata
from typing import Any

import yaml
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema

from hallmatch.core.fields import tuple_of
from hallmatch.core.forms.labels import LARGEST_INTEGER, SMALLEST_INTEGER
from hallmatch.core.problem import Route
from hallmatch.core.replies import Error, reply_schema
from hallmatch.files.reports.views import ABOUT_VIEW, CSV, VIEWS, XLSX
from hallmatch.files.upload import option_fields, takes_files
from hallmatch.routes import BATCH, ROUTES, VERIFY
from hallmatch.web.errors import PROBLEM_JSON, OverloadedError
from hallmatch.web.tables import (
    ANSWER,
    TABLE_HEADERS,
    VIEW,
    has_tables,
    table_path,
    takes_saved_answer,
)
from hallmatch.web.uploads import FILE_TYPES, FORM

Json = dict[str, Any]

_ERRORS = {
    400: "malformed_json, malformed_file, incomplete_body or malformed_request",
    401: "unauthorized",
    408: "request_timeout",
    413: "too_large",
    415: "unsupported_media_type",
    422: "invalid_request or time_limit_exceeded",
    500: "verification_failed or internal_error",
    503: "overloaded",
}
_GETS = {
    "/healthz": ("The process is alive", "application/json"),
    "/readyz": ("A tiny graph has just been solved and checked", "application/json"),
    "/metrics": ("Prometheus metrics, summed over the workers", "text/plain"),
    "/openapi.yaml": ("This description", "application/yaml"),
    "/openapi.json": ("This description, as JSON", "application/json"),
    "/docs": ("Swagger UI", "text/html"),
    "/": ("The playground", "text/html"),
    "/plan": ("The planner", "text/html"),
}
_LABEL = {
    "description": "Comes back as it was sent. 3.0 is the integer 3.",
    "oneOf": [
        {"type": "string"},
        {"type": "integer", "minimum": SMALLEST_INTEGER, "maximum": LARGEST_INTEGER},
    ],
}
_HEADERS = {
    "Server-Timing": "Milliseconds spent on parse, solve and verify.",
    "X-Request-ID": "The request's own, or a new one. It is in the log line.",
}
_RETRY_AFTER = {
    "description": "Seconds to wait before sending the request again.",
    "schema": {"type": "integer", "minimum": 1},
}
_REQUEST_ID = {
    "name": "X-Request-ID",
    "in": "header",
    "description": "Comes back with the reply, and is in the log line.",
    "schema": {"type": "string"},
}
"""Without an optional parameter, openapi-python-client writes a broken module for a route that
takes two kinds of body."""
_VIEW = {
    "name": VIEW,
    "in": "query",
    "description": f"{ABOUT_VIEW} It may be a field of the form too.",
    "schema": {"type": "string", "enum": list(VIEWS)},
}
_FILE = {"type": "string", "format": "binary"}
_TEXT = {"type": "string", "examples": [""]}
"""Without an example, Swagger UI fills the field with the word "string"."""
_ABOUT_FILES = (
    "JSON, or a form with a file as its part graph. A file can also be the whole body, with the "
    f"form's other fields as query parameters: {', '.join(FILE_TYPES)}."
)
_ORDER = "openapi", "info", "servers", "paths", "components"


class _Plugin(MarshmallowPlugin):
    """Lets our fields and schemas state their JSON Schema, where apispec would have to guess."""

    def init_spec(self, spec: APISpec) -> None:
        super().init_spec(spec)
        assert self.converter is not None
        self.converter.add_attribute_function(_field_schema)

    def schema_helper(self, name: str, _: Any, schema: Any = None, **options: Any) -> Any:  # type: ignore[override]
        described = super().schema_helper(name, _, schema, **options)  # type: ignore[no-untyped-call]
        if described is None:
            return None
        if not name.endswith("Request") and not schema.partial:
            described.pop("additionalProperties", None)  # Replies may gain fields.
        described |= schema.json_schema
        if "oneOf" in described:
            # An equivalent form: client generators drop properties that stand beside a oneOf.
            described |= {"if": {"type": "object"}, "then": {"oneOf": described.pop("oneOf")}}
        return described


def _field_schema(_converter: Any, field: Any, **_: Any) -> Json:
    stated: Json = getattr(field, "json_schema", {})
    if not stated or not field.allow_none:
        return stated
    if "type" in stated and "enum" not in stated:
        return {**stated, "type": [stated["type"], "null"]}
    return {"anyOf": [stated, {"type": "null"}]}


def _schema_name(schema: Schema | type[Schema]) -> str:
    name = (schema if isinstance(schema, type) else type(schema)).__name__.removesuffix("Schema")
    return name.replace("Answer", "Claim") if getattr(schema, "partial", None) else name


@cache
def openapi_yaml() -> str:
    return yaml.dump(_document(), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)


@cache
def openapi_json() -> str:
    return json.dumps(_document(), ensure_ascii=False)


def _document() -> Json:
    package = metadata("hallmatch")
    spec = APISpec(
        "Hallmatch",
        package["Version"],
        "3.1.0",
        plugins=[_Plugin(_schema_name)],
        info={"description": package["Summary"]},
        servers=[{"url": "."}],
    )
    spec.components.security_scheme(
        "ApiKey",
        {"type": "http", "scheme": "bearer", "description": "If HALLMATCH_API_KEYS is set."},
    )
    spec.components.schema("Label", _LABEL)
    for name, description in (_HEADERS | TABLE_HEADERS).items():
        spec.components.header(name, {"description": description, "schema": {"type": "string"}})
    for status, codes in _ERRORS.items():
        content = {PROBLEM_JSON: {"schema": reply_schema(Error)()}}
        reply: Json = {"description": codes, "content": content}
        if status == OverloadedError.status:
            reply["headers"] = {"Retry-After": _RETRY_AFTER}
        spec.components.response(f"Error{status}", reply)
    for name, route in ROUTES.items():
        spec.path(f"/v1/{name}", operations={"post": _operation(route)})
        if has_tables(route):
            spec.path(table_path(route), operations={"post": _table_operation(route)})
    for path, (summary, media_type) in _GETS.items():
        replies = {"200": {"description": summary, "content": {media_type: {}}}, "500": "Error500"}
        spec.path(
            path,
            operations={"get": {"tags": ["service"], "summary": summary, "responses": replies}},
        )

    for schema in VERIFY.claim_schemas.values():
        spec.components.schema(_schema_name(schema), schema=schema)
    spec.components.schema("BatchItem", schema=BATCH.item_schema)
    document = spec.to_dict()
    schemas = document["components"]["schemas"]
    _split_by_problem(schemas, "VerifyRequest", VERIFY.problems, VERIFY.claim_schemas)
    _split_by_problem(schemas, "BatchItem", BATCH.routes, {})
    bodies = [_schema_name(reply_schema(route.result)) for route in BATCH.routes.values()]
    body = schemas["BatchReply"]["properties"]["body"]
    schemas["BatchReply"]["properties"]["body"] = {
        "description": body["description"],
        "anyOf": [_reference(name) for name in dict.fromkeys(["Error", *bodies])],
    }
    document["components"]["schemas"] = {name: _portable(one) for name, one in schemas.items()}
    return {part: document[part] for part in _ORDER} | document


def _operation(route: Route) -> Json:
    answer = {
        "description": "The answer.",
        "headers": {name: name for name in _HEADERS},
        "content": {"application/json": {"schema": reply_schema(route.result)()}},
    }
    return {
        "tags": ["problems"],
        "operationId": route.name.replace("-", "_"),
        "summary": route.summary,
        "security": [{}, {"ApiKey": []}],
        "parameters": [_REQUEST_ID],
        "requestBody": _request_body(route),
        "responses": {"200": answer, **{str(status): f"Error{status}" for status in _ERRORS}},
    }


def _table_operation(route: Route) -> Json:
    operation = _operation(route)
    operation["responses"]["200"] = {
        "description": "The answer as a table.",
        "headers": {name: name for name in _HEADERS | TABLE_HEADERS},
        "content": {CSV: {"schema": {"type": "string"}}, XLSX: {"schema": _FILE}},
    }
    if takes_saved_answer(route):
        about = "A JSON answer to this request. It is checked and written, and nothing is solved."
        parts = operation["requestBody"]["content"][FORM]["schema"]["properties"]
        parts[ANSWER] = {**_FILE, "description": about}
    return operation | {
        "tags": ["tables"],
        "operationId": f"{operation['operationId']}_table",
        "summary": f"The answer of /v1/{route.name}, as a table or a report",
        "description": f"/v1/{route.name} gives the same if Accept asks for CSV or xlsx.",
        "parameters": [_REQUEST_ID, _VIEW],
    }


def _request_body(route: Route) -> Json:
    examples = {title: {"value": body} for title, body in route.examples.items()}
    content: Json = {"application/json": {"schema": route.request_schema, "examples": examples}}
    body = {"required": True, "content": content}
    if takes_files(route.request_schema):
        content[FORM] = {"schema": _form(route)}
        body["description"] = _ABOUT_FILES
    elif route is VERIFY:
        content[FORM] = {"schema": _verify_form()}
    return body


def _form(route: Route) -> Json:
    """The schema of a multipart upload. Options are text: JSON, or a comma-separated list."""
    about = "CSV, xlsx, xls, ods, Matrix Market, npy or JSON. Or else needs or points describe it."
    parts: Json = {"graph": {**_FILE, "description": about}}
    for name, field in option_fields(route.request_schema).items():
        parts[name] = {**_TEXT, **field.metadata}
        if hasattr(field, "choices"):
            parts[name]["enum"] = list(field.choices)
    for side in "left", "right":
        parts[side] = {**_FILE, "description": "A table of labels, and perhaps min, max and group."}
    required = [name for name, field in route.request_schema.fields.items() if field.required]
    required = [name for name in required if name in parts]
    if "left_needs" not in parts:
        required.insert(0, "graph")
    return {"type": "object", "properties": parts, "required": required}


def _verify_form() -> Json:
    """It has the parts of every problem's form. Each problem takes only its own."""
    parts: Json = {
        "problem": {"type": "string", "enum": list(VERIFY.problems)},
        "answer": {**_FILE, "description": "JSON. With supply_proof, also a table or a report."},
        "supply_proof": {**_TEXT, **VERIFY.request_schema.fields["supply_proof"].metadata},
    }
    for problem in VERIFY.problems.values():
        if takes_files(problem.request_schema):
            for name, part in _form(problem)["properties"].items():
                parts[name] = part if "format" in part else _TEXT
    return {
        "type": "object",
        "description": "The form of the problem's own route, and the answer to judge.",
        "properties": parts,
        "required": ["problem", "answer"],
    }


def _portable(schema: Json) -> Json:
    """A JSON Schema that allows the same values, in forms that client generators read rightly."""
    schema = dict(schema)
    for key in "items", "additionalProperties":
        if isinstance(schema.get(key), dict):
            schema[key] = _portable(schema[key])
    for key in "oneOf", "anyOf", "allOf", "prefixItems":
        if key in schema:
            schema[key] = [_portable(part) for part in schema[key]]
    if "properties" in schema:
        schema["properties"] = {name: _portable(one) for name, one in schema["properties"].items()}

    # openapi-typescript requires every field that has a default.
    default = schema.pop("default", None)
    if default is not None:
        sentence = f"The default is {json.dumps(default)}."
        schema["description"] = f"{schema.get('description', '')} {sentence}".lstrip()
    # It takes an object without properties to be empty.
    is_object = "object" in schema.get("type", "")
    if is_object and "properties" not in schema:
        schema.setdefault("additionalProperties", True)
    # And it requires every item of a tuple, whatever minItems says.
    items = schema.get("prefixItems", [])
    if 0 < schema.get("minItems", 0) < len(items) == schema.get("maxItems"):
        lengths = range(schema["minItems"], len(items) + 1)
        return {"oneOf": [schema | tuple_of(*items[:length]) for length in lengths]}
    return schema


def _split_by_problem(
    schemas: Json, name: str, routes: Mapping[str, Route], answers: Mapping[str, Schema]
) -> None:
    """Replace the schema `name` by a oneOf, with one full schema for each value of `problem`."""
    envelope, cases = schemas[name], []
    for problem, route in routes.items():
        properties = {
            **envelope["properties"],
            "problem": {"type": "string", "const": problem},
            "request": _reference(_schema_name(route.request_schema)),
        }
        if problem in answers:
            properties["answer"] = _reference(_schema_name(answers[problem]))
        case = problem.title().replace("-", "") + name
        schemas[case] = {**envelope, "properties": properties, "additionalProperties": False}
        cases.append(_reference(case))
    schemas[name] = {"oneOf": cases}


def _reference(name: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{name}"}


class _Dumper(yaml.SafeDumper):
    """Writes no anchors, which some tools cannot read, and short lists on one line."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_sequence(self, tag: str, sequence: Any, flow_style: bool | None = None) -> Any:
        is_flat = not any(isinstance(item, dict | list) for item in sequence)
        return super().represent_sequence(tag, sequence, flow_style=is_flat)


if __name__ == "__main__":
    sys.stdout.buffer.write(openapi_yaml().encode())
