"""The CPU target, for kernels that are compiled on one machine and run on another (Docker).

They are built for each x86-64 microarchitecture level, and a process takes the best its CPU has.
"""

import os
import platform
from collections.abc import Mapping

import numba
from llvmlite import binding

_V3 = {"avx", "avx2", "bmi", "bmi2", "cx16", "f16c", "fma", "lzcnt", "movbe", "popcnt", "xsave"}
_V4 = _V3 | {"avx512bw", "avx512cd", "avx512dq", "avx512f", "avx512vl"}
_NEEDS = {"x86-64-v4": _V4, "x86-64-v3": _V3} if platform.machine() == "x86_64" else {}

LEVELS = [*_NEEDS, "generic"]
VARIABLE = "HALLMATCH_CPU_LEVEL"


def best_level(features: Mapping[str, bool]) -> str:
    return next(level for level in LEVELS if all(map(features.get, _NEEDS.get(level, ()))))


def choose_level() -> None:
    """Set Numba's target CPU, before anything compiles. By default it is the host's own."""
    level = os.environ.get(VARIABLE)
    if not level or "NUMBA_CPU_NAME" in os.environ:
        return
    if level == "auto":
        level = best_level(binding.get_host_cpu_features()) if _NEEDS else "generic"
    elif level not in LEVELS:
        raise SystemExit(f"{VARIABLE} must be auto or one of {', '.join(LEVELS)}.")
    # LLVM would use only half of each AVX-512 register, to spare early chips from slowing down.
    features = "-prefer-256-bit" if level == "x86-64-v4" else ""
    os.environ.update(NUMBA_CPU_NAME=level, NUMBA_CPU_FEATURES=features)
    numba.config.reload_config()


if __name__ == "__main__":
    print(*LEVELS)
