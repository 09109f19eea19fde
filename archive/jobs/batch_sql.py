"""Writing many rows at once, several times faster than ``bulk_create`` does."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

_encode_json = json.JSONEncoder().encode


def insert_rows(
    model: type[models.Model],
    rows: Sequence[Mapping[str, Any]],
    fields: Sequence["models.Field[Any, Any]"] = (),
) -> None:
    """Insert the rows, each a mapping from attribute names (``program_id``) to values.

    Only ``fields`` are written. Without them every attribute but the id is, so the rows get new
    ids. An attribute that a row lacks gets its default. The model's ``save`` is not called.
    """
    if not rows:
        return
    if not fields:
        options = model._meta
        fields = [field for field in options.concrete_fields if field is not options.auto_field]
    columns = [field.column or "" for field in fields]
    insert_values(model._meta.db_table, columns, _database_values(fields, rows))


def insert_values(table: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Insert rows into a table that need have no model.

    Each row has a value for each of ``columns``, in a form that the database's driver accepts.
    """
    column_list = ", ".join(_quoted(column) for column in columns)
    target = f"{_quoted(table)} ({column_list})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            placeholders = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({placeholders})", rows)


def update_rows(model: type[models.Model], rows: Sequence[Mapping[str, Any]]) -> None:
    """Write each row's values to the stored row with the same primary key, which is mostly ``id``.

    All the rows must name the same attributes. The others are left as they are.
    """
    if not rows:
        return
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    key = model._meta.pk
    fields = [by_name[name] for name in rows[0] if name != key.attname]
    assignments = ", ".join(f"{_quoted(field.column)} = %s" for field in fields)
    table = _quoted(model._meta.db_table)
    values = _database_values([*fields, key], rows)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {table} SET {assignments} WHERE {_quoted(key.column)} = %s", values
        )


def expect_many_rows() -> None:
    """Give the database more memory, so that it writes the pages of its indexes less often.

    Call this inside a transaction that will add thousands of rows.
    """
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL work_mem = '64MB'; SET LOCAL gin_pending_list_limit = '16MB'")
        else:
            cursor.execute("PRAGMA cache_size = -32000")
            cursor.execute("PRAGMA wal_autocheckpoint = 40000")


def refresh_statistics(*tables: type[models.Model]) -> None:
    """Have PostgreSQL analyse each of these tables that has doubled since it was last analysed.

    With stale statistics it reads a whole table to find a few keys. On SQLite this does nothing.
    """
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        # ``relpages`` is the number of pages that the table had at its last analysis.
        cursor.execute(
            "SELECT relname FROM pg_class WHERE oid = ANY(%s::regclass[])"
            " AND pg_relation_size(oid) / current_setting('block_size')::int > 2 * relpages + 50",
            [[model._meta.db_table for model in tables]],
        )
        for (name,) in cursor.fetchall():
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {_quoted(name)}")


def _quoted(name: str | None) -> str:
    return connection.ops.quote_name(name or "")


def _database_values(
    fields: Sequence["models.Field[Any, Any]"], rows: Sequence[Mapping[str, Any]]
) -> list[tuple[Any, ...]]:
    """Return a tuple for each row, with its values for ``fields`` as the driver wants them."""
    # One attribute at a time, so that its default and its adapter are looked up only once.
    values_by_field = []
    for field in fields:
        name = field.attname
        default = field.get_default()
        values = [row.get(name, default) for row in rows]
        if adapt := _adapter(field):
            values = [None if value is None else adapt(value) for value in values]
        values_by_field.append(values)
    return list(zip(*values_by_field, strict=True))


def _adapter(field: "models.Field[Any, Any]") -> Callable[[Any], Any] | None:
    """Return what converts this attribute's values for the driver, or ``None`` if nothing must."""
    if isinstance(field, models.JSONField):
        return _json_text
    if isinstance(field, models.DateField) and connection.vendor == "sqlite":
        # SQLite stores dates and times as text. The rows of a batch often share one time.
        return cache(partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS]))
    return None


def _json_text(value: Any) -> str:
    # An empty list is so common that it pays to skip the encoder.
    return "[]" if value == [] else _encode_json(value)
