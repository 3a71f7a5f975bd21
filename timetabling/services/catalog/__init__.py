"""Editing what is planned: classes, rooms, terms and loans."""
