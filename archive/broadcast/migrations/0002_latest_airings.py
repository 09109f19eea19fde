"""PostgreSQL needs an index of its own to list the latest airings first and the undated last."""

from typing import Any

from django.db import migrations


def create_index(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute(
            "CREATE INDEX IF NOT EXISTS latest_airings"
            " ON broadcast_airing (period_start DESC NULLS LAST, id DESC)"
        )


class Migration(migrations.Migration):
    dependencies = [("broadcast", "0001_initial")]
    operations = [migrations.RunPython(create_index, migrations.RunPython.noop)]
