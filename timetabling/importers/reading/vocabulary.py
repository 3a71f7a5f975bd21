"""The fields of a sheet, and the headers that people give them."""

import re
from functools import lru_cache

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from solver.model.fields import CLASS_OPTIONS, ROOM_OPTIONS
from timetabling.importers.choices import CLASSES, ROOMS
from timetabling.notation.cells import fold

FIELDS = {
    CLASSES: {
        "class": _("Class or course code"),
        "subject": _("Prefix of the code"),
        "section": _("Section"),
        "name": _("Name"),
        "teacher": _("Teacher"),
        "students": _("Students"),
        "lessons": _("Lessons"),
        "needs": _("Features needed"),
        "rooms": _("Rooms allowed"),
        "schedule": _("Schedule"),
        "day": _("Day"),
        "weekday": _("The weekday in its header"),
        "start": _("Start"),
        "end": _("End"),
        "start_minute": _("Minutes of the start"),
        "end_minute": _("Minutes of the end"),
        "meridiem": _("AM or PM"),
        "duration": _("Duration"),
        "frequency": _("Frequency or part of term"),
        "term": _("Term"),
        "cross_listed": _("Taught together with"),
        "weeks": _("Weeks"),
        "date": _("Date"),
        "first_date": _("First date"),
        "last_date": _("Last date"),
        "kind": _("Theory or lab"),
        "was": _("Current room"),
        "was_building": _("Current building"),
        "was_capacity": _("Seats of the current room"),
        "awaited": _("Waiting for room"),
        "pinned": _("Pinned"),
        "turn": _("Takes turns in"),
        "split": _("Split into"),
        **{field.name: lazy(field.label, str)() for field in CLASS_OPTIONS},
    },
    ROOMS: {
        "room": _("Room"),
        "capacity": _("Capacity"),
        "building": _("Building"),
        "features": _("Features"),
        "closed": _("Closures"),
        "available": _("Available"),
        **{field.name: lazy(field.label, str)() for field in ROOM_OPTIONS},
    },
}
# The fields that take any number of columns.
MANY = frozenset({"teacher", "needs", "features", "weekday"})
# A person may give these several columns, which are read as one text.
JOINED = frozenset({"class", "section", "name", "term", "cohorts", "room", "meridiem"})
# The fields that may have a column for each meeting: Day 1, Time 1, Room 1, Day 2 and so on.
TIMES = frozenset({"schedule", "day", "start", "end", "duration"})
PER_MEETING = TIMES | {"weeks", "was"}

_SMALL_WORDS = frozenset(
    {"a", "as", "da", "das", "de", "del", "do", "dos", "el", "en", "la", "na", "o", "of", "para"}
    | {"the", "n", "no", "nr", "nro", "num", "numero", "number", "qtd", "qtde", "quantidade"}
    | {"cantidad", "total", "lista", "s"}
)
# "Number of weeks: 15" is not week 15.
_COUNT_OF = re.compile(r"(?:n|no|nr|nro|num|numero|number|qtde?|quantidade|cantidad|total)[\W_]")
_NEVER_COUNTS = frozenset({"weeks", "day", "date", "schedule", "rooms"} | MANY)
_OF_THE_CLASS = re.compile(r" (?:aula|turma|turno|clase|class|ccr|disciplina|componente)$")


@lru_cache(maxsize=4096)
def key(header: str) -> str:
    """What is left of a header without case, accents, punctuation and small words."""
    words = re.findall("[a-z0-9]+", re.sub(r"(?<=.)\(.*?\)", "", fold(header[:200])))
    return " ".join([word for word in words if word not in _SMALL_WORDS] or words)


def _ranked(headers: str) -> dict[str, int]:
    keys = (key(header).replace(" ", "") for header in headers.split(","))
    return {name: rank for rank, name in enumerate(dict.fromkeys(keys))}


