"""The command line."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

import msgspec

from hallmatch.common.errors import HallmatchError, VerificationError
from hallmatch.common.limits import Limits
from hallmatch.common.quoting import printable
from hallmatch.problems.table import ROUTES, VERIFY
from hallmatch.reading.json.document import read_body
from hallmatch.results.envelopes import BatchResult, warnings_of
from hallmatch.results.long_lists import encode
from hallmatch.settings import SettingError, read_limits, read_settings

_ANSWERED, _NOT_VERIFIED, _BAD_INPUT, _INTERRUPTED = 0, 1, 2, 130
_EPILOG = """example:
  echo '{"adjacency": {"ann": ["mon"], "bo": ["mon"]}}' | hallmatch solve -

Exit status: 0 for an answer, 1 for an answer that fails verification, 2 for bad input.
Limits are the service's, and come from the same HALLMATCH_* variables."""


class _InputError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _InputError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        return _run(_parser().parse_args(arguments))
    except (_InputError, SettingError, HallmatchError) as error:
        print("hallmatch:", printable(str(error)), file=sys.stderr)
        return _NOT_VERIFIED if isinstance(error, VerificationError) else _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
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
    parser.add_argument("--version", action="version", version=f"hallmatch {version('hallmatch')}")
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
        command = commands.add_parser(name, help=route.summary, description=route.summary)
        if route is VERIFY:
            choices = list(VERIFY.problems)
            command.add_argument(
                "problem", metavar="PROBLEM", choices=choices, help=", ".join(choices)
            )
            command.add_argument("request", metavar="REQUEST", help="a JSON file, or -")
            command.add_argument("answer", metavar="ANSWER", help="a JSON file, or -")
        else:
            command.add_argument(
                "file", metavar="FILE", help=f"the body of POST /v1/{name}, or - for stdin"
            )
            command.epilog = f"Fields of the body: {', '.join(route.request_schema.fields)}."
    return parser


def _run(arguments: argparse.Namespace) -> int:
    if arguments.command == "serve":
        from hallmatch.web.server import serve  # The other commands do without Flask.

        flags = {name: getattr(arguments, name) for name in ("host", "port", "workers")}
        serve(read_settings(os.environ, **flags))
        return _ANSWERED

    limits = read_limits(os.environ)
    if arguments.command != VERIFY.name:
        result = ROUTES[arguments.command].run(_read(arguments.file, limits), limits)
        _print(result)
        has_failed = isinstance(result, BatchResult) and result.server_error()
        return _NOT_VERIFIED if has_failed else _ANSWERED
    if arguments.request == arguments.answer == "-":
        raise _InputError("Only one of REQUEST and ANSWER can come from standard input.")
    documents = {name: _read(getattr(arguments, name), limits) for name in ("request", "answer")}
    verdict = VERIFY.run({"problem": arguments.problem, **documents}, limits)
    _print(verdict)
    return _ANSWERED if verdict.verified else _NOT_VERIFIED


def _read(name: str, limits: Limits) -> dict[str, msgspec.Raw]:
    try:
        with nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as file:
            body = file.read(limits.max_body_bytes + 1)
        limits.check_body_size(len(body))
        return read_body(body)
    except OSError as error:
        raise _InputError(f"{name}: {error.strerror}.") from None
    except HallmatchError as error:
        raise _InputError(f"{'standard input' if name == '-' else name}: {error}") from None


def _print(result: object) -> None:
    for caution in warnings_of(result):
        print(f"hallmatch: warning: {printable(caution.detail)}", file=sys.stderr)
    sys.stdout.buffer.write(encode(result) + b"\n")
    sys.stdout.buffer.flush()
