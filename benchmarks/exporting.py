"""Times every export of an instance: python -m benchmarks.exporting INSTANCE.json"""

import os
import sys
import time
from dataclasses import replace
from datetime import date
from importlib import import_module
from pathlib import Path
from uuid import uuid4

import django

import solver
from solver.model.problem import Term

DATES = Term(start=date(2027, 3, 1), end=date(2027, 7, 3), timezone="America/Bahia")
LINK = "https://ensala.example.edu/public/0123456789abcdefghijkl/"


def main(path: str) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.settings")
    django.setup()
    # These need Django to be set up.
    exporters, editions, timetables = (
        import_module(f"timetabling.{name}")
        for name in ("exporters", "services.publishing.editions", "services.timetable.timetables")
    )
    problem = replace(solver.read_instance(Path(path).read_bytes()), term=DATES)
    solution = solver.solve(problem, method="const1")
    print(f"{len(problem.rooms)} rooms, {problem.demand} lessons, {solution.unplaced} unplaced")
    print("| Format | Processor seconds | Against CSV | Kilobytes |\n|---|---|---|---|")
    seconds = {}
    for name in sorted(exporters.EXPORTERS, key=lambda name: name != "csv"):
        edition = editions.Edition(
            timetable=timetables.of_solution(problem, solution),
            name="2027.1",
            uid=uuid4(),
            proof={key: getattr(solution, key) for key in ("objective", "method", "bound")},
            public_url=LINK,
        )
        started = time.process_time()
        size = len(exporters.export(edition, name).content) // 1000
        seconds[name] = time.process_time() - started
        print(f"| `{name}` | {seconds[name]:.2f} | {seconds[name] / seconds['csv']:.1f} | {size} |")


if __name__ == "__main__":
    main(sys.argv[1])
