"""The catalog's pages."""

from archive.programs.admin import bulk_edits, columns, headings, programs, terms

__all__ = ["bulk_edits", "columns", "headings", "programs", "terms"]
