"""Drawn grids, turned into the table of meetings that the ordinary reader takes."""
