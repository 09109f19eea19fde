"""The scheduler's pages."""

from archive.broadcast.admin import lists, program_airings

__all__ = ["lists", "program_airings"]
