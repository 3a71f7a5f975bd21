"""The instance and solution formats."""
