"""The examples in the docs of the last release still run, and give what they showed.

Sentences may be reworded, and replies may gain fields.
"""

import doctest
import json
import re
import shutil
from pathlib import Path

import pytest

from tests.support.project import COMMANDS, code_blocks, console_sessions
from tests.support.volunteers import fortnight_workbook

EXAMPLES = Path(__file__).with_name("examples")
SENTENCES = {"summary", "detail", "meaning"}


def pages_with(language):
    pages = [page for page in sorted(EXAMPLES.iterdir()) if code_blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def facts(output):
    """A reply, or some of its lines, as JSON. Any other output as its lines, less the sentences."""
    for text in output, f"{{{output.rstrip(',')}}}", f"{output.rstrip(',')}}}":
        try:
            return json.loads(text)
        except ValueError:
            continue
    return [re.sub(r"[^:]+ .*\.'?$", "A sentence.", line) for line in output.splitlines()]


def is_dropped(name, shown):
    """The changelog has the upgrade step for a candidate's value."""
    return name == "value" and "meaning" in shown


def has_all_of(now, shown):
    if isinstance(now, dict) and isinstance(shown, dict):
        return all(
            name in now and (name in SENTENCES or has_all_of(now[name], value))
            for name, value in shown.items()
            if not is_dropped(name, shown)
        )
    if isinstance(now, list) and isinstance(shown, list):
        return len(now) == len(shown) and all(map(has_all_of, now, shown))
    return json.dumps(now) == json.dumps(shown)  # As text, in which 1, 1.0 and true differ.


class SameFacts(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return has_all_of(facts(got), facts(want))


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
@pages_with("console")
def test_commands(page, service, tmp_path):
    for command, printed, shown in console_sessions(page, service, COMMANDS, tmp_path):
        assert has_all_of(facts(printed), facts(shown)), (command, printed)


@pages_with("pycon")
def test_python_sessions(page):
    text = "".join(code_blocks(page, "pycon"))
    session = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
    assert doctest.DocTestRunner(SameFacts()).run(session).failed == 0


def test_the_example_client_settles_a_workbook(service, tmp_path):
    example = {}
    exec("\n".join(code_blocks(EXAMPLES / "calling.md", "python")), example)
    client, file = example["Hallmatch"](service.url), tmp_path / "rota.xlsx"
    file.write_bytes(fortnight_workbook())
    rules = {"values": {"Yes": 1, "Maybe": 2}, "goals": ["min-weight"]}
    answer, options = example["plan_with_owner"](client, file, lambda found: found[0], **rules)
    assert (answer["size"], answer["verified"]) == (76, True)
    assert client.upload("allocation", file, strict=True, **rules | options) == answer
