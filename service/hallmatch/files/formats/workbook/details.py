"""What a sheet says beyond the values that a workbook library gives."""

import re
from array import array

Position = tuple[int, int]
"""A row and a column, from 0."""

UNSAVED = "#UNSAVED!"
"""Our own error, for a formula that was never calculated."""

LABEL_ROWS, LABEL_COLUMNS = 9, 4
"""A million weights may have two decimals, so a format such as 0.00 is looked for only in the first
rows and columns, where labels are."""

PLAIN_FORMAT = re.compile(r'((?:"[^"]*"|\\.)*)(0(?:\\?[- ]?0)*)(?:\.(0+))?')
"""Such as 000, 0.00, 000-0000 and "E"000: the number formats that labels have."""


class Details:
    """No dataclass: importing that module would take a tenth of the time for a small workbook."""

    def __init__(self) -> None:
        self.errors: dict[Position, str] = {}
        self.shown: dict[Position, str] = {}
        """How numbers are displayed, where that may make them different labels."""
        self.merges: list[tuple[Position, Position]] = []
        """The first and last cell of each merged range."""
        self.coloured = array("i")
        """The row, the column and a number for the fill, of each coloured cell without a value."""
        self.doubtful: list[Position] = []
        """Formulas whose 0 or blank may be a result, or may be a placeholder."""

    def add_placeholders(self, positions: list[Position], formulas: int) -> None:
        """Note the formulas that hold 0 or a blank, in a sheet that no spreadsheet has calculated.

        Libraries that write workbooks save such a value unless their caller supplies the result.
        """
        if len(positions) == formulas:
            self.errors |= dict.fromkeys(positions, UNSAVED)
        else:
            self.doubtful += positions


def displayed(number: float, code: str) -> str | None:
    """A number in a number format. None unless the format is plain and hides no digit."""
    if not (found := PLAIN_FORMAT.fullmatch(code)) or not 0 <= number < 1e15:
        return None
    if float(text := f"{number:.{len(found[3] or '')}f}") != number:
        return None
    whole, point, fraction = text.partition(".")
    slots = found[2].replace("\\", "")
    digits = list(whole.zfill(slots.count("0")))
    filled = [digits.pop() if slot == "0" else slot for slot in reversed(slots)]
    prefix = re.sub(r'"|\\(.)', r"\1", found[1])
    return "".join([prefix, *digits, *reversed(filled), point, fraction])
