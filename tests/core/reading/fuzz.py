"""Coverage-guided fuzzing of the readers. It needs `pip install atheris`:

python -m tests.core.reading.fuzz -max_total_time=300
"""

import json
import sys
import tempfile
from pathlib import Path

import atheris

from hallmatch.routes import EXAMPLES
from tests.support.two_readers import assert_readers_agree

ROUTES = list(EXAMPLES)
WORDS = [
    "null",
    "true",
    "-0",
    ".0",
    "e9",
    "\\\\u00e9",
    "[]",
    "{}",
    "9007199254740993",
    ',\\"a\\":[1]',
]


def fuzz(data):
    if data and b"time_limit" not in data:  # A tiny limit would make the outcome a race.
        assert_readers_agree(ROUTES[data[0] % len(ROUTES)], data[1:])


if __name__ == "__main__":
    for module in [m for name, m in sys.modules.items() if name.startswith("hallmatch.core.")]:
        for function in vars(module).values():
            if type(function) is type(fuzz) and function.__module__ == module.__name__:
                atheris.instrument_func(function)
    with tempfile.TemporaryDirectory() as folder:
        corpus, dictionary = Path(folder, "corpus"), Path(folder, "words")
        corpus.mkdir()
        dictionary.write_text("".join(f'"{word}"\n' for word in WORDS))
        for number, route in enumerate(ROUTES):
            for index, body in enumerate(EXAMPLES[route].values()):
                (corpus / f"{route}-{index}").write_bytes(
                    bytes([number]) + json.dumps(body).encode()
                )
        atheris.Setup([*sys.argv, f"-dict={dictionary}", str(corpus)], fuzz)
        atheris.Fuzz()
