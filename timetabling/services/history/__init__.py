"""Recording edits, undoing them, and telling who made them."""