_BUILDING = "building, predio, bloco, edificio, pavilhao, bloque, pabellon, bldg"
_FEATURES = "features, feature, recursos, recurso, caracteristicas, equipamentos, equipment, equipo"
# Best first. "group", "code" and "id" compete for the fields "class" and "section".
_HEADERS = {
    CLASSES: {
        "group": _ranked(
            "class, class id, class code, turma, codigo turma, cod turma, id turma, clase, crn,"
            "nrc, class nbr, grupo, group, students sets, turno"
        ),
        "code": _ranked(
            "code, codigo, cod, course code, course id, codigo disciplina, cod disciplina, sigla,"
            "codigo componente, codigo asignatura, codigo curso, clave, short name, subject code,"
            "module code"
        ),
        "id": _ranked("id"),
        "section": _ranked("section, sec, secao, seccao, seccion, subturma, comision, paralelo"),
        "name": _ranked(
            "name, nome, nombre, class name, course name, long name, title, course title, titulo,"
            "disciplina, componente curricular, componente, unidade curricular, asignatura,"
            "nombre asignatura, nome componente curricular, materia, subject, module, course, curso"
        ),
        "teacher": _ranked(
            "teacher, teachers, docente, docentes, professor, professores, professora, prof,"
            "profesor, profesores, instructor, instructors, lecturer, nome docente, nome professor,"
            "docente responsavel, professor responsavel, prof responsavel, profesor responsable"
        ),
        "students": _ranked(
            "students, alunos, alumnos, estudantes, estudiantes, matriculados, matriculas,"
            "alunos matriculados, alumnos matriculados, inscritos, enrolled, enrollment, enrolment,"
            "vagas ocupadas, class size, size, tamanho, vagas, vagas ofertadas, vagas oferecidas,"
            "plazas, cupo, cupos, places, seats, capacity, capacidade, capacidad, max enrollment"
        ),
        "lessons": _ranked(
            "lessons, lab lessons, aulas praticas, praticas, aulas em laboratorio, aulas lab,"
            "practicas, clases practicas, lecciones"
        ),
        "needs": _ranked(
            "needs, requirements, requires, requisitos, necessidades, necesidades, precisa,"
            f"recursos necessarios, features needed, caracteristicas sala pedida, {_FEATURES}"
        ),
        "rooms": _ranked(
            "rooms, allowed rooms, rooms allowed, salas permitidas, salas possiveis, salas,"
            "aulas permitidas, laboratorios permitidos"
        ),
        "schedule": _ranked(
            "schedule, horario, horarios, descricao horario, codigo horario, horario sigaa, time,"
            "times, meeting time, meeting times, days times, days and times, day and time,"
            "dia e hora, dia e horario, dia y hora, dia hora, hora"
        ),
        "day": _ranked("day, days, weekday, day of week, dia, dias, dia semana, dias semana"),
        "start": _ranked(
            "start, start time, starts, begin, begin time, from, inicio, hora inicio, comeco,"
            "horario inicio, hora inicial, horario inicial, entrada, desde, comienzo, de"
        ),
        "end": _ranked(
            "end, end time, ends, finish, to, until, fim, hora fim, horario fim, termino, final,"
            "hora termino, horario termino, hora final, horario final, saida, ate, fin, hora fin,"
            "hasta"
        ),
        "duration": _ranked("duration, length, duracao, duracion, minutes, minutos"),
        "weeks": _ranked("weeks, week, semanas, semana"),
        "frequency": _ranked(
            "frequency, frequencia, frecuencia, periodicidade, part of term, ptrm"
        ),
        "meridiem": _ranked("am pm, meridiem"),
        "date": _ranked("date, dates, data, datas, fecha, fechas"),
        "first_date": _ranked("first date, start date, data inicio, data inicial, fecha inicio"),
        "last_date": _ranked("last date, end date, data fim, data final, data termino, fecha fin"),
        "was": _ranked(
            "was, current room, sala atual, sala atribuida, assigned room, room, sala, aula, salon,"
            "laboratorio, lab, classroom, local, location"
        ),
        "awaited": _ranked("awaited, waiting for room, aguarda sala"),
        "turn": _ranked("takes turns in, reveza em"),
        "split": _ranked("split into, dividida em, dividir em, divisao em subturmas, dividida en"),
        "pinned": _ranked("pinned, pin, fixada, fixado, sala fixa, fijada, fijado"),
        **{field.name: _ranked(field.headers) for field in CLASS_OPTIONS},
        "was_building": _ranked(f"was building, current building, {_BUILDING}"),
    },
    ROOMS: {
        "room": _ranked(
            "room, rooms, room name, room id, sala, salas, nome sala, codigo sala, aula, aulas,"
            "salon, classroom, classroom name, laboratorio, laboratorios, lab, espaco, ambiente,"
            "local, number, numero, name, nome, nombre, code, codigo, id"
        ),
        "capacity": _ranked(
            "capacity, capacidade, capacidad, capacidade normal, room capacity, capacidade sala,"
            "seats, lugares, assentos, cadeiras, carteiras, lotacao, aforo, plazas, asientos,"
            "puestos, vagas, size, computadores, maquinas, computers"
        ),
        "building": _ranked(_BUILDING),
        "closed": _ranked("closed, closures, bloqueios, bloqueada, bloqueos"),
        "available": _ranked("available, disponivel, disponible, ativa, ativo, activa, active"),
        "features": _ranked(f"{_FEATURES}, equipamiento, software, softwares"),
        **{field.name: _ranked(field.headers) for field in ROOM_OPTIONS},
    },
}


def meaning(header: str, role: str) -> tuple[str, int] | None:
    """What the header names in a sheet of this role, and how far down the synonyms it is."""
    whole = key(header)
    first = key(header.partition(" / ")[0])
    counts = _COUNT_OF.match(fold(header)) is not None
    unnumbered = re.sub(r" ?[0-9]+$", "", whole)
    for name in (whole, _OF_THE_CLASS.sub("", whole), unnumbered, first):
        squeezed = name.replace(" ", "")
        for field, ranks in _HEADERS[role].items():
            if squeezed in ranks and not (counts and field in _NEVER_COUNTS):
                # “Cod 1” and “Cod 2” are more likely of two teachers than of the course.
                is_doubtful = field == "code" and name != whole and name == unnumbered
                return field, ranks[squeezed] + len(ranks) * is_doubtful
    return None
