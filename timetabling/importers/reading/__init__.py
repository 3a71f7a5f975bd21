"""From tables to classes and rooms."""
