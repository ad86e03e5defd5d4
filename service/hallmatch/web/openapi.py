"""openapi.yaml, made from the table of problems. Run this module to print it."""

import sys
from collections.abc import Mapping
from importlib.metadata import metadata
from typing import Any

import yaml
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema

from hallmatch.problems.problem import Route
from hallmatch.problems.table import BATCH, ROUTES, VERIFY
from hallmatch.reading.graph.labels import LARGEST_INTEGER, SMALLEST_INTEGER
from hallmatch.results.envelopes import Error
from hallmatch.schemas.replies import reply_schema
from hallmatch.web.errors import PROBLEM_JSON

_ERRORS = {
    400: "malformed_json, incomplete_body or malformed_request",
    401: "unauthorized",
    408: "request_timeout",
    413: "too_large",
    415: "unsupported_media_type",
    422: "invalid_request or time_limit_exceeded",
    500: "verification_failed or internal_error",
}
_GETS = {
    "/healthz": ("The process is alive", "application/json"),
    "/readyz": ("A tiny graph has just been solved and checked", "application/json"),
    "/metrics": ("Prometheus metrics, summed over the workers", "text/plain"),
    "/openapi.yaml": ("This description", "application/yaml"),
    "/docs": ("Swagger UI", "text/html"),
    "/": ("The playground", "text/html"),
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
        return {**described, **schema.json_schema}


def _field_schema(_converter: Any, field: Any, **_: Any) -> dict[str, Any]:
    stated: dict[str, Any] = getattr(field, "json_schema", {})
    if not stated or not field.allow_none:
        return stated
    if "type" in stated and "enum" not in stated:
        return {**stated, "type": [stated["type"], "null"]}
    return {"anyOf": [stated, {"type": "null"}]}


def _schema_name(schema: Schema | type[Schema]) -> str:
    name = (schema if isinstance(schema, type) else type(schema)).__name__.removesuffix("Schema")
    return name.replace("Answer", "Claim") if getattr(schema, "partial", None) else name


def openapi_yaml() -> str:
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
    for name, description in _HEADERS.items():
        spec.components.header(name, {"description": description, "schema": {"type": "string"}})
    for status, codes in _ERRORS.items():
        content = {PROBLEM_JSON: {"schema": reply_schema(Error)()}}
        spec.components.response(f"Error{status}", {"description": codes, "content": content})
    for name, route in ROUTES.items():
        spec.path(f"/v1/{name}", operations={"post": _operation(route)})
    for path, (summary, media_type) in _GETS.items():
        replies = {"200": {"description": summary, "content": {media_type: {}}}, "500": "Error500"}
        spec.path(
            path,
            operations={"get": {"tags": ["service"], "summary": summary, "responses": replies}},
        )

    for schema in VERIFY.claim_schemas.values():
        spec.components.schema(_schema_name(schema), schema=schema)
    document = spec.to_dict()
    schemas = document["components"]["schemas"]
    schemas["VerifyRequest"]["oneOf"] = _cases(VERIFY.problems, VERIFY.claim_schemas)
    schemas["BatchItem"] = {"oneOf": _cases(BATCH.routes, {})}
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)


def _operation(route: Route) -> dict[str, Any]:
    examples = {title: {"value": body} for title, body in route.examples.items()}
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
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": route.request_schema, "examples": examples}},
        },
        "responses": {"200": answer, **{str(status): f"Error{status}" for status in _ERRORS}},
    }


def _cases(routes: Mapping[str, Route], answers: Mapping[str, Schema]) -> list[dict[str, Any]]:
    """What `request` and `answer` are for each value of `problem`."""
    cases = []
    for name, route in routes.items():
        schemas = {"request": route.request_schema, "answer": answers.get(name)}
        references = {
            field: {"$ref": f"#/components/schemas/{_schema_name(schema)}"}
            for field, schema in schemas.items()
            if schema
        }
        properties = {"problem": {"const": name}, **references}
        cases.append({"type": "object", "required": list(properties), "properties": properties})
    return cases


class _Dumper(yaml.SafeDumper):
    """Writes no anchors, which some tools cannot read, and short lists on one line."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_sequence(self, tag: str, sequence: Any, flow_style: bool | None = None) -> Any:
        is_flat = not any(isinstance(item, dict | list) for item in sequence)
        return super().represent_sequence(tag, sequence, flow_style=is_flat)


if __name__ == "__main__":
    sys.stdout.buffer.write(openapi_yaml().encode())
