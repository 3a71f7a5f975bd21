"""How much one import takes on. Each limit is far above any real term."""

FILE_MB = 20
UNPACKED_MB = 200
ROWS = 200_000
COLUMNS = 500
CELLS = 10_000_000
MEETINGS = 500_000
ID_LENGTH = 190
WORKBOOK_MEMORY_MB = 1500
WORKBOOK_SECONDS = 120
