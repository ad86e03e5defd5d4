"""Bipartite matching with proofs: a matching, or the reason why there is none.

The names in `__all__` are the public interface. The modules below are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hallmatch.library.interface import *  # noqa: F403
else:
    # Loaded on first use, since the command should not wait for NumPy to print its version.

    def __getattr__(name: str) -> Any:
        interface = import_module("hallmatch.library.interface")
        if name not in ("__all__", *interface.__all__):
            raise AttributeError(f"module 'hallmatch' has no attribute {name!r}")
        return globals().setdefault(name, getattr(interface, name))

    def __dir__() -> list[str]:
        return list(__getattr__("__all__"))
