"""Time to a proven optimum, beside other solvers: `python -m benchmarks.speed [INSTANCE ...]`."""

import json
import shlex
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.contender import PLAIN
from benchmarks.shapes import SHAPES, term
from solver.model.solution import METHODS, OBJECTIVES, PAPER_METHODS, PAPER_OBJECTIVES

ROOT = Path(__file__).parents[1]
OURS, BASELINE = "auto", "baseline"


@dataclass(frozen=True)
class Result:
    value: int | None
    bound: int | None
    seconds: float
    # The time and value of each timetable on the way.
    trail: Sequence[tuple[float, int]] = ()
    megabytes: float = 0.0
    fortnightly: int = 0
    least_fortnightly: int = 0

    @property
    def proven(self) -> bool:
        is_best = self.value is not None and self.value == self.bound
        return is_best and self.fortnightly == self.least_fortnightly

    @property
    def figure(self) -> str:
        return f"{self.value} ({self.fortnightly})" if self.fortnightly else str(self.value)

    def __str__(self) -> str:
        time = f"{self.seconds:.2f} s"
        if self.value is None:
            return f"no timetable, {time}"
        bound = f"{self.bound} ({self.least_fortnightly})" if self.fortnightly else self.bound
        return time if self.proven else f"{self.figure}, bound {bound}, {time}"


Row = dict[str, Result | None]


def run(name: str, path: Path, objective: str, options: Namespace) -> Result | None:
    """None if the contender gave up or overran its limit by far. The reason goes to stderr."""
    if objective == "turns" and name in PAPER_METHODS:
        return None
    fields = {"instance": path, "objective": objective, "seconds": options.time_limit}
    if name == BASELINE:
        command = [word.format(**fields) for word in shlex.split(options.baseline)]
    else:
        arguments = path, objective, name, options.time_limit
        command = [sys.executable, "-m", "benchmarks.contender", *map(str, arguments)]
    try:
        output = subprocess.run(
            command,
            cwd=None if name == BASELINE else ROOT,
            stdout=subprocess.PIPE,
            timeout=2 * options.time_limit + 30,
            check=True,
        )
    except subprocess.SubprocessError as error:
        print(f"{name} on {path.stem}: {error}", file=sys.stderr)
        return None
    return Result(**json.loads(output.stdout))


def check_agreement(label: str, objective: str, row: Row) -> None:
    """One contender's timetable beyond another's bound means that one of them is wrong."""
    sign = 1 if objective == "conflicts" else -1
    results = [(name, result) for name, result in row.items() if result]
    for (finder, found), (prover, proof) in product(results, repeat=2):
        if (
            found.value is not None
            and proof.bound is not None
            and sign * (found.value - proof.bound) < 0
        ):
            sys.exit(f"{label}: {finder} found {found.value}, but {prover} proved {proof.bound}")
        if found.value == proof.value and found.fortnightly < proof.least_fortnightly:
            least = proof.least_fortnightly
            sys.exit(f"{label}: {finder} found {found.figure}, but {prover} proved {least} turns")


def compared(theirs: Sequence[Result | None], ours: Sequence[Result]) -> str:
    """How many times longer they took, over the solves that they made."""
    pairs = [(their, our) for their, our in zip(theirs, ours, strict=True) if their]
    if not pairs:
        return "-"
    seconds = sum(their.seconds for their, _our in pairs)
    text = str(pairs[0][0]) if len(ours) == 1 else f"{seconds:.2f} s"
    if not all(our.proven for _their, our in pairs):
        return text
    at_least = "" if all(their.proven for their, _our in pairs) else "> "
    return f"{text} ({at_least}{seconds / sum(our.seconds for _their, our in pairs):.1f}×)"


def instances(options: Namespace, folder: Path) -> Iterator[Path]:
    for name in options.instances:
        if name not in SHAPES:
            yield Path(name).resolve()
            continue
        for seed in options.seeds:
            path = folder / f"{name}-{seed}.json"
            path.write_text(json.dumps(term(SHAPES[name], seed)))
            yield path


def parse(arguments: list[str] | None) -> Namespace:
    parser = ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    add = parser.add_argument
    default = ["department", "faculty", "faculty-weeks", "campus"]
    add("instances", nargs="*", default=default, help=f"files, or any of {', '.join(SHAPES)}")
    add("--seeds", nargs="+", type=int, default=[1], help="of the generated instances (1)")
    add("--objectives", nargs="+", choices=OBJECTIVES, default=PAPER_OBJECTIVES)
    add("--rivals", nargs="*", choices=(*METHODS, *PLAIN), default=["mip-paper", *PLAIN])
    add("--time-limit", type=float, default=30, help="for each solve (30 s)")
    add(
        "--baseline",
        metavar="COMMAND",
        help="one more rival. {instance}, {objective} and {seconds} are filled in, and it prints "
        'a JSON object of "value", "bound" and "seconds"',
    )
    options = parser.parse_args(arguments)
    for name in options.instances:
        if name not in SHAPES and not Path(name).is_file():
            parser.error(f"{name} is neither a file nor a shape")
    return options


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main(arguments: list[str] | None = None) -> None:
    options = parse(arguments)
    subprocess.run([sys.executable, "-m", "solver.warm"], cwd=ROOT, check=True)
    rivals = [*options.rivals, *[BASELINE] * bool(options.baseline)]
    heads = "Instance", "Objective", "Best", "First timetable", "Memory", OURS, *rivals
    print_row(*heads)
    print_row(*["---"] * len(heads))
    all_ours: list[Result] = []
    rows: list[Row] = []
    with TemporaryDirectory() as folder:
        for path, objective in product(instances(options, Path(folder)), options.objectives):
            row = {name: run(name, path, objective, options) for name in (OURS, *rivals)}
            ours = row[OURS] or sys.exit(f"{path.stem} could not be solved")
            check_agreement(path.stem, objective, row)
            about = ours.figure, f"{ours.trail[0][0]:.2f} s", f"{ours.megabytes:.0f} MB", ours
            print_row(path.stem, objective, *about, *(compared([row[n]], [ours]) for n in rivals))
            all_ours.append(ours)
            rows.append(row)
    total = f"{sum(ours.seconds for ours in all_ours):.2f} s"
    sums = (compared([row[name] for row in rows], all_ours) for name in rivals)
    print_row("All", "", "", "", "", total, *sums)


if __name__ == "__main__":
    main()
