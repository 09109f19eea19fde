"""The scheduler's pages. ``airing_list`` and ``sets.routes`` hold the routes to them."""

from archive.broadcast.admin import airing_list, channels, program_airings
from archive.broadcast.admin.planning import changes
from archive.broadcast.admin.sets import routes

__all__ = ["airing_list", "changes", "channels", "program_airings", "routes"]
