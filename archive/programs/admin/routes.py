"""The routes to the catalog's pages."""

from django.contrib import admin
from django.urls import URLPattern
from django.views.decorators.http import require_POST

from archive.programs.admin import checking, history, saved_searches, search
from archive.programs.admin.editor import assistance, page, row_pages
from archive.programs.admin.editor.marc_tab import marc_view
from archive.programs.admin.overview import overview
from archive.programs.admin.segments import finding, logging
from archive.programs.admin.work_list import work_list
from archive.programs.models import Program
from archive.web.admin_lists import ListOnlyAdmin


@admin.register(Program)
class ProgramAdmin(ListOnlyAdmin):
    """Puts the catalog's own pages in the place of Django's list and forms."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", search.search_view, "changelist"),
            ("problems/", work_list, "problems"),
            ("add/", page.add_view, "add"),
            ("add/check/", require_POST(assistance.check_view), "check"),
            ("segments/", finding.segments_view, "segments_found"),
            ("segments/times/", require_POST(logging.times_view), "segment_times"),
            ("segments/rundown/", require_POST(logging.rundown_view), "rundown"),
            ("saved/", require_POST(saved_searches.save_view), "save_search"),
            ("queue/", checking.queue_view, "queue"),
            ("workload/", checking.workload_view, "workload"),
            ("pinyin/", assistance.pinyin_view, "pinyin"),
            ("headings/", assistance.headings_view, "headings"),
            ("<int:pk>/", overview, "overview"),
            ("<int:pk>/edit/", page.short_view, "short"),
            ("<int:pk>/edit/check/", require_POST(assistance.check_view), "check"),
            ("<int:pk>/segments/", logging.table_view, "segments"),
            ("<int:pk>/stage/", require_POST(checking.stage_view), "stage"),
            ("<int:pk>/change/", page.change_view, "change"),
            ("<int:pk>/change/check/", require_POST(assistance.check_view), "check"),
            ("<int:pk>/rows/<slug:name>/", row_pages.rows_view, "rows"),
            ("<int:pk>/marc/", marc_view, "marc"),
            ("<int:pk>/history/", history.history_view, "history"),
            ("<int:pk>/internal/", require_POST(history.internal_view), "internal"),
            ("<int:pk>/delete/", history.withdraw_view, "delete"),
        )
