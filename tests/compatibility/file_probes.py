"""Uploads, tables, commands and library calls, and the files that they name.

Whatever is asked for as a table, a frame or indices has one best answer, so ties cannot move it.
"""

import gzip
import json

from tests.support.files import SAMPLES, as_ods, as_xls, as_xlsx

CSV, XLSX = "text/csv", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
COSTS = [["Name", "Mon", "Tue"], ["Ann", 4, 1.5], ["Bo", 2, None], ["Cy", 3, 7]]
TEXTS = {
    "rota.csv": "Name,Sat,Sun,max\nAnn,x,x,2\nBo,x,,1\nCy,,,1\nmin,2,1,\n",
    "short.csv": "Name,Sat,Sun,max\nAnn,x,x,2\nBo,x,,1\nmin,3,1,\n",
    "grouped.csv": "Name,am,pm,max\nAnn,x,x,2\nBo,x,,1\ngroup,Sat,Sat,\n",
    "free.csv": "Name,Mon,Tue\nAnn,yes,yes\nBo,yes,no\n",
    "crowded.csv": "person,shift\nAnn,Mon\nBo,Mon\nCy,Tue\n",
    "labels.csv": 'person,shift\n007,=Mon\n"Lee, Zoë",Tue\n',
    "zero.csv": "person,shift,cost\nAnn,Mon,0\nBo,Tue,2\n",
    "columns.csv": "day,who,cost,hours\nMon,Ann,4,8\nTue,Ann,1,6\nMon,Bo,2,5\n",
    "bare.csv": "4,1,7\n2,6,8\n9,5,3\n",
    "titled.csv": "Costs for March\n\nName,Mon,Tue\nAnn,4,1\nBo,2,6\n",
    "decimal.csv": "Name;Mon;Tue\nAnn;1.200;3\n",
    "money.csv": 'Name,Mon,Tue\nAnn,"$1,200.50",$3\nBo,$2,$6\n',
    "totals.csv": "Name,Mon,Tue\nAnn,4,1\nBo,2,6\nTotal,6,7\n",
    "notes.csv": "Name,Mon,Tue\nAnn,x,x\nBo,x,\n\nPlease reply by Friday if you cannot come.\n",
    "needed.csv": "Name,Mon,Tue\nAnn,x,x\nBo,x,\nNeeded,2,1\n",
    "words.csv": "Name,Mon,Tue\nAnn,Prefer,OK\nBo,OK,Prefer\n",
    "pipes.csv": "Name|Mon|Tue\nAnn|4|1\nBo|2|6\n",
    "slashes.csv": "Name,Days\nAnn,Mon/Tue\nBo,Mon\n",
    "ranks.csv": "Name,A,B\nAnn,Art,Law\nBo,Art,\n",
    "people.csv": "name,min,max\nAnn,1,2\nBo,0,1\nDi,0,1\n",
    "days.csv": "shift,min\nMon,2\nTue,1\n",
    "pins.csv": "left,right\nAnn,Mon\n",
    "previous.json": json.dumps({"allocation": [["Ann", "Mon", 1], ["Gone", "Tue", 1]]}),
    "options.json": json.dumps({"left_max": 2, "right_min": {"Mon": 2}}),
    "request.json": json.dumps({"matrix": [[4, 1], [2, 6]], "objective": "min"}),
    "objects.json": json.dumps([{"left": "Ann", "right": "Mon", "weight": 2}]),
    "costs.mtx": "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 4\n1 2 0\n2 1 2.5\n",
    "symmetric.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
    "broken.mtx": "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1\n",
}


def files():
    samples = (path for path in sorted(SAMPLES.iterdir()) if path.name != "index.json")
    return {
        **{path.name: path.read_bytes() for path in samples},
        **{name: text.encode() for name, text in TEXTS.items()},
        "cyrillic.csv": "Имя,Утро,Вечер\nАнна,4,1\nБорис,2,6\n".encode("cp1251"),  # noqa: RUF001
        "free.csv.gz": gzip.compress(TEXTS["free.csv"].encode(), mtime=0),
        "costs.xlsx": as_xlsx(COSTS),
        "costs.xls": as_xls(COSTS),
        "costs.ods": as_ods(COSTS),
        "sheets.xlsx": as_xlsx(COSTS, April=COSTS[:3]),
        "broken.xlsx": as_xlsx(COSTS)[:200],
    }


