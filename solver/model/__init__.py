"""The problem, its rules and criteria, and the judge of a timetable."""
