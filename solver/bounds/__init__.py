"""Bounds that need no linear program."""
