from datetime import timedelta

import pytest
from django.utils import timezone

from solver import InputError
from tests.services.test_storing import change, pinned_instance
from timetabling import tasks
from timetabling.models import Placement, Run
from timetabling.services.jobs import runs
from timetabling.services.planning import proposals, solves
from timetabling.services.timetable import diff, proofs, timetables


def sentence(term):
    return str(proofs.of_draft(term, timetables.draft(term)))


def placement(term, code):
    return Placement.objects.of(term.unit).filter(meeting__klass__code=code)


@pytest.fixture
def solve(access, finish):
    return lambda term, **options: finish(solves.start(access, term, solves.Options(**options)))


def test_the_first_timetable_becomes_the_draft(solved):
    draft = timetables.draft(solved)
    assert (draft.placed, draft.unplaced, draft.conflicts) == (4, 1, 2)
    assert sentence(solved) == "4 of 5 lessons placed. No timetable can place more."


def test_the_sentence_follows_the_objective(term, solve):
    solve(term, objective="conflicts")
    assert sentence(term) == "2 conflicts. No timetable with every lesson on the grid has fewer."
    placement(term, "C").delete()
    assert sentence(term) == "4 of 5 lessons placed."


def test_a_proof_is_withdrawn_by_an_edit_of_a_demand_but_not_of_a_name(access, solved):
    change(access, solved, "D", name="Design")
    assert not proofs.of_draft(solved, timetables.draft(solved)).stale
    change(access, solved, "D", needs=frozenset())
    assert proofs.of_draft(solved, timetables.draft(solved)).stale
    assert sentence(solved) == "4 of 5 lessons placed."


def test_a_proof_is_withdrawn_when_a_pin_it_relied_on_is_lifted(make_term, solve):
    term = make_term(pinned_instance())
    solve(term)
    placement(term, "E").update(pinned=True)
    assert "can place more" in sentence(term)
    placement(term, "A").update(pinned=False)
    assert "can place more" not in sentence(term)


def test_a_later_timetable_waits_to_be_accepted(access, solved, solve):
    placement(solved, "E").delete()
    run = solve(solved)
    assert timetables.draft(solved).placed == 3
    outcome = proposals.of_run(run).outcome()
    (move,) = diff.between(timetables.draft(solved), outcome)
    assert (move.klass.id, move.before, move.after.room) == ("E", None, "Small")
    proposals.accept(access, run)
    assert (timetables.draft(solved), outcome.placed) == (outcome, 4)
    with pytest.raises(InputError, match="no timetable waiting"):
        proposals.discard(access, run)


def test_a_run_keeps_its_input_and_never_overwrites_a_later_edit(access, term, finish):
    run = solves.start(access, term, solves.Options())
    change(access, term, "B", lessons=0)
    assert finish(run).result["placed"] == 4
    assert {lesson.klass for lesson in timetables.draft(term).lessons} == set("ACDE")


def test_a_run_delivered_twice_is_done_once(access, term, finish):
    run = finish(solves.start(access, term, solves.Options()))
    finished = run.finished
    assert finish(run).finished == finished


def test_a_run_stopped_in_the_queue_never_starts(access, term, finish):
    run = solves.start(access, term, solves.Options())
    runs.stop(access, run)
    assert (finish(run).status, run.started) == ("stopped", None)


def test_a_crash_fails_the_run_and_keeps_its_best(access, term, finish, monkeypatch):
    def crash(job):
        solves.solve(job)
        raise MemoryError

    monkeypatch.setitem(tasks.HANDLERS, solves.SOLVE, crash)
    run = finish(solves.start(access, term, solves.Options()))
    assert (run.status, run.result["placed"], proposals.is_open(run)) == ("failed", 4, True)


def test_only_a_silent_run_is_swept(access, term):
    silent, live = (solves.start(access, term, solves.Options()) for _ in range(2))
    term.runs.update(status=Run.Status.RUNNING)
    term.runs.filter(pk=silent.pk).update(heartbeat=timezone.now() - timedelta(minutes=5))
    runs.sweep()
    assert dict(term.runs.values_list("pk", "status")) == {silent.pk: "failed", live.pk: "running"}


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"time_limit": float("nan")}, {"method": "x"}]
)
def test_bad_options_name_their_field(options):
    with pytest.raises(InputError) as refusal:
        solves.Options(**options)
    assert refusal.value.place in options
