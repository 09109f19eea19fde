from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ExchangeConfig(AppConfig):
    name = "archive.exchange"
    verbose_name = _("Exchange")

    def ready(self) -> None:
        for module in ("uploads", "export_files", "oai.harvesting"):
            import_module(f"archive.exchange.{module}")
