"""The criteria and their proofs, beside a plain model: `python -m benchmarks.criteria`."""

import json
import os
import shlex
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks import programmes, shapes
from benchmarks.programmes import PROGRAMMES
from benchmarks.speed import ROOT, print_row

PYTHON = shlex.quote(sys.executable)
COMMANDS = {
    "auto": f"{PYTHON} -m solver {{instance}} --time-limit {{seconds}}",
    "highs": f"{PYTHON} -m benchmarks.lexicographic {{instance}} {{seconds}}",
}


@dataclass(frozen=True)
class Result:
    criteria: dict[str, int]
    bounds: dict[str, int]
    seconds: float
    processor_seconds: float
    megabytes: float

    def figures(self) -> str:
        """The criteria that are not 0, each with its bound unless it meets that."""
        shown = [
            f"{name} {value}" + ("" if bound == value else f" (≥ {bound})")
            for name, value in self.criteria.items()
            if value
            for bound in [self.bounds.get(name, 0)]
        ]
        return ", ".join(shown + ["unfinished"] * ("empty_seats" not in self.criteria))

    def cost(self) -> str:
        return f"{self.seconds:.2f} s ({self.processor_seconds:.2f}), {self.megabytes:.0f} MB"


def run(command: str, path: Path, seconds: float) -> Result:
    """The whole of a fresh process counts, and so do its children."""
    words = [word.format(instance=path, seconds=seconds) for word in shlex.split(command)]
    start = perf_counter()
    with subprocess.Popen(
        words, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as job:
        output = job.stdout.read() if job.stdout else b""
        _pid, status, usage = os.wait4(job.pid, 0)
    if status:
        sys.exit(f"{shlex.join(words)} failed")
    found = json.loads(output)
    return Result(
        criteria=found["criteria"],
        bounds=found.get("criteria_bounds", {}),
        seconds=perf_counter() - start,
        processor_seconds=usage.ru_utime + usage.ru_stime,
        megabytes=usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    )


def check_agreement(label: str, ours: Result, theirs: Result) -> None:
    """Until they differ in a criterion, one's value below the other's bound shows a fault."""
    for finder, prover in permutations((ours, theirs)):
        for name, value in finder.criteria.items():
            if value < prover.bounds.get(name, 0):
                sys.exit(f"{label}: {name} is {value}, but {prover.bounds[name]} was proven")
            if value != prover.criteria.get(name):
                break


def instance_file(name: str, seed: int, folder: Path) -> Path:
    if name in PROGRAMMES:
        data = programmes.term(PROGRAMMES[name], seed)
    elif name in shapes.SHAPES:
        data = shapes.term(shapes.SHAPES[name], seed)
    else:
        return Path(name).resolve()
    path = folder / f"{name}-{seed}.json"
    path.write_text(json.dumps(data))
    return path


def parse(arguments: list[str] | None) -> Namespace:
    parser = ArgumentParser(prog="python -m benchmarks.criteria", description=__doc__)
    names = [*PROGRAMMES, *shapes.SHAPES]
    add = parser.add_argument
    add("instances", nargs="*", default=[*PROGRAMMES], help=f"files, or any of {', '.join(names)}")
    add("--seed", type=int, default=1, help="of the generated instances (1)")
    add("--time-limit", type=float, default=60, help="for each solve (60 s)")
    add(
        "--rival",
        metavar="COMMAND",
        default=COMMANDS["highs"],
        help="instead of the plain model. {instance} and {seconds} are filled in, and it prints a "
        "solution",
    )
    add("--alone", action="store_true", help="no rival, as for a term that does not all fit")
    options = parser.parse_args(arguments)
    for name in options.instances:
        if name not in names and not Path(name).is_file():
            parser.error(f"{name} is neither a file nor a shape")
    return options


def main(arguments: list[str] | None = None) -> None:
    options = parse(arguments)
    subprocess.run([sys.executable, "-m", "solver.warm"], cwd=ROOT, check=True)
    heads = ["Instance", "`auto`", "Time", *["Rival", "Its time", "Ratio"] * (not options.alone)]
    print_row(*heads)
    print_row(*["---"] * len(heads))
    pairs = []
    with TemporaryDirectory() as folder:
        for name in options.instances:
            path = instance_file(name, options.seed, Path(folder))
            ours = run(COMMANDS["auto"], path, options.time_limit)
            if options.alone:
                print_row(path.stem, ours.figures(), ours.cost())
                continue
            theirs = run(options.rival, path, options.time_limit)
            check_agreement(path.stem, ours, theirs)
            pairs.append((ours, theirs))
            rival = "The same" if theirs.figures() == ours.figures() else theirs.figures()
            ratio = _ratio(pairs[-1:])
            print_row(path.stem, ours.figures(), ours.cost(), rival, theirs.cost(), ratio)
    if pairs:
        sums = [f"{sum(pair[side].seconds for pair in pairs):.2f} s" for side in (0, 1)]
        print_row("All", "", sums[0], "", sums[1], _ratio(pairs))


def _ratio(pairs: list[tuple[Result, Result]]) -> str:
    """Of the clock's time, and in brackets of the processor's."""
    clock = [sum(result.seconds for result in side) for side in zip(*pairs, strict=True)]
    work = [sum(result.processor_seconds for result in side) for side in zip(*pairs, strict=True)]
    return f"{clock[1] / clock[0]:.1f}× ({work[1] / work[0]:.1f}×)"


if __name__ == "__main__":
    main()
