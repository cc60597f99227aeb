"""Six places and their legs, which the tests write in many forms."""

import csv
import io

import openpyxl

NAMES = ("Hub", "Aster", "Birch", "Old Cedar", "Düne", "Elm")
POINTS = [[36.0, 49.0], [36.02, 49.31], [36.41, 49.02], [36.15, 48.74], [35.62, 49.12], [36.44, 49.36]]
LOADS = [0, 1200, 850, 2300, 640, 1500]
MINUTES = [
    [0, 60, 76, 75, 58, 108],
    [72, 0, 98, 155, 61, 50],
    [76, 88, 0, 88, 91, 78],
    [74, 115, 96, 0, 146, 114],
    [50, 78, 151, 113, 0, 116],
    [104, 50, 69, 146, 136, 0],
]
SECONDS = [[60 * leg for leg in row] for row in MINUTES]
PAIRS = [(i, j) for i in range(6) for j in range(6)]

CORDEAU = """2 2 3 2
0 10
90 20
1 3 4 5 6 1 2 1 2
2 6 8 0 7 1 2 1 2
3 9 1 2 8 1 2 1 2
4 0 0 0 0 0 0
5 9 9 0 0 0 0
"""
MIXED_FLEET = """TYPE : HFVRP
DIMENSION : 4
VEHICLES : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 30 40
3 0 80
4 60 80
DEMAND_SECTION
1 0
2 0
3 4
4 5
CAPACITY_SECTION
1 5
2 9
3 5
VEHICLES_DEPOT_SECTION
1 2
2 1
3 2
VEHICLES_MAX_DURATION_SECTION
1 100
2 300
3 100
VEHICLES_FIXED_COST_SECTION
1 10
2 20
3 10
VEHICLES_UNIT_DISTANCE_COST_SECTION
1 1
2 3
3 1
DEPOT_SECTION
1
2
-1
EOF
"""


def text(rows, separator=","):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def places(**more):
    """The rows of a table with a name, a position and the columns given. Underscores stand for spaces."""
    header = ["name", "lat", "lon", *(heading.replace("_", " ") for heading in more)]
    rows = [[NAMES[i], *POINTS[i][::-1], *(column[i] for column in more.values())] for i in range(6)]
    return [header, *rows]


def with_column(heading, cells):
    return text(places(**{heading: cells}))


def matrix(cell=lambda i, j: MINUTES[i][j], labels=NAMES, corner=""):
    return [[corner, *labels], *([labels[i], *(cell(i, j) for j in range(6))] for i in range(6))]


def workbook(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append([None if cell == "" else cell for cell in row])
    change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def only(warnings):
    assert len(warnings) == 1, warnings
    return warnings[0]
