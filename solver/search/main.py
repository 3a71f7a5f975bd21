"""The search for the main figure."""

from solver import native
from solver.bounds.combinatorial import least_loss
from solver.runtime.budget import Budget
from solver.search.component import ComponentSearch
from solver.state.run import Run

# In demands. A smaller component is done before a thread would pay.
WORTH_A_THREAD = 200


def stage(run: Run) -> None:
    parts = run.unproven()
    if not parts or run.budget.spent():
        return
    # With an iteration limit, the state of the cache must not change the course of the search.
    if not native.ready() and run.iteration_limit is None:
        _bound_by_flow(run)
        parts = run.unproven()
    compiled = native.ready(run.budget if run.waits_for_compiler(parts) else None)
    large = [part for part in parts if compiled and len(part.demands) >= WORTH_A_THREAD]
    large = large if len(large) > 1 else []
    for part in parts[: len(parts) - len(large)]:
        if run.budget.spent():
            break
        search = ComponentSearch(run, part, _reporting(run))
        for finding in search.findings(with_relaxation=compiled):
            run.take(part, *finding)
            run.report(may_wait=True)
    if large:
        from solver.search.threads import side_by_side  # noqa: PLC0415

        side_by_side(run, large[::-1])
    run.report()


def _reporting(run: Run) -> Budget:
    """The run's budget, at each look of which a report that was held back may go out."""

    def report() -> bool:
        run.report(may_wait=True)
        return False

    return run.budget.share(1.0, until=report)


def _bound_by_flow(run: Run) -> None:
    """As Python, the relaxation would take far too long."""
    budget = run.budget.share(0.2)
    for part in run.unproven():
        run.prove(part, least_loss(part.demands, run.objective, budget))
    run.report()
