"""Damaged files and odd options must get an answer or a refusal, and never a crash.

python -m tests.files.fuzz SEED ROUNDS
"""

import random
import sys
import warnings
from collections import Counter

from hallmatch.core.errors import HallmatchError
from hallmatch.core.limits import Limits
from tests.support.files import SAMPLES, answer, as_ods, as_xls, rezipped

LIMITS = Limits(max_edges=2000, max_vertices=2000)
ROTA = [
    ["Name", "Mon", "Tue", "max"],
    ["Ann", "x", "x", 2],
    ["Max", "x"],
    ["min", 1, 1],
    ["group", "a"],
]
TEXTS = [
    *(path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.suffix != ".xlsx"),
    "\n".join(",".join(map(str, row)) for row in ROTA).encode(),
    b"1,2,3\n4,5,6\n5,7,9\n",
    b"left,right,amount\nAnn,Mon,1\n",
    b"Name,Mon 1 Mar 7am-3pm,Tue 2/3 0600-1400,Sat 13\nAnn,x,x,\nBo,,x,x\n",
    b"Name,Start,End,Mon\nAnn,13/03/2027 8.00,24:00,x\nBo,2027-03-01T08:00Z,2027-03-02,x\n",
    b"Name,Planned,Mon\nPlanned,1 pair in all,1\nAnn,1,x\n",
    b"name,min,max,group\nAnn,1,2,a\n",
    b'[{"left": "a", "right": 1, "weight": 2}, {"left": "b", "right": 1}]',
    b"%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n",
    b"%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 1 2\n",
]
PIECES = [
    *(bytes([byte]) for byte in b',,;\t|""\n\n\r \0\xff-.019ex[]{}:'),
    *b"1,200 1.5 1e999 99999999999999999999 nan Total max Max min group null true Ann ann".split(),
    *("\u200b", "é", "٣", "²"),
    b"\n\n",
]
OPTIONS = {
    "layout": ["wide", "long", "choices"],
    "header_row": [0, 0, 1, 2, 10**30],
    **dict.fromkeys(["left_column", "right_column", "weight_column"], ("A", "B", "C", "Name")),
    "ignore_columns": ["A", "B,C", "A,B,C,D"],
    "ignore_rows": ["1", "2,3", "2,3,4,5"],
    "labels": ["merge", "exact"],
    "date_order": ["day-first", "month-first"],
    "column_roles": [{"B": "left_start", "C": "left_end"}, {"A": "right"}, {"D": "ignore"}],
    "decimal": ["point", "comma"],
    **dict.fromkeys(["delimiter", "choice_separator"], ("space", ";", ",")),
    "encoding": ["cp932", "utf-16", "idna"],
    "values": [{"x": 10**400, "1": None}, {"Prefer": True, "": 1}],
    "no_edge": ["0", "x,1e999", [10**400]],
    "left": ["Ann,Bo", [[1]], {"a": 1}],
}
PLANS = {
    "left_max": [2, "1,2", {"Ann": 2}],
    "pinned": [[["Ann", "Mon"]], [1]],
    "goals": ["min-weight"],
}


def damaged(data, draw):
    data = bytearray(data)
    for _ in range(draw.choice([0, 1, 1, 2, 3, 8])):
        at, piece = draw.randint(0, len(data)), draw.choice(PIECES)
        piece = piece.encode() if isinstance(piece, str) else piece
        begin = draw.randint(0, len(data))
        copied = data[begin : begin + draw.randint(0, 20)]
        data[at : at + draw.choice([0, 0, 1, 3, 30])] = draw.choice([piece, piece, b"", copied])
    return bytes(data)


def damaged_workbook(draw):
    rota = (SAMPLES / "rota.xlsx").read_bytes()
    part = draw.choice(["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"])
    return draw.choice(
        [
            lambda: rezipped(rota, part, lambda xml: damaged(xml, draw)),
            lambda: rezipped(as_ods(ROTA), "content.xml", lambda xml: damaged(xml, draw)),
            lambda: damaged(draw.choice([rota, as_xls(ROTA)]), draw),
        ]
    )()


def fuzz(seed, rounds, workbooks=0.01):
    outcomes = Counter()
    for number in range(rounds):
        draw = random.Random(f"{seed} {number}")
        is_workbook = draw.random() < workbooks
        data = damaged_workbook(draw) if is_workbook else damaged(draw.choice(TEXTS), draw)
        route = draw.choice(["solve", "weighted-matching", "allocation"])
        known = OPTIONS | (PLANS if route == "allocation" else {})
        names = draw.sample(list(known), draw.choice([0, 0, 1, 1, 2, 4]))
        options = {name: draw.choice(known[name]) for name in names}
        options |= {"objective": "min"} if route == "weighted-matching" else {}
        if route == "allocation" and draw.random() < 0.3:
            options[draw.choice(["left", "right", "previous"])] = damaged(draw.choice(TEXTS), draw)
        try:
            answer(data, route, LIMITS, **options)
            outcomes["answered"] += 1
        except Exception as error:
            if not isinstance(error, HallmatchError) or error.status >= 500:
                error.add_note(f"{route} {options} {data!r}")
                raise
            outcomes[error.code] += 1
    return outcomes


if __name__ == "__main__":
    warnings.simplefilter("error")
    print(dict(fuzz(int(sys.argv[1]), int(sys.argv[2]))))
