from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ProgramsConfig(AppConfig):
    name = "archive.programs"
    verbose_name = _("Catalog")

    def ready(self) -> None:
        for module in ("description", "extension", "carriers"):
            import_module(f"archive.programs.blocks.{module}")
        for module in ("bulk_values", "renaming"):
            import_module(f"archive.programs.{module}")
