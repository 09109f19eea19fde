from django.contrib import admin

from archive.programs.models import Term


@admin.register(Term)
class TermAdmin(admin.ModelAdmin):
    list_display = ["value", "vocabulary", "label_zh", "label_en", "aliases"]
    list_filter = ["vocabulary"]
    search_fields = ["value", "label_zh", "label_en", "aliases"]
