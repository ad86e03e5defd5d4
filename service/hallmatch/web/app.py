"""The Flask application. `_post` is the way of every request to /v1."""

import hashlib
import hmac
from functools import partial

import msgspec
from flask import Flask, Response, g, request

from hallmatch.core.batch import BatchResult
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import Route, Stopwatch
from hallmatch.core.result import encode
from hallmatch.files.jobs import load_job
from hallmatch.files.upload import Upload
from hallmatch.routes import PROBLEMS, ROUTES
from hallmatch.settings import Settings
from hallmatch.web.body import receive_body
from hallmatch.web.errors import HttpError, error_reply, raise_servers_error
from hallmatch.web.observer import Observer
from hallmatch.web.pages import add_pages
from hallmatch.web.tables import (
    ANSWER,
    has_tables,
    load_saved_answer,
    table_path,
    table_wanted,
    takes_saved_answer,
    without_view,
)
from hallmatch.web.uploads import check_media_type, read_document
from hallmatch.web.visit import Capacity, Visit


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings()
    app = Flask("hallmatch", static_folder=None)
    app.url_map = app.url_map_class(merge_slashes=False)  # It would answer with a redirect.

    capacity = Capacity(settings)
    for name, route in ROUTES.items():
        view = partial(_post, route, capacity)
        app.add_url_rule(f"/v1/{name}", name, view, methods=["POST"])
        if has_tables(route):
            app.add_url_rule(table_path(route), f"{name}-table", view, methods=["POST"])
    app.add_url_rule("/healthz", "healthz", lambda: {"status": "alive"})
    app.add_url_rule("/readyz", "readyz", _ready)
    add_pages(app)

    Observer(app)
    app.before_request(raise_servers_error)
    if settings.api_keys:
        app.before_request(partial(_require_api_key, settings.api_keys))
    app.register_error_handler(Exception, error_reply)
    app.after_request(_prettify)
    return app


def _post(route: Route, capacity: Capacity) -> Response:
    check_media_type(route)
    with Visit(capacity) as visit:
        document = read_document(route, receive_body(visit))
        table = table_wanted(route, document)
        budget = Budget(table.narrowed(visit.limits) if table else visit.limits, visit.reserve)

        if table is None and not isinstance(document, Upload):
            loaded = route.load(document, budget)
            del document  # It holds the body, which a long solve should not keep in memory.
            return visit.run(partial(_answer, route, loaded))

        # A file comes in, or a table goes out.
        may_be_saved = table and takes_saved_answer(route)
        if may_be_saved and isinstance(document, Upload) and ANSWER in document.files:
            job = load_saved_answer(route, document, budget)
        else:
            job = load_job(route, without_view(document), budget)
        del document
        if table:
            return visit.run(table.prepare(job, visit))
        return visit.run(lambda deadline, watch: _json(job.answer(deadline, watch)))


def _answer(route: Route, loaded: object, deadline: Deadline, stopwatch: Stopwatch) -> Response:
    return _json(route.answer(loaded, deadline, stopwatch))


def _json(result: msgspec.Struct) -> Response:
    if isinstance(result, BatchResult):
        g.error_code = result.server_error()  # For the log and the metrics: its status is 200.
    return Response(encode(result), content_type="application/json")


def _require_api_key(keys: tuple[str, ...]) -> None:
    """Refuse a request to /v1 that does not carry one of the keys."""
    if not request.path.startswith("/v1/"):
        return
    scheme, _, offered = request.headers.get("Authorization", "").partition(" ")
    detail = "Send an API key, as the header Authorization: Bearer KEY."
    challenge = 'Bearer realm="hallmatch"'
    if scheme.lower() == "bearer":
        # Compare digests of one length, and all of them, so that timing reveals nothing of a key.
        digest, *known = (hashlib.sha256(key.encode()).digest() for key in (offered.strip(), *keys))
        matches = [hmac.compare_digest(digest, each) for each in known]
        if any(matches):
            return
        detail, challenge = "This API key is not known.", f'{challenge}, error="invalid_token"'
    raise HttpError(401, "unauthorized", detail, {"WWW-Authenticate": challenge})


def _ready() -> dict[str, str]:
    """Solve and check a tiny graph. Any failure becomes a 500."""
    problem = PROBLEMS["solve"]
    problem.run(next(iter(problem.examples.values())), Limits())
    return {"status": "ready"}


def _prettify(reply: Response) -> Response:
    """With `?pretty`, put each field of a JSON reply on a line of its own."""
    if request.query_string and "pretty" in request.args and reply.is_json:
        fields = msgspec.json.decode(reply.get_data(), type=dict[str, msgspec.Raw])
        lines = [
            b"  %b: %b" % (msgspec.json.encode(name), msgspec.json.format(bytes(value), indent=0))
            for name, value in fields.items()
        ]
        reply.set_data(b"{\n" + b",\n".join(lines) + b"\n}\n")
    return reply
