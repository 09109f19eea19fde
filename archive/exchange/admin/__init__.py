"""Importing, exporting and partners in the browser."""

from archive.exchange.admin import conflicts, exports, imports, partners

__all__ = ["conflicts", "exports", "imports", "partners"]
