"""What single words of a header suggest. A hint counts only if the cells agree with it."""

import re
from functools import lru_cache

from timetabling.notation.cells import fold

# The first field that has one of a header's words takes it.
_WORDS = {
    "": "email mail correo telefone phone cpf siape rut dni url link wait waitlist wl espera rem"
    " remaining restantes disponibles disponiveis avail available libres livres reservadas tipo"
    " type creditos credits credit carga ch horas hours requisito requisitos prerequisitos"
    " prerequisites exam exame examen prova parcial departamento department dept obs observacao"
    " observacoes observaciones notes ementa matriz curriculo plan created updated status situacao",
    "cross_listed": "cross crosslist crosslisted crosslisting xl xlist xlst espelho cruzada"
    " together junto",
    "frequency": "frequencia frecuencia frequency periodicidade periodicidad recorrencia session",
    "start": "start starts begin begins inicio ini inicial desde entrada comeco comienzo inicia",
    "end": "end ends fim fin final termino hasta saida salida termina finalizacion cierre",
    "schedule": "horario horarios schedule hora time times hour",
    "day": "day days dia dias weekday pat pattern",
    "date": "date dates data datas fecha fechas",
    "teacher": "docente docentes professor professores professora prof profesor profesores teacher"
    " instructor instructors instrutor lecturer maestro catedratico ministrante ministrantes",
    "students": "enrl enrolled enrollment enrolment alunos alumnos matriculados inscritos"
    " estudiantes estudantes students vagas cupo cupos vacantes plazas seats capacity capacidade"
    " capacidad cap act inscriptos",
    "was": "sala salas room classroom aula aulas salon facil facility ambiente local location lugar"
    " espaco espacio laboratorio where venue salones instalacion ubicacion",
    "was_capacity": "aforo lotacao",
    "term": "term semestre semester period periodo ciclo ano anio year cuatrimestre quadrimestre",
    "section": "turma grupo gpo group seccion secao section sec secc sect comision paralelo opcion",
    "code": "codigo cod code clave cve sigla crn nrc",
    "name": "disciplina disciplinas asignatura asignaturas materia materias title titulo descr"
    " description descricao descripcion componente ramo uc catedra actividad atividade course"
    " subject curso nome nombre name",
    "number": "number num nbr numero nro no catalog cat",
}
_FIELDS = {field: frozenset(words.split()) for field, words in _WORDS.items()}
_OFFERED = frozenset(
    {"cap", "capacity", "capacidade", "capacidad", "max", "vagas", "cupo", "cupos", "vacantes"}
    | {"plazas", "seats", "limit"}
)


def words_of(header: str) -> list[str]:
    """Also those of `startTime` and `hora_inicio`; of two headers in one, the first's."""
    first = header[:200].partition("/")[0]
    return re.findall("[a-z]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", first)))


@lru_cache(maxsize=4096)
def hint(header: str) -> str:
    words = words_of(header)
    fields = [field for field, known in _FIELDS.items() if not known.isdisjoint(words)]
    if fields[:2] == ["students", "was"]:
        return "was_capacity" if is_offer(header) else "students"
    if fields[:1] == ["name"] and ("id" in words or "number" in fields):
        return "code"
    return fields[0] if fields else ""


def is_beside_the_point(header: str) -> bool:
    """An exam's time or a waiting list's size is not the class's, whatever its cells look like."""
    return not _FIELDS[""].isdisjoint(words_of(header))


def is_surname(header: str) -> bool:
    surnames = {"apellido", "apellidos", "paterno", "materno", "sobrenome", "surname", "last"}
    return not surnames.isdisjoint(words_of(header))


def is_offer(header: str) -> bool:
    """Whether a count of students is of places offered rather than taken."""
    return not _OFFERED.isdisjoint(words_of(header))
