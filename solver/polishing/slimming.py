"""A program without the rows that others imply, which HiGHS is slow to find by itself."""

from itertools import accumulate, pairwise

from solver.kernels import ints
from solver.kernels.program import Program


def slimmed(program: Program) -> Program:
    implied = _implied(program)
    kept = [row for row in range(program.rows[0]) if row not in implied]
    number = {row: new for new, row in enumerate(kept)}
    columns = [
        [entry for entry in range(first, last) if program.row[entry] in number]
        for first, last in pairwise(program.entries_from)
    ]
    entries = [entry for column in columns for entry in column]
    return program._replace(
        rows=ints([len(kept)]),
        entries_from=ints(accumulate(map(len, columns), initial=0)),
        row=ints([number[program.row[entry]] for entry in entries]),
        factor=ints([program.factor[entry] for entry in entries]),
        limit=ints([program.limit[row] for row in kept]),
        exact=ints([program.exact[row] for row in kept]),
    )


def _implied(program: Program) -> set[int]:
    """Rows that allow at most one of their options, when another does so for all of those."""
    users: list[set[int]] = [set() for _limit in program.limit]
    is_choice = [limit == 1 for limit in program.limit]
    for option, (first, last) in enumerate(pairwise(program.entries_from)):
        for entry in range(first, last):
            users[program.row[entry]].add(option)
            is_choice[program.row[entry]] &= program.factor[entry] == 1
    implied: set[int] = set()
    for row, own in enumerate(users):
        if own and is_choice[row] and not program.exact[row]:
            option = min(own)
            others = program.row[program.entries_from[option] : program.entries_from[option + 1]]
            if any(
                o != row and is_choice[o] and o not in implied and own <= users[o] for o in others
            ):
                implied.add(row)
    return implied
