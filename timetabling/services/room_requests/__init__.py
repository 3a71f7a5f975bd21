"""Asking for a room without an account, and a coordinator's answer."""
