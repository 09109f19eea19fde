from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class StationConfig(AppConfig):
    name = "archive.station"
    default = True


class StationAdminConfig(admin_apps.AdminConfig):
    default = False
    default_site = "archive.station.site.StationSite"
