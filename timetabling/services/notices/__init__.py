"""Telling each person what has changed for them since they were last told."""
