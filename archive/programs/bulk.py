"""Writing many rows at once. ``executemany`` is several times faster than ``bulk_create``."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

T = TypeVar("T")

_NEED_ADAPTING = (models.DateField, models.JSONField, models.BinaryField)


def insert_rows(
    model: type[models.Model],
    rows: Sequence[Mapping[str, Any]],
    fields: Sequence["models.Field[Any, Any]"] = (),
) -> None:
    """Insert rows given by attribute name, by default with new ids and defaults for the rest."""
    if rows:
        fields = fields or [
            f for f in model._meta.concrete_fields if f is not model._meta.auto_field
        ]
        columns = ", ".join(_quoted(field.column) for field in fields)
        marks = ", ".join(["%s"] * len(fields))
        table = _quoted(model._meta.db_table)
        _execute(f"INSERT INTO {table} ({columns}) VALUES ({marks})", fields, rows)


def update_rows(model: type[models.Model], rows: Sequence[Mapping[str, Any]]) -> None:
    """Update rows by their ``id``. All must name the same columns."""
    if rows:
        by_name = {field.attname: field for field in model._meta.concrete_fields}
        fields = [by_name[name] for name in rows[0] if name != "id"]
        settings = ", ".join(f"{_quoted(field.column)} = %s" for field in fields)
        table = _quoted(model._meta.db_table)
        _execute(f"UPDATE {table} SET {settings} WHERE id = %s", [*fields, by_name["id"]], rows)


def in_turns(items: Iterable[T]) -> Iterator[T]:
    """For a loop of transactions: pause each second, so that a person's save gets its turn.

    A waiting SQLite writer tries again every tenth of a second; there is no queue.
    """
    paused_at = time.monotonic()
    for item in items:
        yield item
        if connection.vendor == "sqlite" and time.monotonic() - paused_at > 1:
            time.sleep(0.12)
            paused_at = time.monotonic()


def _quoted(name: str | None) -> str:
    return connection.ops.quote_name(name or "")


def _execute(
    sql: str, fields: Sequence["models.Field[Any, Any]"], rows: Sequence[Mapping[str, Any]]
) -> None:
    database = connections[DEFAULT_DB_ALIAS]
    columns = []
    for field in fields:
        name, default = field.attname, field.get_default()
        values = [row.get(name, default) for row in rows]
        if isinstance(field, _NEED_ADAPTING):
            adapt: Callable[[Any], Any] = partial(field.get_db_prep_save, connection=database)
            values = [None if value is None else adapt(value) for value in values]
        columns.append(values)
    with database.cursor() as cursor:
        cursor.executemany(sql, list(zip(*columns, strict=True)))
