"""Turns the kernels into one object file that needs neither Numba nor Python to run."""

from collections.abc import Callable
from inspect import getmembers, isfunction
from types import ModuleType
from typing import Any, get_type_hints

import numba
from llvmlite import binding as llvm
from numba import types
from numba.extending import register_jitable

from solver import kernels
from solver.kernels import (
    board,
    chains,
    descent,
    groups,
    mending,
    pdhg,
    pricing,
    program,
    relaxation,
    repair,
    schedule,
    steps,
)
from solver.native import symbol
from solver.native.loading import target_machine

_MODULES: tuple[ModuleType, ...] = (kernels, board, steps, groups, chains, relaxation, pdhg, repair)
_MODULES += (program, pricing, descent, mending, schedule)
_ENTRIES: tuple[Callable[..., int], ...] = (
    board.lay_out,
    board.promote_all,
    chains.find_offenders,
    chains.try_chains,
    relaxation.build,
    pdhg.iterate,
    pdhg.restart,
    pdhg.bound,
    pdhg.value,
    repair.round_shares,
    repair.mend,
    schedule.best_schedule,
    program.arrange,
    pricing.price,
    pricing.rule_out,
    pricing.select,
    pricing.tighten,
    descent.anchor,
    descent.descend,
    descent.hand_back,
    mending.start,
    mending.mend,
)
# Without reference counts or checks for division by zero, nothing calls back into Numba.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def object_code() -> bytes:
    for function in {f for module in _MODULES for _name, f in getmembers(module, isfunction)}:
        register_jitable(**_OPTIONS)(function)
    machine = target_machine()
    module = llvm.parse_assembly(_assembly(_ENTRIES[0]))
    for entry in _ENTRIES[1:]:
        module.link_in(llvm.parse_assembly(_assembly(entry)))
    public = set(map(symbol, _ENTRIES))
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in public:
            value.linkage = "internal"
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    needed = {value.name for value in module.functions if value.is_declaration}
    if foreign := sorted(name for name in needed if not name.startswith("llvm.")):
        raise RuntimeError(f"the kernels call outside themselves: {', '.join(foreign)}")
    code: bytes = machine.emit_object(module)
    return code


def _layout(hint: Any) -> Any:
    if hint in (kernels.Ints, kernels.Floats):
        return types.CPointer(types.int64 if hint == kernels.Ints else types.float64)
    return types.BaseTuple.from_types([*map(_layout, get_type_hints(hint).values())], hint)


def _assembly(kernel: Callable[..., int]) -> str:
    """The kernel as a C function of a pointer to its arrays' addresses, and a number."""
    state = next(iter(get_type_hints(kernel).values()))
    signature = types.int64(types.CPointer(_layout(state)), types.int64)

    def entry(pointer: Any, number: int) -> int:
        return kernel(pointer[0], number)

    compiled = numba.cfunc(signature, **_OPTIONS)(entry)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.get_function(compiled.native_name).name = symbol(kernel)
    return str(module)
