"""Naming teachers, merging two, and telling namesakes apart."""

from collections.abc import Collection, Iterable

from django.utils.translation import gettext as _

from solver import InputError
from solver.model import joints
from timetabling.models import Action, Change, Class, Teacher, TeacherSpelling, Term
from timetabling.notation.cells import fold
from timetabling.services.base.access import Access
from timetabling.services.catalog.class_text import tidy
from timetabling.services.catalog.teachers import Directory
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots

LONGEST_NAME = 200


def rename(access: Access, teacher: Teacher, name: str) -> Change | None:
    """In every class of every term. Files that have an earlier spelling are read as this one."""
    name = _checked(name)
    with edits.edit(access, None, Action.TEACHER_RENAMED, f"{teacher} → {name}") as edit:
        directory = Directory(access.unit)
        person = directory.person(teacher.pk)
        if directory.find(name) not in (None, person):
            cause = _("%(name)s is another teacher. If they are one person, merge them.")
            raise InputError("name", cause % {"name": name})
        if name not in directory.spellings(person):
            TeacherSpelling.unscoped.create(teacher=person, text=name)
        _update(edit, person, name=name, named=True)
        _rewrite(edit, directory, Class.objects.of(access.unit), [person], name)
    return edit.change


def merge(access: Access, teacher: Teacher, into: Teacher) -> Change | None:
    """`into` takes the classes and spellings, and the address if it has none."""
    with edits.edit(access, None, Action.TEACHERS_MERGED, f"{teacher} → {into}") as edit:
        directory = Directory(access.unit)
        gone, kept = directory.person(teacher.pk), directory.person(into.pk)
        if gone == kept:
            raise InputError("into", _("These are already one teacher."))
        _update(edit, gone, merged_into_id=kept.pk)
        _rewrite(edit, directory, Class.objects.of(access.unit), [gone, kept], kept.name)
    return edit.change


def tell_apart(
    access: Access, term: Term, teacher: Teacher, name: str, classes: Collection[str]
) -> tuple[Teacher, Change | None]:
    """Give those of the teacher's classes, by id, to a namesake who will be called `name`."""
    name = _checked(name)
    with edits.edit(access, term, Action.TEACHER_TOLD_APART, f"{teacher} → {name}") as edit:
        directory = Directory(access.unit)
        person = directory.person(teacher.pk)
        if fold(name) == fold(person.name) or directory.find(name) not in (None, person):
            cause = _("That name is taken. Add something to tell them apart, such as a department.")
            raise InputError("name", cause)
        own = {row.code: row for row in directory.classes(term).get(person.pk, ())}
        if not classes or not own.keys() >= set(classes):
            raise InputError("classes", _("Choose among this teacher's classes."))
        # Made as part of the teacher, which is what an undo leaves: its address then still works.
        namesake = Teacher.unscoped.create(
            unit=access.unit, name=name, named=True, merged_into=person, namesake_of=person
        )
        if name not in directory.spellings(person):
            TeacherSpelling.unscoped.create(teacher=namesake, text=name)
        spellings = TeacherSpelling.objects.of(access.unit)
        alike = [row for row in spellings if fold(row.text) == fold(name)]
        for row in alike:
            row.teacher = namesake
        edit.save(alike)
        _update(edit, namesake, merged_into_id=None, namesake_in=sorted(set(classes)))
        rows = [own[code] for code in set(classes)]
        _rewrite(edit, directory, rows, [person], name)
        _rejoin(edit, term, {row.joint_id for row in rows if row.joint_id})
    return Directory(access.unit).person(namesake.pk), edit.change


def _checked(name: str) -> str:
    if not fold(name := tidy(name)):
        raise InputError("name", _("This cannot be empty."))
    if len(name) > LONGEST_NAME or not name.isprintable() or set(name) & set(";|"):
        cause = _("A name has at most %(most)d letters, on one line, with no “;” or “|”.")
        raise InputError("name", cause % {"most": LONGEST_NAME})
    return name


def _update(edit: edits.Edit, teacher: Teacher, **values: object) -> None:
    """Read again, since a directory's teacher may carry the address of one merged into it."""
    row = Teacher.unscoped.get(pk=teacher.pk)
    vars(row).update(values)
    edit.save([row])


def _rewrite(
    edit: edits.Edit, directory: Directory, rows: Iterable[Class], old: list[Teacher], name: str
) -> None:
    changed = []
    for row in rows:
        names = (name if directory.find(each) in old else each for each in row.teachers)
        if (teachers := list(dict.fromkeys(names))) != row.teachers and name in teachers:
            row.teachers = teachers
            changed.append(row)
    edit.save(changed)


def _rejoin(edit: edits.Edit, term: Term, keys: Collection[int]) -> None:
    """Those joint classes list their members' teachers again."""
    for row in term.classes.filter(pk__in=keys):
        members = snapshots.snapshot(term, [row.pk]).problem.classes[0].members
        row.teachers = list(joints.joined(members).teachers)
        edit.save([row])
