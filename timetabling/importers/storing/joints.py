"""An import compares joint classes member by member, and then puts them together again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from solver.explain.changes import unused_name
from solver.model import joints
from solver.model.problem import Class
from timetabling.importers.report import Reading


class Joints:
    """`stored` are the term's classes and `read` the file's, with members in place of joints."""

    def __init__(self, now: Sequence[Class], reading: Reading) -> None:
        self._reading = reading
        in_file = reading.problem.classes
        self.read = joints.flattened(in_file)
        self._listed = {member.id: joint for joint in in_file for member in joint.members}
        # A file that names a joint class by its own id speaks of it as a whole.
        named = {klass.id for klass in self.read}
        self._whole = {klass.id for klass in now if klass.members and klass.id in named}
        self.stored = [klass for klass in now if klass.id in self._whole]
        self.stored += joints.flattened(klass for klass in now if klass.id not in self._whole)
        opened = [klass for klass in now if klass.members and klass.id not in self._whole]
        self._old = {member.id: joint for joint in opened for member in joint.members}
        self._sets: dict[str, frozenset[str]] = {}
        for joint in opened:
            self.link(joint.members[0].id, (member.id for member in joint.members))
        self.former: dict[str, str] = {}
        self.partners_changed: dict[str, tuple[list[str], list[str]]] = {}

    def stated(self, klass: Class) -> frozenset[str]:
        joint = self._listed.get(klass.id)
        stated = self._reading.class_fields[(joint or klass).id]
        is_unsized = klass.id in self._whole or (joint is not None and not klass.students)
        return stated - {"students"} if is_unsized else stated

    def resized(self) -> list[str]:
        """The joint classes to which the file gives another size than their members' sum."""
        sums = {klass.id: klass.students for klass in self.stored if klass.id in self._whole}
        return [x.id for x in self.read if x.students and sums.get(x.id, x.students) != x.students]

    def listed_with(self, klass: Class) -> list[str]:
        return _partners(klass.id, self._listed.get(klass.id))

    def counts(self, klass: Class) -> bool:
        """A joint class's lessons are counted for its first member only."""
        return klass.id not in self._listed or self._listed[klass.id].members[0].id == klass.id

    def link(self, name: str, partners: Iterable[str]) -> None:
        names = frozenset(x for each in (name, *partners) for x in self._sets.get(each, (each,)))
        self._sets |= dict.fromkeys(names, names)

    def regrouped(self, changed: Sequence[Class]) -> list[Class]:
        """What to store. Those that no longer meet at the same times are parted."""
        news = {klass.id: klass for klass in changed}
        latest = {klass.id: klass for klass in self.stored} | news
        taken = {*latest, *(joint.id for joint in self._old.values())}
        found = [klass for klass in changed if klass.id not in self._sets]
        for names in dict.fromkeys(self._sets.values()):
            members = [latest[name] for name in sorted(names)]
            old = next((self._old[x.id] for x in members if x.id in self._old), None)
            if old and names.isdisjoint(news) and len(old.members) == len(names):
                continue
            for klass in _together(members, old):
                found.append(self._named(klass, old, taken) if klass.members else klass)
                for each in klass.members or (klass,):
                    sides = _partners(each.id, self._old.get(each.id)), _partners(each.id, klass)
                    if sides[0] != sides[1]:
                        self.partners_changed[each.id] = sides
        return found

    def _named(self, joint: Class, old: Class | None, taken: set[str]) -> Class:
        """The first to come of an old joint class takes its row. Its id is nobody else's."""
        is_heir = old is not None and old.id not in self.former.values()
        first = self._listed.get(joint.members[0].id)
        if old is None and first and joints.codes(first.members) == joint.id:
            joint = replace(joint, id=first.id)
        if joint.id in taken and not (old and is_heir and joint.id == old.id):
            joint = replace(joint, id=unused_name(joint.id, taken))
        taken.add(joint.id)
        if old and is_heir:
            self.former[joint.id] = old.id
        return joint


def _partners(name: str, joint: Class | None) -> list[str]:
    return [member.id for member in joint.members if member.id != name] if joint else []


def _together(members: Sequence[Class], old: Class | None) -> Iterator[Class]:
    at_once: dict[object, list[Class]] = defaultdict(list)
    for member in members:
        at_once[member.id if member.members or member.split else joints.times(member)].append(
            member
        )
    sets = sorted(at_once.values(), key=len, reverse=True)
    return joints.sharing_no_room(
        joints.joined(some, old) if len(some) > 1 else some[0] for some in sets
    )
