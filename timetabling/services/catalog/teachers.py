"""Who the names in classes are. Names that differ only in case or accents are one teacher."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.db.models import Model
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Class, Teacher, TeacherSpelling, Term, Unit
from timetabling.notation.cells import alphabetical, fold
from timetabling.services.history import edits


class Directory:
    """A unit's teachers as they are now. It never gives one who was merged into another."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self._rows = {row.pk: row for row in Teacher.objects.of(unit)}
        self._spellings: dict[int, list[str]] = defaultdict(list)
        self._by_name: dict[str, Teacher] = {}
        for key, text in TeacherSpelling.objects.of(unit).values_list("teacher", "text"):
            # Outside a transaction, a teacher can arrive between the two queries.
            if key in self._rows:
                self._note(self.person(key), text)
        self._namesakes: dict[int, list[Teacher]] = defaultdict(list)
        for row in self._rows.values():
            person = self.person(row.pk)
            person.email = person.email or row.email
            if row.namesake_of_id and (other := self.person(row.namesake_of_id)) != person:
                self._namesakes[other.pk].append(row)

    def _note(self, teacher: Teacher, text: str) -> None:
        self._spellings[teacher.pk].append(text)
        self._by_name.setdefault(fold(text), teacher)

    def __contains__(self, key: object) -> bool:
        return key in self._rows

    def person(self, key: int) -> Teacher:
        """The teacher of that key, or the one whom that was merged into."""
        row = self._rows[key]
        while row.merged_into_id:
            row = self._rows[row.merged_into_id]
        return row

    def keys(self, teacher: Teacher) -> list[int]:
        """The teacher's own, and those of all who were merged into it."""
        return [key for key in self._rows if self.person(key) == teacher]

    def everyone(self) -> list[Teacher]:
        people = (row for row in self._rows.values() if not row.merged_into_id)
        return sorted(people, key=lambda teacher: alphabetical(teacher.name))

    def find(self, name: str) -> Teacher | None:
        return self._by_name.get(fold(name))

    def of(self, names: Iterable[str]) -> list[Teacher]:
        return list(dict.fromkeys(filter(None, map(self.find, names))))

    def spellings(self, teacher: Teacher) -> list[str]:
        return self._spellings[teacher.pk]

    def classes(self, term: Term) -> dict[int, list[Class]]:
        """By each teacher's key. A joint class is there as its members."""
        found = defaultdict(list)
        rows = sorted(term.classes.all(), key=lambda row: alphabetical(row.code))
        joints = {row.joint_id for row in rows}
        for row in rows:
            for teacher in self.of(row.teachers) if row.pk not in joints else ():
                found[teacher.pk].append(row)
        return dict(found)

    def respelt(self, name: str) -> str:
        """As a person has named that teacher, if anyone has."""
        teacher = self.find(name)
        if teacher and (teacher.named or fold(teacher.name) != fold(name)):
            return teacher.name
        return name

    def imported(
        self, code: str, names: Sequence[str], had: Sequence[str], staying: Mapping[str, str]
    ) -> tuple[str, ...]:
        """A file's teachers of a class, with the corrections, merges and namesakes made since.

        `staying` has, by folded name, how the classes that the file leaves alone write it. The
        grid and the solver would take another spelling for another teacher.
        """
        listed, before = self.of(names), self.of(had)

        def meant(name: str) -> str:
            teacher = self.find(name)
            for row in self._namesakes[teacher.pk] if teacher and teacher not in before else ():
                namesake = self.person(row.pk)
                if namesake not in listed and (namesake in before or code in row.namesake_in):
                    return namesake.name
            return self.respelt(name if name in had else staying.get(fold(name), name))

        return tuple(dict.fromkeys(map(meant, names)))

    def learn(self, names: Iterable[str]) -> None:
        """Give each new name a record. Outside history, since it may be published before an undo.

        Until a person names a teacher, the record follows how the classes write the name.
        """
        written = dict.fromkeys(names)
        strangers: dict[str, Teacher] = {}
        for name in written:
            if self.find(name) is None:
                strangers.setdefault(fold(name), Teacher(unit=self.unit, name=name))
        Teacher.unscoped.bulk_create(strangers.values())
        self._rows |= {row.pk: row for row in strangers.values()}
        self._by_name |= strangers
        spellings, respelt = [], []
        for name in written:
            teacher = self._by_name[fold(name)]
            if name not in self._spellings[teacher.pk]:
                self._note(teacher, name)
                spellings.append(TeacherSpelling(teacher=teacher, text=name))
            if teacher.name not in written and self.respelt(name) == name:
                teacher.name = name
                respelt.append(teacher)
        TeacherSpelling.unscoped.bulk_create(spellings)
        Teacher.unscoped.bulk_update(respelt, ["name"], batch_size=200)


class Registrar:
    """Watches an edit, so that no way of storing a class leaves a teacher without a record."""

    def __init__(self, edit: edits.Edit, term: Term | None) -> None:
        self._edit = edit
        self._names: list[str] = []
        self._merged_into: set[int] = set()

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        for row in () if deleting else rows:
            if isinstance(row, Class):
                self._names += row.teachers
            elif isinstance(row, Teacher) and row.merged_into_id and self._edit.reversing:
                self._merged_into.add(row.merged_into_id)

    def finish(self) -> None:
        unit = self._edit.access.unit
        # Undoing out of order could merge two teachers into each other.
        gone = Teacher.objects.of(unit).filter(pk__in=self._merged_into).exclude(merged_into=None)
        if teacher := gone.first():
            cause = _("%(name)s has since been merged with another teacher. Undo that first.")
            raise InputError("", cause % {"name": teacher.name})
        if self._names:
            Directory(unit).learn(self._names)
