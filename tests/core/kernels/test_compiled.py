import os
import runpy
import shutil
import subprocess
import sys
from functools import partial

import numba
import numpy as np
import pytest

from hallmatch.core.kernels.cache import load_or_compile
from hallmatch.core.kernels.compiled import kernel
from hallmatch.core.kernels.grouping import group_by


@kernel
def _same(number: int) -> int:
    return number


def test_an_argument_is_converted_to_the_stated_type():
    assert [type(_same(number)) for number in (3.0, np.uint8(3), 3)] == [int] * 3


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_a_type_variable_stands_for_each_of_its_constraints(dtype):
    _, grouped = group_by(np.array([1, 0], np.int32), np.array([5, 7], dtype), 2)
    assert (grouped.tolist(), grouped.dtype) == ([7, 5], dtype)


def test_an_array_of_another_type_is_refused_and_not_compiled_for():
    with pytest.raises(TypeError, match="No matching definition"):
        group_by(np.zeros(1, np.int16), np.zeros(1, np.int32), 1)


DOUBLING = """
from hallmatch.core.kernels.compiled import compile_kernels, kernel

@kernel
def double(number: int) -> int:
    return 2 * number

compile_kernels()
assert double(4) == 8
"""


def test_a_read_only_cache_is_used_even_if_there_are_writable_places(tmp_path):
    cache, script = tmp_path / "cache", tmp_path / "doubling.py"
    script.write_text(DOUBLING)
    command = [sys.executable, script]
    if os.getuid() == 0:  # For root to heed permissions, it must give up its capabilities.
        if not shutil.which("setpriv"):
            pytest.skip("needs setpriv")
        command = ["setpriv", "--inh-caps=-all", "--bounding-set=-all", *command]
    settings = {"NUMBA_CACHE_DIR": cache, "NUMBA_DEBUG_CACHE": "1", "HOME": tmp_path}
    run = partial(subprocess.check_output, command, env=os.environ | settings, text=True)

    assert "data saved" in run()
    for folder in cache, *cache.iterdir():
        folder.chmod(0o555)
    log = run()
    assert ("data loaded" in log, "data saved" in log) == (True, False)


def _zeros_in_the_middle(content):
    third = len(content) // 3
    return content[:third] + bytes(third) + content[2 * third :]


DAMAGES = [
    ("nbi", lambda content: b""),
    ("nbc", lambda content: b""),
    ("nbi", lambda content: content[: len(content) // 2]),
    ("nbc", lambda content: content[: len(content) // 2]),
    ("nbi", lambda content: b"no pickle"),
    ("nbc", _zeros_in_the_middle),
    ("nbc", lambda content: content.replace(b"\x7fELF", b"\0ELF").replace(b"double", b"triple")),
]


def test_a_damaged_cache_is_replaced(tmp_path, monkeypatch):
    source = tmp_path / "doubling.py"
    source.write_text("def double(number: int) -> int:\n    return 2 * number\n")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    double = runpy.run_path(str(source))["double"]
    double.__module__ = __name__

    def is_loaded_from_cache():
        dispatcher = numba.njit(double, cache=True)
        load_or_compile(dispatcher, [(numba.int64,)])
        assert dispatcher(4) == 8
        return bool(dispatcher.stats.cache_hits)

    assert not is_loaded_from_cache()
    for suffix, damage in DAMAGES:
        (file,) = tmp_path.glob(f"*/*.{suffix}")
        file.write_bytes(damage(file.read_bytes()))
        assert [is_loaded_from_cache(), is_loaded_from_cache()] == [False, True]


BOXED = """
from hallmatch.core.kernels.compiled import compile_kernels, kernel
from {module} import Box

@kernel
def unbox(box: Box) -> int:
    return box.number

compile_kernels()
assert unbox(Box(4)) == 4
"""


def test_the_cache_of_a_version_whose_classes_have_moved_is_replaced(tmp_path):
    for module in "before", "after":
        box = tmp_path / f"{module}.py"
        box.write_text("from typing import NamedTuple\nclass Box(NamedTuple): number: int")
        (tmp_path / "boxed.py").write_text(BOXED.format(module=module))
        subprocess.run([sys.executable, tmp_path / "boxed.py"], check=True)
        box.unlink()
