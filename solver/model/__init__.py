"""The problem, its fields, rules and criteria, and who holds a room."""
