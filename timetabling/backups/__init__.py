"""Backups: the whole database in one file, which SQLite and PostgreSQL both write and read.

The file is gzipped JSON, one value a line: a header that names the migrations applied, then each
table's name and columns followed by its rows, then the count of rows. A later release builds the
tables as those migrations left them, fills them, and migrates on.
"""
