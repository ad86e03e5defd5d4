"""The yardstick for small requests: Flask echoing JSON, under our own gunicorn settings."""

import os

from flask import Flask, request

from hallmatch.settings import read_settings
from hallmatch.web.body import BODY_WAS_READ
from hallmatch.web.server import Server


def echo_app(*_: object) -> Flask:
    app = Flask("echo")
    app.add_url_rule("/readyz", "ready", lambda: "")

    @app.post("/v1/solve")
    def echo() -> object:
        body = request.get_json()
        request.environ[BODY_WAS_READ] = True  # Or the worker would close the connection.
        return body

    return app


if __name__ == "__main__":
    Server(read_settings(os.environ), echo_app).run()
