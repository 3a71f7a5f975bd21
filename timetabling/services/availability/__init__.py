"""Who has a room when."""
