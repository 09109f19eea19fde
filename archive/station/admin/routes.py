"""The site's pages that belong to no model."""

from collections.abc import Callable
from typing import Any

from django.contrib.admin import AdminSite
from django.urls import URLPattern, path

from archive.station.admin.backups import backups_view, download_view
from archive.station.admin.guide import contents_view, page_view
from archive.station.admin.settings_page import settings_view


def station_routes(site: AdminSite) -> list[URLPattern]:
    """Return the routes of the settings, the backups and the guide. Each needs a login."""
    views: list[tuple[str, Callable[..., Any], str]] = [
        ("settings/", settings_view, "station_settings"),
        ("backups/", backups_view, "station_backups"),
        ("backups/<str:name>", download_view, "station_backup_download"),
        ("guide/", contents_view, "station_guide"),
        ("guide/<path:name>", page_view, "station_guide_page"),
    ]
    return [path(route, site.admin_view(view), name=name) for route, view, name in views]
