"""A program that turns the workbook on standard input into JSON rows on standard output.

It is a process of its own because each sheet is laid out as a full rectangle: one stray cell far
down a tiny file can ask for gigabytes, and a failed allocation aborts the process. It imports
nothing else of Ensala, so that it starts at once.
"""

TOO_LARGE = 3
