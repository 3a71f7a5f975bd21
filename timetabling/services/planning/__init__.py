"""Changing the draft: solves, fixes and moves by hand."""
