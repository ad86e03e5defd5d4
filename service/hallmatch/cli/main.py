"""The command's entry point. Imports are deferred, so that --version is quick."""

import sys
from collections.abc import Sequence

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == ["--version"]:
        from importlib.metadata import version

        print(f"hallmatch {version('hallmatch')}")
        sys.exit(0)
    try:
        from hallmatch.cli.running import run_command

        return run_command(words)
    except KeyboardInterrupt:
        return _INTERRUPTED
