"""A program as JSON: its own values, and a list of rows for each block.

The API's schema publishes a serializer's docstring, so most are described in comments instead.
"""

from functools import cache
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from archive.notation.moments import format_day
from archive.programs.access import hidden_attributes
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import LEADER_VALUES, Changes, RowChange
from archive.programs.models import Program
from archive.web.api_lists import StrictSerializer

# Attributes that only tie a row to the record or to other tables, or that serve an index.
_INTERNAL_ATTRIBUTES = {
    "id",
    "program_id",
    "occurrence",
    "part",
    "channel_id",
    "heading_id",
    "period_start",
    "period_end",
}
_LARGEST_INTEGER = 1_000_000

_related_lists: dict[str, type[serializers.BaseSerializer[Any]]] = {}


def register_related_list(name: str, serializer: type[serializers.BaseSerializer[Any]]) -> None:
    """Show the program's relation ``name`` in the API, read-only. Call it from ``ready``."""
    _related_lists[name] = serializer


# A program's own values, without its blocks.
class ProgramSummarySerializer(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    number = serializers.CharField(read_only=True, help_text=_("The program's 001."))
    agency = serializers.CharField(read_only=True)
    title = serializers.CharField(required=False, allow_blank=True)
    part = serializers.CharField(read_only=True)
    set = serializers.IntegerField(source="set_id", read_only=True, allow_null=True)
    episode = serializers.IntegerField(read_only=True, allow_null=True)
    record_type = serializers.CharField(required=False, allow_blank=True)
    duration_seconds = serializers.FloatField(read_only=True, allow_null=True)
    date = serializers.CharField(read_only=True, allow_null=True)
    verdict = serializers.CharField(read_only=True)
    partner = serializers.CharField(read_only=True, help_text=_("Whose record it is, if not ours."))
    is_internal = serializers.BooleanField(
        required=False, help_text=_("Internal: no partner sees it")
    )
    revision = serializers.IntegerField(required=False, min_value=1)
    created_at = serializers.DateTimeField(read_only=True)
    updated_at = serializers.DateTimeField(read_only=True)
    withdrawn_at = serializers.DateTimeField(read_only=True, allow_null=True)


# A problem that the rules have found in the record.
class WarningSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    level = serializers.CharField()
    rule = serializers.CharField()
    message = serializers.CharField()
    fix = serializers.CharField()


class PartialDateField(serializers.CharField):
    """``1997``, ``1997-07`` or ``1997-07-01``."""

    def get_attribute(self, instance: Any) -> Any:
        # The day in ``shot_value`` is as precise as ``shot_precision`` says.
        name = str(self.field_name)
        day = getattr(instance, name)
        precision = getattr(instance, name.removesuffix("value") + "precision")
        return format_day(day, precision) if day else None


# One row of a block. ``_row_serializer`` makes a subclass for each block.
class RowSerializer(StrictSerializer):
    block: Block

    id = serializers.IntegerField(required=False, help_text=_("Leave it out to add a row."))
    delete = serializers.BooleanField(required=False, write_only=True)

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name, attribute in self.block.attributes.items():
            if name not in _INTERNAL_ATTRIBUTES and name not in self.block.unrecorded_attributes:
                fields[name] = _field_for(self.block, attribute)
        return fields

    def to_representation(self, instance: Any) -> dict[str, Any]:
        hidden = hidden_attributes(self.context["request"].user, self.block)
        values = super().to_representation(instance)
        return {name: value for name, value in values.items() if name not in hidden}

    def to_internal_value(self, data: Any) -> Any:
        # Other read-only keys are ignored, so that what was read can be sent back.
        if isinstance(data, dict):
            self._refuse_changed_constants(data)
        return super().to_internal_value(data)

    def _refuse_changed_constants(self, data: dict[str, Any]) -> None:
        for name, constant in self.block.constants.items():
            if name in data and data[name] != constant:
                message = _("Here this can only be “%(value)s”.") % {"value": constant}
                raise serializers.ValidationError({name: [message]})

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("delete") and "id" not in attrs:
            raise serializers.ValidationError({"id": _("Name the row to delete.")})
        return attrs


def _field_for(block: Block, attribute: "models.Field[Any, Any]") -> Any:
    """Return the serializer field for an attribute. Those that the block derives are read-only."""
    options: dict[str, Any] = {"allow_null": attribute.null}
    if attribute.name in block.places:
        options["required"] = False
        options["label"] = block.label(attribute.name)
        options["help_text"] = block.source(attribute.name) or None
    else:
        options["read_only"] = True

    if attribute.name in block.lists:
        item = serializers.CharField(allow_blank=True)
        return serializers.ListField(child=item, **options)
    # A DateTimeField is also a DateField, so it is asked for first.
    if isinstance(attribute, models.DateTimeField):
        return serializers.DateTimeField(**options)
    if isinstance(attribute, models.DateField):
        return PartialDateField(**options)
    if isinstance(attribute, models.FloatField):
        return serializers.FloatField(**options)
    if isinstance(attribute, models.IntegerField):
        return serializers.IntegerField(min_value=0, max_value=_LARGEST_INTEGER, **options)
    return serializers.CharField(allow_blank=True, trim_whitespace=False, **options)


@cache
def _row_serializer(block: Block) -> type[RowSerializer]:
    """Return a class of the block's own, because the schema names each kind of row by its class."""
    return type(f"{block.model.__name__}RowSerializer", (RowSerializer,), {"block": block})


# A program's rows of the block that this field is named for.
class RowListSerializer(serializers.ListSerializer[Any]):
    def get_attribute(self, instance: Any) -> Any:
        return BLOCKS[str(self.field_name)].rows(instance)


class ProgramSerializer(ProgramSummarySerializer):
    """In a request, rows with an `id` are changed or deleted, and rows without one are added.

    Rows that are not mentioned stay as they are.
    """

    level = serializers.CharField(required=False, allow_blank=True)
    hierarchy = serializers.CharField(required=False, allow_blank=True)
    profile = serializers.ChoiceField(Program.Profile.choices, required=False)
    warnings = WarningSerializer(source="problems", many=True, read_only=True)
    reason = serializers.CharField(required=False, write_only=True, allow_blank=True)

    def get_fields(self) -> dict[str, Any]:
        rows = {
            name: RowListSerializer(child=_row_serializer(block)(), required=False)
            for name, block in BLOCKS.items()
        }
        related = {
            name: serializer(many=True, read_only=True)
            for name, serializer in _related_lists.items()
        }
        return super().get_fields() | rows | related

    def changes(self) -> Changes:
        """Return the edit that the request asks for. Call it after ``is_valid``."""
        asked = self.validated_data
        rows = []
        for block_name in BLOCKS:
            for row in asked.get(block_name, []):
                rows.append(_row_change(block_name, row))
        value_names = ("title", "profile", *LEADER_VALUES)
        values = {name: asked[name] for name in value_names if name in asked}
        return Changes(rows, values)


def _row_change(block_name: str, row: dict[str, Any]) -> RowChange:
    if row.get("delete"):
        return RowChange(block_name, row["id"])
    values = {name: value for name, value in row.items() if name not in ("id", "delete")}
    return RowChange(block_name, row.get("id"), values)
