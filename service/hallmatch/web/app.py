"""The Flask application."""

import gc
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request

from hallmatch.core.deadline import Deadline
from hallmatch.core.envelopes import BatchResult
from hallmatch.core.json.document import Text
from hallmatch.core.limits import Budget, Limits
from hallmatch.core.long_lists import encode
from hallmatch.core.problem import Route
from hallmatch.files.jobs import load_job
from hallmatch.files.reports.workbook import within_a_sheet
from hallmatch.files.reports.writing import XLSX
from hallmatch.routes import EXAMPLES, PROBLEMS, ROUTES
from hallmatch.settings import Settings
from hallmatch.web.admission import Admission, Ticket
from hallmatch.web.auth import ApiKeys
from hallmatch.web.body import receive_body
from hallmatch.web.client_socket import ClientSocket
from hallmatch.web.errors import FAILED_EARLY, OverloadedError, error_reply
from hallmatch.web.logs import ERROR_CODE, ROUTE, WAITED
from hallmatch.web.observer import Observer
from hallmatch.web.openapi import openapi_json, openapi_yaml
from hallmatch.web.pages import add_pages
from hallmatch.web.pretty import PRETTY, prettified
from hallmatch.web.tables import Wanted, table_reply
from hallmatch.web.uploads import envelope_of, read_request
from hallmatch.web.visit import Places, Visit, VisitStopwatch

_JSON = "application/json"
_METRICS = "text/plain; version=0.0.4; charset=utf-8"
_BODY_BYTES_PER_REPORTED_PAIR = 50
_TICKET = "hallmatch.ticket"

_Pairs = list[tuple[str, str]]
_Answerer = Callable[[WSGIEnvironment, _Pairs], tuple[bytes, _Pairs]]


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings()
    app = Flask("hallmatch", static_folder=None)
    app.url_map = app.url_map_class(merge_slashes=False)  # It would answer with a redirect.
    admission = Admission(settings.limits.max_body_bytes, 2 * settings.client_timeout)
    keys, places = ApiKeys(settings.api_keys) if settings.api_keys else None, Places(settings)
    answerers = {
        f"/v1/{name}": partial(_answer, route, settings, admission, places)
        for name, route in ROUTES.items()
    }
    observer = Observer(partial(_dispatch, answerers, keys, app.wsgi_app), answerers)
    app.wsgi_app = observer  # type: ignore[method-assign]
    app.register_error_handler(Exception, error_reply)
    app.after_request(prettified)
    app.teardown_request(lambda _: _free_large_body(request.environ))

    @app.before_request
    def admit() -> None:
        environ, rule = request.environ, request.url_rule
        if FAILED_EARLY in environ:
            raise environ.pop(FAILED_EARLY)
        if rule:
            environ[ROUTE] = rule.rule
        if keys and request.path.startswith("/v1/"):
            keys.check(environ.get("HTTP_AUTHORIZATION", ""))

    for path, answer in answerers.items():
        app.add_url_rule(path, path.removeprefix("/v1/"), partial(_view, answer), methods=["POST"])

    as_yaml, as_json = openapi_yaml(), openapi_json()
    app.add_url_rule("/healthz", "healthz", lambda: {"status": "alive"})
    app.add_url_rule("/readyz", "readyz", _ready)
    app.add_url_rule(
        "/metrics",
        "metrics",
        lambda: Response(observer.metrics(), content_type=_METRICS),
    )
    app.add_url_rule(
        "/openapi.yaml", "openapi", lambda: Response(as_yaml, content_type="application/yaml")
    )
    app.add_url_rule("/openapi.json", "openapi_json", lambda: Response(as_json, content_type=_JSON))
    add_pages(app)
    return app


