"""The project's own files, and the examples in its pages."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent
COMMANDS = Path(sys.executable).parent


def tool(name):
    return COMMANDS / name


def code_blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def console_sessions(page, service, commands, folder, environment=os.environ):
    """Run each `$ command` of a page. Yields it, with what it prints and what the page shows.

    A command goes on while a quote is open or its line ends with a backslash.
    """
    sessions = "".join(code_blocks(page, "console"))
    examples = re.findall(
        r"^\$ ((?:'[^']*'|\\\n|[^'\n])*)\n((?:(?!\$ ).*\n)*)", sessions, re.MULTILINE
    )
    for command, shown in examples:
        printed = subprocess.run(
            ["bash", "-c", command.replace("localhost:8000", f"127.0.0.1:{service.port}")],
            cwd=folder,
            env={**environment, "PATH": f"{commands}{os.pathsep}{environment['PATH']}"},
            capture_output=True,
            text=True,
        )
        yield command, (printed.stdout + printed.stderr).rstrip("\n"), shown.rstrip("\n")


def run_console_examples(*arguments):
    """Compare what each command prints with what the page shows. Gives their number."""
    sessions = list(console_sessions(*arguments))
    for command, printed, shown in sessions:
        assert printed == shown, command
    return len(sessions)
