"""The table behind archive.programs.search.index, which differs between the databases."""

from typing import Any

from django.db import migrations

STATEMENTS = {
    "sqlite": [
        "CREATE VIRTUAL TABLE search_index USING fts5"
        "(title, names, numbers, subjects, rest, local, spoken,"
        " content='', tokenize='ascii', prefix='1', columnsize=0)"
    ],
    "postgresql": [
        "CREATE TABLE search_index (program_id bigint PRIMARY KEY, pairs tsvector NOT NULL)",
        "CREATE INDEX search_index_pairs ON search_index USING gin (pairs)",
    ],
}


def create_index(apps: Any, schema_editor: Any) -> None:
    for statement in STATEMENTS[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("programs", "0002_vocabularies")]
    operations = [
        migrations.RunPython(create_index, migrations.RunPython.noop),
        migrations.RunSQL(migrations.RunSQL.noop, "DROP TABLE search_index"),
    ]
