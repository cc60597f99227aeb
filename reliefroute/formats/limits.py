"""Limits on files. Input past one is refused before memory is allocated for it."""

MEGABYTE = 1_000_000

#: A file that may hold a matrix: the most places allowed, at 11 characters a leg.
MAX_MATRIX_FILE = 400 * MEGABYTE

#: A table of places or a plan: the most places allowed, at 3,000 characters each.
MAX_LIST_FILE = 20 * MEGABYTE

#: Rows of a fleet table.
MAX_VEHICLE_TYPES = 6_000

#: A workbook once unpacked: a matrix of about 1,500 places.
MAX_UNPACKED_WORKBOOK = 100 * MEGABYTE

#: Lists and objects within each other. A plan needs 3 levels and a road router's answer 6.
MAX_JSON_DEPTH = 32

#: Elements within each other, and in all, in KML or GPX. The latter is a day's track at a point a second.
MAX_XML_DEPTH = 32
MAX_XML_ELEMENTS = 500_000

#: Rows of one table, empty ones included: as many as a spreadsheet has.
MAX_ROWS = 1_048_576

#: Characters in one row of a table.
MAX_ROW_LENGTH = 1_000_000

#: Cells of one sheet, with the empty ones to the left of each row's last.
MAX_SHEET_CELLS = 10_000_000
