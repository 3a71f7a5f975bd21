"""Outages, date changes and bookings: what is laid on top of the published week."""
