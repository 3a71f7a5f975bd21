"""How an import's time and memory grow: `python -m benchmarks.importing`."""

import os
import resource
import time
from datetime import date, timedelta

import django

from timetabling.importers import Upload, read_upload

SIZES = (25_000, 50_000, 100_000, 200_000)
WEEKS = 14


def sheet(rows: int) -> bytes:
    """A row for each date, the longest way to write a term."""
    lines = ["class;students;date;start;end"]
    for row in range(rows):
        klass, week = divmod(row, WEEKS)
        day, hour = date(2027, 3, 1) + timedelta(klass % 5, weeks=week), 7 + klass % 13
        lines.append(f"C{klass};{20 + klass % 40};{day:%d/%m/%Y};{hour}:00;{hour + 1}:50")
    return "\n".join(lines).encode()


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "timetabling.settings"
    django.setup()
    idle = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    first = None
    print("rows     CPU s  time ratio  memory ratio")
    for rows in SIZES:
        upload = Upload("classes.csv", sheet(rows))
        started = time.process_time()
        read_upload([upload])
        seconds = time.process_time() - started
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - idle
        first = first or (seconds, memory)
        print(f"{rows:<8} {seconds:5.1f}  {seconds / first[0]:10.1f}  {memory / first[1]:12.1f}")


if __name__ == "__main__":
    main()
