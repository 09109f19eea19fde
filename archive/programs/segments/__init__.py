"""Segments, scenes and shots: logging them in a table, finding them, and making one a program."""
