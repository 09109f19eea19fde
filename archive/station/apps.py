from django.apps import AppConfig
from django.contrib.admin import apps as admin_apps


class StationConfig(AppConfig):
    """The app that holds the site's theme, its roles and its commands."""

    name = "archive.station"
    default = True

    def ready(self) -> None:
        """Register the app's start-up check and its backups, once the models are loaded."""
        from archive.jobs.commands import register_start_up_check
        from archive.jobs.kinds import register_job_kind, register_periodic_work
        from archive.station.backups.background import BACKUP_JOB, watch_for_night
        from archive.station.changed_settings import check_settings

        register_start_up_check(check_settings)
        register_job_kind(BACKUP_JOB)
        register_periodic_work(watch_for_night)


class StationAdminConfig(admin_apps.AdminConfig):
    """Django's admin app, with our site in place of its own."""

    default = False
    default_site = "archive.station.site.StationSite"
