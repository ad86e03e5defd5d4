"""The playground, the OpenAPI document and Swagger UI. None loads from another host."""

from functools import partial
from pathlib import Path

import flask_swagger_ui
from flask import Flask, Response, send_from_directory

from hallmatch.web.openapi import openapi_json, openapi_yaml

_STATIC = Path(__file__).parent / "static"
_SWAGGER = Path(flask_swagger_ui.__file__).parent / "dist"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def add_pages(app: Flask) -> None:
    app.add_url_rule("/", "playground", partial(_send, _STATIC, "index.html"))
    app.add_url_rule("/plan", "planner", partial(_send, _STATIC, "plan.html"))
    app.add_url_rule("/docs", "docs", partial(_send, _STATIC, "docs.html"))
    app.add_url_rule("/static/<path:name>", "static", partial(_send, _STATIC))
    swagger_files = "any('swagger-ui.css', 'swagger-ui-bundle.js')"
    app.add_url_rule(f"/swagger/<{swagger_files}:name>", "swagger", partial(_send, _SWAGGER))
    app.add_url_rule("/openapi.yaml", "openapi_yaml", _yaml)
    app.add_url_rule("/openapi.json", "openapi_json", _json)


def _yaml() -> Response:
    return Response(openapi_yaml(), content_type="application/yaml")


def _json() -> Response:
    return Response(openapi_json(), content_type="application/json")


def _send(folder: Path, name: str) -> Response:
    reply = send_from_directory(folder, name)
    reply.headers["Content-Security-Policy"] = _POLICY
    return reply