def _dispatch(
    answerers: Mapping[str, _Answerer],
    keys: ApiKeys | None,
    flask: WSGIApplication,
    environ: WSGIEnvironment,
    start_response: StartResponse,
) -> Iterable[bytes]:
    """Answer a plain POST to a solving route directly: Flask's routing, contexts and Response
    would be a quarter of a small request. All else goes through Flask, and so does any error.
    """
    answer = answerers.get(path := environ.get("PATH_INFO", ""))
    is_plain = environ["REQUEST_METHOD"] == "POST" and not environ.get("QUERY_STRING")
    if answer and is_plain and FAILED_EARLY not in environ:
        environ[ROUTE] = path
        try:
            if keys:
                keys.check(environ.get("HTTP_AUTHORIZATION", ""))
            reply, headers = answer(environ, [])
        except Exception as error:
            environ[FAILED_EARLY] = error
        else:
            _free_large_body(environ)
            start_response("200 OK", [*headers, ("Content-Length", str(len(reply)))])
            return [reply]
    return flask(environ, start_response)


def _view(answer: _Answerer) -> Response:
    query = [(name, value) for name, value in request.args.items(multi=True) if name != PRETTY]
    reply, headers = answer(request.environ, query)
    return Response(reply, headers=headers)


def _answer(
    route: Route,
    settings: Settings,
    admission: Admission,
    places: Places,
    environ: WSGIEnvironment,
    query: _Pairs,
) -> tuple[bytes, _Pairs]:
    """The reply's body and headers."""
    wanted = Wanted(route, environ.get("HTTP_ACCEPT", ""))
    envelope = envelope_of(route, environ.get("CONTENT_TYPE", ""), wanted.take_view(query))
    limits = within_a_sheet(settings.limits) if wanted.media_type == XLSX else settings.limits
    client = environ.get("gunicorn.socket")
    visit = Visit(places, client if isinstance(client, ClientSocket) else None)
    environ[_TICKET] = ticket = Ticket(admission, visit)
    stopwatch = VisitStopwatch(visit)

    def received(body: Text) -> Text:
        if ticket.is_large:  # Queue before parsing, so that a refusal wastes no work.
            visit.expect_work(is_long=False)
        stopwatch.lap()  # The upload is not part of any stage.
        return body

    try:
        with ticket, visit:
            # No variable holds the body, so it is freed as soon as it has been parsed.
            job = load_job(
                route,
                wanted.take_view_from_form(
                    read_request(route, envelope, received(receive_body(environ, settings, ticket)))
                ),
                Budget(limits, ticket.grow_by),
            )
            wanted.keep(job.request, job.reading)
            deadline = Deadline(limits.time_limit, visit.heed)
            result = job.answer(deadline, stopwatch)
            if wanted.source:
                ticket.grow_by(len(result.pairs()) * _BODY_BYTES_PER_REPORTED_PAIR)
            if wanted.media_type:
                left = deadline.lowered_to(job.request.time_limit).remaining
                reply, headers = table_reply(result, wanted, left)
            else:
                reply, headers = encode(result), [("Content-Type", _JSON)]
    finally:
        environ[WAITED] = visit.waited
    if isinstance(result, BatchResult):
        environ[ERROR_CODE] = result.server_error()
    timing = ", ".join(
        [f"{stage};dur={1000 * spent:.3f}" for stage, spent in stopwatch.seconds.items()]
    )
    return reply, [*headers, ("Server-Timing", timing)]


def _free_large_body(environ: WSGIEnvironment) -> None:
    """Collect garbage, as an error can leave a large body in a reference cycle.

    The collector counts objects, not bytes. A 503 leaves no cycle, and has to stay cheap.
    """
    is_refused = environ.get(ERROR_CODE) == OverloadedError.code
    if (ticket := environ.get(_TICKET)) and ticket.is_large and not is_refused:
        gc.collect()


def _ready() -> dict[str, str]:
    """Solve and check a tiny graph. Any failure becomes a 500."""
    PROBLEMS["solve"].run(next(iter(EXAMPLES["solve"].values())), Limits())
    return {"status": "ready"}
