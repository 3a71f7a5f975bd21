"""Accounts, units and their members."""
