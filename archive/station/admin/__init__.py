"""The pages for accounts, roles and jobs. Importing a module puts its pages on the site."""

from archive.station.admin import accounts, groups, jobs

__all__ = ["accounts", "groups", "jobs"]
