"""A repr that fits on a screen, however large the result."""

from itertools import islice
from typing import Any

import msgspec

_SHOWN = 6
"""The longest list that is shown in full, which is enough for the examples."""
_HEADLINES = (
    *("status", "size", "total", "unmet", "matching", "allocation", "hall_certificate"),
    *("to_move", "winner", "winning_move", "verified", "faults"),
)


def short_repr(result: msgspec.Struct, is_answer: bool) -> str:
    """A result's repr. For a whole answer, only the main fields are shown, without the proof."""
    fields = msgspec.structs.asdict(result)
    if is_answer:
        fields = {name: fields[name] for name in _HEADLINES if fields.get(name) is not None}
    shown = [f"{name}={_short(value)}" for name, value in fields.items()]
    return f"{type(result).__name__}({', '.join(shown)}{', ...' * is_answer})"


def _short(value: Any) -> str:
    if isinstance(value, list) and len(value) > _SHOWN:
        return f"[{', '.join(map(repr, islice(value, 3)))}, ... {len(value) - 3:,} more]"
    return repr(value)
