from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MediaConfig(AppConfig):
    name = "archive.media"
    verbose_name = _("Media")

    def ready(self) -> None:
        for module in ("attaching", "api", "copies", "fixity", "hits"):
            import_module(f"archive.media.{module}")
