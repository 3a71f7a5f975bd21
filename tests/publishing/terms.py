"""A term whose names are awkward for every format, and whose timetable has every kind of fault."""

from tests.fixtures import meeting

LAB = 'Lab "A"; Computação'
LONG = "Introdução à Programação Orientada a Objetos e às Estruturas de Dados Avançadas"
DATES = {
    "start": "2027-03-03",
    "end": "2027-04-30",
    "timezone": "America/New_York",
    "holidays": ["2027-03-08", "2027-04-21"],
}


def klass(code, *meetings, **more):
    return {"id": code, "students": 20, "meetings": list(meetings), **more}


def awkward():
    """Three lessons clash on Tuesday, and Huge fits nowhere. The clocks change on 14 March."""
    tuesday = meeting("Tue", was=LAB)
    return {
        "format": 1,
        "days": ["Mon", "Tue", "Wed", "Fri"],
        "slots": [
            {"start": start, "end": end}
            for start, end in [("08:00", "09:00"), ("09:00", "10:00"), ("21:15", "22:10")]
        ],
        "overfill_percent": 10,
        "term": DATES,
        "rooms": [
            {"id": LAB, "capacity": 40, "features": ["linux"], "building": "Pavilhão 1"},
            {"id": "B/2", "capacity": 25, "closed": [meeting("Tue", "08:30", "09:00", weeks=[2])]},
        ],
        "classes": [
            klass("=1+1", meeting("Mon", was=LAB), name="@SUM(A1)", teachers=["Silva, Ana"]),
            klass(
                "<b>A & B",
                meeting("Mon"),
                meeting("Wed", pin="B/2", was="B/2"),
                lessons=1,
                name="<r>C:\\New</r>",
                teachers=["João", "Silva, Ana"],
            ),
            klass("T1", tuesday, name=LONG, rooms=[LAB], priority=2),
            klass("T2", tuesday, needs=["linux"], preferred_rooms=[LAB], preferred_days=["Tue"]),
            klass("T3", tuesday, needs=["linux"]),
            klass("Night", meeting("Fri", "21:15", "22:10", was="B/2")),
            klass("Odd", meeting("Wed", weeks=[1, 2, 3, 7], was=LAB)),
            klass("Huge", meeting("Fri"), students=90),
        ],
    }


# They sit in LAB on Tuesday, where T1 holds it.
ROOMLESS = ("T2", "T3")


def held_lessons():
    return [lesson for lesson in lessons_of(awkward()) if lesson[0] not in ROOMLESS]


def lessons_of(instance):
    """(class, room, day, start, end) of each lesson, read straight from the JSON."""
    return sorted(
        (each["id"], m["was"], m["day"], m["start"], m["end"])
        for each in instance["classes"]
        for m in each["meetings"]
        if "was" in m
    )
