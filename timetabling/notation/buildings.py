"""A room's building, where it is written next to the room's name."""

from timetabling.notation.telling import without_building


def beside(building: str, room: str) -> str:
    """Nothing if the name has it already, as “Chapin 101” does."""
    return building if without_building(room, building) == room != building else ""
