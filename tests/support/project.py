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


def run_console_examples(page, service, commands, folder, environment=os.environ):
    """Run each `$ command` and compare what it prints. Gives their number.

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
        assert (printed.stdout + printed.stderr).rstrip("\n") == shown.rstrip("\n"), command
    return len(examples)
