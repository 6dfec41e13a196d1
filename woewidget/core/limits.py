"""Sizes past which woewidget refuses quickly. Each is well above real use."""

MAX_CUTS = 1_000
MAX_OPTIMAL_BINS = 100
MAX_LEVELS = 50_000
MAX_SPECIAL_CODES = 200
MAX_PERIODS = 60
MAX_FILE_BYTES = 100_000_000

#: What an archive or an xlsx workbook may unpack to.
MAX_UNPACKED_BYTES = 2_000_000_000
#: Past ALWAYS_UNPACKED_BYTES, it may also be no more than this many times its packed size.
MAX_PACKING_RATIO = 200
ALWAYS_UNPACKED_BYTES = 100_000_000
MAX_ARCHIVE_DEPTH = 3
MAX_SHEET_CELLS = 100_000_000
#: The csv module's own limit.
MAX_CELL_CHARACTERS = 131_072

#: Distinct values outside a valid range that each get a bin; more than this share one.
MAX_OUTSIDE_CODES = 20
