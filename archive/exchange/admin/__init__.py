"""Importing and exporting in the browser."""

from archive.exchange.admin import exports, imports

__all__ = ["exports", "imports"]
