"""How people write days, times, weeks and lists. Nothing here knows of files or the database."""