def form(route, graph, **options):
    """An option that starts with @ is a file, as for curl."""
    return {"route": route, "graph": graph, "type": None, "options": options}


def raw(route, graph, media_type, **options):
    """The file is the body, and the options are the query."""
    return {**form(route, graph, **options), "type": media_type}


def cheapest(graph, **options):
    return form("weighted-matching", graph, objective="min", **options)


PLAIN_COSTS = """costs.csv costs-european.csv costs-long.tsv costs-split.json costs.xlsx costs.xls
    costs.ods costs.mtx objects.json titled.csv money.csv pipes.csv choices.csv"""
DOUBTFUL_COSTS = "decimal.csv totals.csv words.csv sheets.xlsx cyrillic.csv columns.csv"
UPLOADS = [
    *(cheapest(name, echo="true") for name in PLAIN_COSTS.split()),
    *map(cheapest, DOUBTFUL_COSTS.split()),
    cheapest("bare.csv", header_row="0", layout="wide"),
    cheapest("titled.csv", header_row="3", layout="wide"),
    cheapest("totals.csv", ignore_rows="4"),
    cheapest("costs.csv", ignore_columns="Tue,D", size="any", threshold="3"),
    cheapest("costs.csv", no_edge="[1.5]", size="cover-left", time_limit=""),
    cheapest("columns.csv", left_column="who", right_column="A", weight_column="hours"),
    cheapest("pipes.csv", delimiter="pipe"),
    cheapest("ranks.csv", layout="choices"),
    cheapest("form-grid.csv", values='{"Prefer": 1, "If needed": 2, "Cannot": null}'),
    cheapest("costs.csv", layout="tall"),
    cheapest("costs.csv", colour="red"),
    cheapest("costs.xlsx", sheet="May"),
    cheapest("broken.xlsx"),
    cheapest("broken.mtx"),
    form("weighted-matching", "request.json", objective="max"),
    form("solve", "two-spellings.csv"),
    form("solve", "notes.csv"),
    form("solve", "rota.csv"),
    form("solve", "zero.csv"),
    form("solve", "crowded.csv", layout="long"),
    form("solve", "free.csv.gz"),
    form("solve", "free.csv", proof="false"),
    form("solve", "form-checkboxes.csv", layout="choices"),
    form("solve", "slashes.csv", layout="choices", choice_separator="/"),
    form("maximum-matching", "node-link.json", echo="true"),
    form("maximum-matching", "symmetric.mtx"),
    form("maximum-matching", "labels.csv"),
    form("decomposition", "singular.mtx"),
    form("game", "free.csv", play="Ann"),
    form("allocation", "rota.xlsx", goals="even-left", echo="true"),
    form("allocation", "rota.csv", goals="most,even-left", echo="true"),
    form("allocation", "rota.csv", left_max="1"),
    form("allocation", "rota.csv", left_max='{"Ann": 1}'),
    form("allocation", "rota.csv", bounds="ignore"),
    form("allocation", "short.csv"),
    form("allocation", "grouped.csv", echo="true"),
    form("allocation", "needed.csv"),
    form("allocation", "free.csv", left="@people.csv", right="@days.csv", echo="true"),
    form("allocation", "costs.csv", left="@people.csv", goals='["most", "min-weight"]'),
    form("allocation", "free.csv", pinned="@pins.csv"),
    form("allocation", "free.csv", previous="@previous.json", goals="keep,most"),
    form("allocation", "costs.csv", seed="3"),
    raw("allocation", "rota.csv", CSV, goals="most,even-left"),
    raw("allocation", "rota.xlsx", XLSX),
    raw("solve", "free.csv", "application/x-www-form-urlencoded"),
    raw("solve", "free.csv", "text/plain"),
    raw("solve", "free.csv", "image/png"),
    raw("maximum-matching", "node-link.json", "application/json"),
    raw("decomposition", "singular.mtx", "application/octet-stream"),
    raw("weighted-matching", "decimal.csv", CSV, objective="max"),
    raw("weighted-matching", "cyrillic.csv", f"{CSV}; charset=windows-1251", objective="min"),
]
TABLES = [
    form("allocation", "rota.csv"),
    form("allocation", "short.csv"),
    form("allocation", "pipes.csv", left_min="3", right_max="4", pair_max="2", goals="min-weight"),
    cheapest("costs.xlsx"),
    cheapest("pipes.csv"),
    form("solve", "labels.csv"),
    form("solve", "crowded.csv"),
    form("maximum-matching", "zero.csv"),
    form("decomposition", "free.csv"),
]
COMMANDS = [
    *(f"allocation rota.csv --format {kind}" for kind in ("json", "csv", "tsv", "xlsx", "table")),
    *(f"allocation short.csv --output out.{end}" for end in ("json", "csv", "tsv", "xlsx", "txt")),
    "allocation free.csv --left people.csv --right days.csv --echo",
    "allocation free.csv --options options.json --left-max 1 --format csv",
    "allocation free.csv --previous previous.json --goals keep,most -o out.json",
    "allocation free.csv --pinned pins.csv --no-proof",
    "allocation pipes.csv --left-min 3 --right-max 4 --pair-max unlimited --goals min-weight",
    "allocation costs.csv --seed 3",
    "weighted-matching costs.xlsx --objective min --format table",
    "weighted-matching request.json --objective max",
    "weighted-matching costs.xlsx --objective min --threshold 2.5 --no-edge 1.5",
    "weighted-matching decimal.csv --objective min",
    "weighted-matching decimal.csv --objective min --decimal comma",
    "weighted-matching sheets.xlsx --objective min --sheet April --format csv",
    "solve --trace zero.csv --algorithm game-literal",
    "solve free.csv --output out.pdf",
    "solve free.csv --output free.csv",
    "verify allocation free.csv previous.json",
    "verify allocation free.csv pins.csv",
]
_FRAME = "pandas.DataFrame({'mon': [4, 2], 'tue': [1, None]}, index=['ann', 'bo'])"
_SCORES = "numpy.array([[9, 8, 2], [8, 6, 5], [1, 7, 7]])"
_PAIRINGS = [
    "hallmatch.allocation(hallmatch.read('rota.csv'))",
    f"hallmatch.allocation({_SCORES}, left_max=2, right_min=2, goals=['max-weight'])",
    f"hallmatch.weighted_matching({_FRAME}, objective='min')",
    "hallmatch.maximum_matching([('a', 'y'), ('b', 'x'), ('a', 'x')])",
    "hallmatch.solve({'ann': ['mon'], 'bo': ['mon']})",
]
CALLS = [
    *(call + end for call in _PAIRINGS for end in ("", ".to_frame()", ".to_indices()", ".sides()")),
    "hallmatch.allocation(hallmatch.read('free.csv', left='people.csv', right='days.csv'))",
    "hallmatch.allocation({'a': ['x', 'y']}, pinned=[('a', 'y')], proof=False)",
    "hallmatch.allocation({'a': ['x', 'y'], 'b': ['x', 'y']}, seed=5)",
    "hallmatch.allocation([(1, 2), (1, 3)], goals=['keep'], previous=hallmatch.solve([(1, 3)]))",
    "hallmatch.allocation([(1, 2)], left_min=2, left_groups={'g': {'members': [1], 'max': 0}})",
    "hallmatch.allocation([(1, 2, 3)])",
    "hallmatch.allocation([(1, 2)], left_min=2, left_max=1)",
    f"hallmatch.allocation({_FRAME}, layout='wide', ignore_columns=['tue'], goals=['max-weight'])",
    f"hallmatch.verify('allocation', hallmatch.read('rota.csv'), {_PAIRINGS[0]})",
    "hallmatch.read('costs-european.csv').read_as",
    "hallmatch.read('sheets.xlsx', sheet='April').read_as",
    "hallmatch.read('decimal.csv', decimal='comma', delimiter=';', encoding='utf-8').read_as",
    "hallmatch.read('totals.csv', header_row=1, ignore_rows=[4]).read_as",
    "hallmatch.read('two-spellings.csv', labels='merge').read_as",
    "hallmatch.read('costs.mtx').read_as",
    "hallmatch.read('two-spellings.csv')",
    "hallmatch.read('broken.xlsx')",
    f"hallmatch.linear_sum_assignment({_SCORES})",
    f"hallmatch.linear_sum_assignment({_SCORES}, maximize=True)",
    "hallmatch.linear_sum_assignment([[4, 1.5], [2, numpy.inf], [3, 7]])",
    "hallmatch.linear_sum_assignment(numpy.zeros((0, 2)))",
    "hallmatch.linear_sum_assignment([[1, numpy.inf], [2, numpy.inf]])",
    "hallmatch.linear_sum_assignment([[numpy.nan]])",
]
