"""The playground and Swagger UI pages. Neither loads anything from another host."""

from functools import partial
from pathlib import Path

import flask_swagger_ui
from flask import Flask, Response, send_from_directory

_STATIC = Path(__file__).parent / "static"
_SWAGGER = Path(flask_swagger_ui.__file__).parent / "dist"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


def add_pages(app: Flask) -> None:
    app.add_url_rule("/", "playground", partial(_send, _STATIC, "index.html"))
    app.add_url_rule("/docs", "docs", partial(_send, _STATIC, "docs.html"))
    app.add_url_rule("/static/<path:name>", "static", partial(_send, _STATIC))
    swagger_files = "any('swagger-ui.css', 'swagger-ui-bundle.js')"
    app.add_url_rule(f"/swagger/<{swagger_files}:name>", "swagger", partial(_send, _SWAGGER))


def _send(folder: Path, name: str) -> Response:
    reply = send_from_directory(folder, name)
    reply.headers["Content-Security-Policy"] = _POLICY
    return reply
