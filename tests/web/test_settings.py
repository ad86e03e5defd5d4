import os

import pytest

from hallmatch.settings import SettingError, read_settings, usable_cpus


def test_the_defaults_are_the_contracts():
    settings = read_settings({"HALLMATCH_PORT": "", "HALLMATCH_URL": "a client's"})
    assert (settings.host, settings.port, settings.api_keys) == ("127.0.0.1", 8000, ())
    limits = settings.limits
    assert (limits.max_body_bytes, limits.max_edges, limits.time_limit) == (2**27, 10**7, 60)


def test_flags_come_before_the_environment():
    environment = {"HALLMATCH_PORT": "1", "HALLMATCH_HOST": "[::1]", "HALLMATCH_TIME_LIMIT": "0.5"}
    settings = read_settings(environment, port="2", host=None)
    assert (settings.host, settings.port, settings.limits.time_limit) == ("::1", 2, 0.5)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PORT", "65536"),
        ("PORT", "tcp://hallmatch:80"),
        ("HOST", "localhost:8000"),
        ("WORKERS", "0"),
        ("MAX_LONG_SOLVES", "0"),
        ("QUEUE_TIMEOUT", "5s"),
        ("MAX_EDGES", "1.5"),
        ("MAX_BODY_BYTES", "128MB"),
        ("MAX_BODY_BYTES", str(2**31)),
        ("TIME_LIMIT", "nan"),
        ("TIME_LIMIT", "-1"),
        ("API_KEYS", "secret,,other"),
        ("API_KEYS", " "),
        ("API_KEYS", ""),
        ("API_KEY", "secret"),
    ],
)
def test_a_bad_setting_is_named_and_a_key_is_not_shown(name, value):
    with pytest.raises(SettingError, match=f"^HALLMATCH_{name} ") as caught:
        read_settings({f"HALLMATCH_{name}": value})
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu.max": "10000 100000\n"}, 1),
        ({"cpu.max": "9000000 100000\n"}, 64),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
    ],
)
def test_workers_follow_the_cpu_quota(tmp_path, monkeypatch, files, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    assert usable_cpus(tmp_path) == expected
