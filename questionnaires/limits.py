"""The largest inputs that are read. docs/input.md states each of them."""

FILE_MB = 50
UNPACKED_MB = 400
FILES = 2000
SHEETS = 2100
ROWS = 500_000
CELLS = 10_000_000
CRITERIA = 30
EXPERTS = 2000
NAME_LENGTH = 200
LARGEST_NUMBER = 1e15

MB = 1024 * 1024
