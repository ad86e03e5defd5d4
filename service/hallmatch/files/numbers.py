"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5 and $12 and 13 km and 50%."""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

_LONGEST = 400
"""A float written out in full has 309 digits before its point."""
_CURRENCY = "[$€£¥₹₩₽₺₪]"
_UNIT = "(?i:km|mi|miles?|mins?|minutes?|hrs?|hours?|days?|kg|pts?|points?|eur|usd|gbp|chf|kr|zł)"
"""Not h, m or t, since 9h is a clock time and 3m may be a room."""
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<before>{_CURRENCY}) ?(?P<late_sign>-?))?(?P<digits>[0-9.,' ]*[0-9]\.?)"
    rf"(?P<exponent>[eE][-+]?[0-9]{{1,3}})? ?(?P<after>%|{_CURRENCY}|{_UNIT})?"
)
_WITH_ONE_MARK = re.compile(r"(-?(?:0|[1-9][0-9]{0,14}))([.,])([0-9]*[1-9]0*)")
_SPELLINGS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def _digits(mark: str, group: str) -> re.Pattern[str]:
    """Groups of two are India's: 12,34,567."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    if group != ",":
        grouped = grouped.partition("|")[0]
    return re.compile(rf"(?P<whole>{grouped}|\d*)(?:[{mark}](?P<fraction>\d*))?")


_DIGITS = {"point": _digits(".", ","), "comma": _digits(",", ".")}


class Written(NamedTuple):
    """A number's value under each decimal mark. None where it would make no sense."""

    point: int | float | None
    comma: int | float | None
    unit: str
    """A currency, a measure such as km, or nothing."""

    def under(self, mark: str | None) -> int | float | None:
        """The value with that decimal mark, or else the only one that makes sense."""
        if self.point is None or (mark == "comma" and self.comma is not None):
            return self.comma
        return self.point


def read_number(text: str) -> Written | None:
    if len(text) > _LONGEST:
        return None
    plain = _WITH_ONE_MARK.fullmatch(text)
    if plain:  # A large table may have a million of these.
        whole, mark, fraction = plain.groups()
        is_grouped = len(fraction) == 3 and 0 < abs(int(whole)) < 1000
        values = float(f"{whole}.{fraction}"), int(whole + fraction) if is_grouped else None
        return Written(*values, "") if mark == "." else Written(*values[::-1], "")
    if not text.isascii():  # Not NFKC, which would turn 10² into 102.
        text = text.translate(_FULL_WIDTH).translate(_SPELLINGS)
        text = "".join(" " if c.isspace() else str(unicodedata.decimal(c, c)) for c in text)
    if not (found := _NUMBER.fullmatch(text)) or (found["sign"] and found["late_sign"]):
        return None
    point, comma = (_value(found, pattern) for pattern in _DIGITS.values())
    unit = (found["before"] or "") + (found["after"] or "").lower().rstrip("%s")
    return None if point is None and comma is None else Written(point, comma, unit)


def _value(found: re.Match[str], pattern: re.Pattern[str]) -> int | float | None:
    if not (digits := pattern.fullmatch(found["digits"])):
        return None
    whole, sign = re.sub(r"\D", "", digits["whole"]), found["sign"] or found["late_sign"] or ""
    exponent = int((found["exponent"] or "e0")[1:]) - 2 * (found["after"] == "%")
    exact = Decimal(f"{sign}0{whole}.{digits['fraction'] or 0}e{exponent}")
    is_integer = not found["exponent"] or exact.adjusted() < 15
    return int(exact) if is_integer and exact == int(exact) else float(exact)
