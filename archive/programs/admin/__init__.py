"""The catalog's pages. Importing a module puts its pages on the site."""

from archive.programs.admin import bulk_edits, routes, templates
from archive.programs.admin.authorities import columns, headings, terms
from archive.programs.admin.merging import merges

__all__ = ["bulk_edits", "columns", "headings", "merges", "routes", "templates", "terms"]
