"""Explaining why a body is not JSON."""

import re

import msgspec

from hallmatch.common.errors import MalformedJsonError
from hallmatch.common.quoting import quote
from hallmatch.reading.json.encoding import Text, describe_position

_NOT_FINITE = (
    'JSON has no NaN or infinity. Write null for a missing value, and "unlimited" for no maximum. '
    "To forbid a pair, leave its edge out or use null."
)
_HINTS = [
    (re.compile(rb"(?i)[+-]?(nan|inf)"), _NOT_FINITE),
    (re.compile("['“”‘’]".encode()), "Strings need straight double quotes."),  # noqa: RUF001
    (re.compile(rb"True|False|None"), "JSON spells these true, false and null."),
    (re.compile(rb"//|/\*|#"), "JSON has no comments."),
    (re.compile(rb"@"), "To send a file with curl, use --data-binary @FILE."),
]
_HALF_A_PAIR = "half of a surrogate pair"
_REASON = re.compile(r"JSON is malformed: (.*) \(byte (\d+)\)")
_LONE_SURROGATE_AT_END = re.compile(rb"\\u[dD][89abAB]..(?!\\u)")


def syntax_error(text: Text, error: msgspec.DecodeError) -> MalformedJsonError:
    if not text or text.isspace():
        return MalformedJsonError.at("", "The body is empty (byte 0). Send a JSON object.")
    if found := _REASON.fullmatch(str(error)):
        reason = found[1].replace("unexpected end of hex escape", _HALF_A_PAIR)
        offset = int(found[2])
    elif found_half := _LONE_SURROGATE_AT_END.search(text, max(len(text) - 12, 0)):
        # msgspec runs out of text while it looks for the other half, and calls that truncation.
        reason, offset = _HALF_A_PAIR, found_half.start()
    else:
        reason, offset = "it ends too early", len(text)
    excerpt = text[max(offset - 16, 0) : offset + 16].decode(errors="ignore")
    detail = (
        f"The body is not valid JSON: {reason} at {describe_position(text, offset)}, "
        f"near {quote(excerpt)}."
    )
    hints = (hint for pattern, hint in _HINTS if pattern.match(text, offset))
    return MalformedJsonError.at("", " ".join([detail, *hints]))
