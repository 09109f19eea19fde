"""Searches now pass over punctuation and accents, in captions too."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from archive.notation.search_words import searchable

_PAGE_SIZE = 10_000


def fold_captions_again(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    cue = apps.get_model("media", "Cue")
    cues = cue.objects.using(editor.connection.alias).order_by("pk").values_list("pk", "folded")
    update = f"UPDATE {cue._meta.db_table} SET folded = %s WHERE id = %s"
    last_id = 0
    while page := list(cues.filter(pk__gt=last_id)[:_PAGE_SIZE]):
        changed = [(new, pk) for pk, old in page if (new := searchable(old)) != old]
        with editor.connection.cursor() as cursor:
            cursor.executemany(update, changed)
        last_id = page[-1][0]


class Migration(migrations.Migration):
    dependencies = [("media", "0005_overlaps")]

    operations = [migrations.RunPython(fold_captions_again, migrations.RunPython.noop)]
