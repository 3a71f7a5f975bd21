"""Reading a term as a timetable: its faults, its proof, and how two of them differ."""
