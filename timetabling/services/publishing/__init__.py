"""Releases, and what they claim."""
