#!/usr/bin/env python3
"""Ensala's commands. Installed, the same ones are `ensala ...`."""

from timetabling.cli import main

if __name__ == "__main__":
    main()
