"""The commands, and their exit statuses."""

import argparse
import json
import os
import re
import shlex
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn

import msgspec

from hallmatch.cli.inputs import add_flags, read_answer, read_request, with_flags_closed
from hallmatch.cli.outputs import (
    add_output_flags,
    chosen_format,
    deliver,
    rendered,
    report_source,
)
from hallmatch.cli.progress import Progress
from hallmatch.core.batch import BatchResult
from hallmatch.core.errors import HallmatchError, InvalidRequestError, VerificationError, printable
from hallmatch.core.limits import Budget, Deadline, Limits
from hallmatch.core.problem import Route
from hallmatch.files.errors import DoubtError
from hallmatch.files.jobs import load_job
from hallmatch.files.upload import Upload, option_fields, takes_files
from hallmatch.routes import ROUTES, VERIFY
from hallmatch.settings import SettingError, read_limits, read_settings

_ANSWERED, _NOT_VERIFIED, _BAD_INPUT = 0, 1, 2
_PLACE_IN_GRAPH = re.compile(r"^/graph(/[A-Z]*\d*)?: ")
"""A pointer to the file or to one of its cells, which the sentence after it names too."""
_EPILOG = """examples:
  hallmatch allocation rota.xlsx --right-min 3 --left-max 2 --output answer.xlsx
  hallmatch weighted-matching costs.csv --objective min --format table
  echo '{"adjacency": {"ann": ["mon"], "bo": ["mon"]}}' | hallmatch solve -

Exit status: 0 for an answer, 1 for an answer that fails verification, 2 for bad input.
Limits are the service's, and come from the same HALLMATCH_* variables."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InvalidRequestError(f"{message} (see {self.prog} --help)")


def run_command(arguments: Sequence[str]) -> int:
    try:
        words = with_flags_closed(arguments, _options_of(ROUTES.values()))
        return _run(_parser().parse_args(words))
    except (SettingError, HallmatchError) as error:
        print("hallmatch:", printable(_message(error)), file=sys.stderr)
        return _NOT_VERIFIED if isinstance(error, VerificationError) else _BAD_INPUT
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _ANSWERED


def _parser() -> _Parser:
    parser = _Parser(
        prog="hallmatch",
        description="Bipartite matching, with a checked proof for every matching.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    summary = "Run the HTTP service"
    epilog = "Each flag can also be set as HALLMATCH_<NAME>, like the limits and the API keys."
    serve = commands.add_parser("serve", help=summary, description=summary, epilog=epilog)
    serve.add_argument("--host", help="the address to listen on (default: 127.0.0.1)")
    serve.add_argument("--port", help="the port to listen on (default: 8000)")
    serve.add_argument(
        "--workers", metavar="N", help="processes (default: one for each usable CPU)"
    )

    for name, route in ROUTES.items():
        command = commands.add_parser(
            name, help=route.summary, description=route.summary, allow_abbrev=False
        )
        add_output_flags(command, route.result)
        if route is VERIFY:
            command.add_argument("problem", choices=list(VERIFY.problems))
            command.add_argument("file", metavar="FILE", help="the file that was solved, or -")
            command.add_argument("answer", metavar="ANSWER", help="a JSON file, or -")
            about = "judge only its pairs, which may be a table, against a proof of our own"
            command.add_argument("--supply-proof", action="store_true", help=about)
            add_flags(command, _options_of(VERIFY.problems.values()))
        else:
            about = f"the body of POST /v1/{name}, or - for stdin"
            if takes_files(route.request_schema):
                about = f"a table, a Matrix Market or .npy file, {about}"
            count = "?" if "left_needs" in route.request_schema.fields else None
            command.add_argument("file", metavar="FILE", nargs=count, help=about)
            add_flags(command, option_fields(route.request_schema))
            command.epilog = f"Fields of the body: {', '.join(route.request_schema.fields)}."
    return parser


def _options_of(routes: Iterable[Route]) -> dict[str, Any]:
    schemas = (route.request_schema for route in routes)
    return {name: field for schema in schemas for name, field in option_fields(schema).items()}


def _run(arguments: argparse.Namespace) -> int:
    if arguments.command == "serve":
        from hallmatch.web.server import serve  # The other commands do without Flask.

        flags = {name: getattr(arguments, name) for name in ("host", "port", "workers")}
        serve(read_settings(os.environ, **flags))
        return _ANSWERED

    limits, route = read_limits(os.environ), ROUTES[arguments.command]
    names = [arguments.file, arguments.answer] if route is VERIFY else [arguments.file]
    if names == ["-", "-"]:
        raise InvalidRequestError("Only one of FILE and ANSWER can come from standard input.")
    output_format = chosen_format(arguments, route.result, list(filter(None, names)))
    source = report_source(arguments, output_format)
    # What comes from a keyboard takes its own time, so the input is read before this shows.
    documents = [_document(arguments, limits)]
    with Progress() as progress:
        job = load_job(route, documents.pop(), Budget(limits))
        if source:
            source.keep(job.request, job.reading)
        result = job.answer(Deadline(limits.time_limit), progress)
        if _is_json_request(result):
            result = msgspec.structs.replace(result, read_as=None)
        content = rendered(result, output_format, source)
    deliver(result, content, arguments.output)
    if route is VERIFY:
        return _ANSWERED if result.verified else _NOT_VERIFIED
    return _NOT_VERIFIED if isinstance(result, BatchResult) and result.server_error() else _ANSWERED


def _document(arguments: argparse.Namespace, limits: Limits) -> Upload | dict[str, Any]:
    is_verify = arguments.command == VERIFY.name
    schema = ROUTES[arguments.problem if is_verify else arguments.command].request_schema
    request = read_request(arguments.file, arguments, takes_files(schema), limits)
    if not is_verify:
        return request
    envelope = {"problem": arguments.problem, "answer": read_answer(arguments.answer, limits)}
    envelope |= {"supply_proof": True} if arguments.supply_proof else {}
    if isinstance(request, Upload):
        return replace(request, values=request.values | envelope)
    return {**envelope, "request": request}


def _is_json_request(result: Any) -> bool:
    """Flags beside one change nothing in the shape of its answer."""
    read_as = getattr(result, "read_as", None)
    return (
        read_as is not None and read_as.format == "json" and not (read_as.options or read_as.graph)
    )


def _message(error: Exception) -> str:
    """What is wrong, and for a doubt, the flags for each of its answers."""
    if isinstance(error, DoubtError):
        doubt = error.doubt
        answers = [
            f"{_flags(one.options)} ({one.meaning})" for one in doubt.candidates if one.options
        ]
        advice = f"Use one of: {'; '.join(answers)}." if answers else error.advice
        error.advice = f"The flag is --{doubt.option.replace('_', '-')}. {advice}"
    return _PLACE_IN_GRAPH.sub("", str(error))


def _flags(options: Mapping[str, object]) -> str:
    """Options as they are typed in a shell."""
    words = []
    for name, value in options.items():
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        words += [f"--{name.replace('_', '-')}", text]
    return shlex.join(words)
