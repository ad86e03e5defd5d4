"""Settings, from environment variables named HALLMATCH_<NAME>."""

import dataclasses
import difflib
import math
import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hallmatch.core.errors import quote
from hallmatch.core.limits import CEILINGS, Limits

_PREFIX = "HALLMATCH_"


class SettingError(ValueError):
    """A setting has a value that cannot be used. The message names it."""


def usable_cpus(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """The CPUs that this process may run on, or its container's quota if that is less."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]:  # cgroup v2, v1
        try:
            text = " ".join((cgroup / name).read_text() for name in files)
            quota, period = map(int, text.split())
        except (OSError, ValueError):  # No such file, or a quota of "max".
            continue
        if quota > 0:
            return min(cpus, math.ceil(quota / period))
    return cpus


@dataclasses.dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    workers: int = dataclasses.field(default_factory=usable_cpus)
    client_timeout: float = 15.0
    api_keys: tuple[str, ...] = dataclasses.field(default=(), repr=False)
    limits: Limits = dataclasses.field(default_factory=Limits)
    max_long_solves: int = 4
    queue_timeout: float = 5.0


def _number(kind: Callable[[str], float], most: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        with suppress(ValueError):
            value = kind(text)
            if 0 < value <= most:
                return value
        what = "a whole number from 1 to" if kind is int else "seconds, above 0 and at most"
        message = f"must be {what} {most:,}, not {quote(text)}."
        if "tcp://" in text:
            message += " Kubernetes sets this unless enableServiceLinks is false."
        raise ValueError(message)

    return parse


def _host(text: str) -> str:
    if not re.fullmatch(r"[\w.-]+|\[?[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*\]?", text):
        raise ValueError(
            f"must be a host name or an IP address, without a port, not {quote(text)}."
        )
    return text.strip("[]")


def _keys(text: str) -> tuple[str, ...]:
    if not text:
        raise ValueError("is empty. Set a key, or unset it to serve everyone without one.")
    keys = tuple(key.strip() for key in text.split(","))
    if not all(re.fullmatch(r"[!-~]+", key) for key in keys):
        raise ValueError("must be keys of visible ASCII characters, with single commas between.")
    return keys


_LIMITS = dataclasses.asdict(CEILINGS)
_PARSERS: dict[str, Callable[[str], Any]] = {
    "host": _host,
    "port": _number(int, 65535),
    "workers": _number(int, 1024),
    "client_timeout": _number(float, 3600),
    "api_keys": _keys,
    "max_long_solves": _number(int, 64),
    "queue_timeout": _number(float, 3600),
    **{name: _number(type(most), most) for name, most in _LIMITS.items()},
}


def read_settings(environment: Mapping[str, str], **flags: str | None) -> Settings:
    """Read the settings. Flags override the environment, and an empty variable counts as unset.

    API keys are the exception: a secret that failed to arrive must not open the service.
    """
    _refuse_misspellings(environment)
    values = {}
    for name, parse in _PARSERS.items():
        source, text = f"--{name}", flags.get(name)
        if text is None:
            source = _PREFIX + name.upper()
            text = environment.get(source)
            if text == "" and name != "api_keys":
                continue
        if text is not None:
            try:
                values[name] = parse(text.strip())
            except ValueError as error:
                raise SettingError(f"{source} {error}") from None
    limits = Limits(**{name: values.pop(name) for name in _LIMITS if name in values})
    return Settings(**values, limits=limits)


def read_limits(environment: Mapping[str, str]) -> Limits:
    """Read only the limits, for commands that start no server and so ignore the other settings."""
    names = [_PREFIX + name.upper() for name in _LIMITS]
    return read_settings({name: environment[name] for name in names if name in environment}).limits


def _refuse_misspellings(environment: Mapping[str, str]) -> None:
    """Refuse only near misses: HALLMATCH_API_KEY is a typo, but HALLMATCH_URL may be a client's."""
    for variable in environment:
        name = variable.removeprefix(_PREFIX).lower()
        if not variable.startswith(_PREFIX) or (name in _PARSERS and variable.isupper()):
            continue
        if nearest := difflib.get_close_matches(name, _PARSERS, n=1, cutoff=0.8):
            meant = _PREFIX + nearest[0].upper()
            raise SettingError(f"{variable} is not a setting. Did you mean {meant}?")
