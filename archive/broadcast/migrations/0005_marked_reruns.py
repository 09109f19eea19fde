"""Keep the mark of the unlinked rows that a schedule had called reruns, for when they are linked."""

from typing import Any

from django.db import migrations


def mark_unlinked_reruns(apps: Any, schema_editor: Any) -> None:
    airings = apps.get_model("broadcast", "Airing").objects
    airings.filter(program=None, kind="rerun").update(is_marked_rerun=True)


class Migration(migrations.Migration):
    dependencies = [("broadcast", "0004_serials")]

    operations = [migrations.RunPython(mark_unlinked_reruns, migrations.RunPython.noop)]
