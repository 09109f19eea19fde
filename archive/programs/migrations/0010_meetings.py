"""Subjects and names get the parts of a meeting, and some records must be read again."""

import re

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_REST_OF_FIELD = "[^\x1e]*"
_READS_DIFFERENTLY = re.compile(
    "|".join(
        [
            # A name as a subject, with more than its $a.
            f"\x1e60[012]{_REST_OF_FIELD}\x1f[b-g]",
            # A meeting, or a body of several levels.
            f"\x1e71[012](?:1|{_REST_OF_FIELD}\x1f(?:[de]|b{_REST_OF_FIELD}\x1fb))",
            # A number under a capital code.
            f"\x1e01[0156]{_REST_OF_FIELD}\x1f[ABDZ]",
            # A copyright that names neither holder nor supplier.
            f"\x1e965(?!{_REST_OF_FIELD}\x1f[az] *\\S)",
            # A date that is known only to the decade.
            "\x1e100..\x1fa.{8}f...0...9",
        ]
    )
)


def list_programs_that_read_differently(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    database = editor.connection.alias
    records = (
        apps.get_model("programs", "Program").objects.using(database).values_list("pk", "marc")
    )
    stale = apps.get_model("programs", "StaleProgram")
    found = [
        stale(program_id=pk) for pk, marc in records.iterator() if _READS_DIFFERENTLY.search(marc)
    ]
    stale.objects.using(database).bulk_create(found, batch_size=500, ignore_conflicts=True)


class Migration(migrations.Migration):
    dependencies = [
        ("programs", "0009_sets"),
    ]

    operations = [
        migrations.AddField(
            model_name="name",
            name="meeting_number",
            field=models.TextField(blank=True, default="", verbose_name="number of the meeting"),
        ),
        migrations.AddField(
            model_name="name",
            name="meeting_place",
            field=models.TextField(blank=True, default="", verbose_name="place of the meeting"),
        ),
        migrations.AddField(
            model_name="subject",
            name="additions",
            field=models.JSONField(blank=True, default=list, verbose_name="additions to the name"),
        ),
        migrations.AddField(
            model_name="subject",
            name="dates",
            field=models.TextField(blank=True, default="", verbose_name="dates"),
        ),
        migrations.AddField(
            model_name="subject",
            name="meeting_number",
            field=models.TextField(blank=True, default="", verbose_name="number of the meeting"),
        ),
        migrations.AddField(
            model_name="subject",
            name="meeting_place",
            field=models.TextField(blank=True, default="", verbose_name="place of the meeting"),
        ),
        migrations.AddField(
            model_name="subject",
            name="original_name",
            field=models.TextField(blank=True, default="", verbose_name="original name"),
        ),
        migrations.AddField(
            model_name="subject",
            name="subordinate",
            field=models.TextField(
                blank=True, default="", verbose_name="given name or subordinate body"
            ),
        ),
        migrations.RunPython(list_programs_that_read_differently, migrations.RunPython.noop),
    ]
