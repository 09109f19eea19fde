"""The table behind archive.programs.search.index, which differs between the databases."""

from typing import Any

from django.db import migrations

STATEMENTS = {
    "sqlite": [
        "CREATE VIRTUAL TABLE search_index USING fts5"
        "(tokens, content='', tokenize='ascii', detail=none, columnsize=0)"
    ],
    "postgresql": [
        "CREATE TABLE search_index (program_id bigint PRIMARY KEY, tokens tsvector NOT NULL)",
        # The tokens are read only through their index, and do not compress.
        "ALTER TABLE search_index ALTER tokens SET STORAGE EXTERNAL, ALTER tokens SET STATISTICS 0",
        # Starting a parallel worker takes longer than most searches.
        "ALTER TABLE search_index SET (parallel_workers = 0)",
        "CREATE INDEX search_index_tokens ON search_index USING gin (tokens)",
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
