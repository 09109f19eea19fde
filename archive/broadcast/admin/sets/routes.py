"""The routes to the pages of sets."""

from django.contrib import admin
from django.urls import URLPattern
from django.views.decorators.http import require_POST

from archive.broadcast.admin.licences import set_licence_view
from archive.broadcast.admin.planning.serials import plan_view, pre_empt_view
from archive.broadcast.admin.sets.overview import set_view
from archive.media.admin.storerooms import set_folder_view
from archive.programs.admin import sets
from archive.programs.models import ProgramSet
from archive.web.admin_lists import ListOnlyAdmin


@admin.register(ProgramSet)
class ProgramSetAdmin(ListOnlyAdmin):
    """Puts our own pages in the place of Django's list and forms."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", sets.list_view, "changelist"),
            ("add/", sets.add_view, "add"),
            ("<int:pk>/", set_view, "change"),
            ("<int:pk>/review/", sets.review_view, "review"),
            ("<int:pk>/rename/", sets.rename_view, "rename"),
            ("<int:pk>/missing/", require_POST(sets.add_missing_view), "missing"),
            ("<int:pk>/folder/", set_folder_view, "folder"),
            ("<int:pk>/licence/", set_licence_view, "licence"),
            ("<int:pk>/plan/", plan_view, "plan"),
            ("<int:pk>/pre-empt/", pre_empt_view, "pre_empt"),
        )
