"""The compiled reader against the general one, on any bytes. The fuzzer uses this too."""

from unittest import mock

from hallmatch.common.errors import HallmatchError
from hallmatch.reading.forms import edge_list, lists, matrix
from tests.support.api import ask


def outcome(route, body):
    try:
        return repr(ask(route, body))
    except HallmatchError as error:
        if error.status >= 500:
            raise
        return error.code, error.errors


def assert_readers_agree(route, body):
    with (
        mock.patch.object(edge_list, "scan_table", _gives_up),
        mock.patch.object(lists, "scan_table", _gives_up),
        mock.patch.object(matrix, "scan_table", _gives_up),
    ):
        expected = outcome(route, body)
    assert outcome(route, body) == expected


def _gives_up(*_):
    return None
