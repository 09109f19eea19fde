"""The catalog's pages."""

from archive.programs.admin import programs, terms

__all__ = ["programs", "terms"]
