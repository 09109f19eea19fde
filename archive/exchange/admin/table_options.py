"""The options for a table or a schedule. Once it has been previewed, its columns have some too."""

from typing import Any, NamedTuple

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import DateField
from archive.exchange.admin.import_options import ImportOptionsForm, MatchingOptionsForm
from archive.exchange.imports.background import ImportChoices
from archive.exchange.imports.tables.account import columns_of
from archive.exchange.imports.tables.choices import offered_meanings
from archive.exchange.models import ImportBatch
from archive.exchange.models.table_imports import StoredChannel, StoredColumn
from archive.marc.received import clean_text
from archive.tables.layout.columns import IGNORE

# A column's fields stand above it in the sheet, outside the form's own element.
_IN_THE_FORM = {"form": "options", "data-submit": True}


class ColumnFields(NamedTuple):
    """The lists above one column. Only a column of dates, times or lengths has a ``unit``."""

    meaning: forms.BoundField
    unit: forms.BoundField | None


class TableOptionsForm(ImportOptionsForm):
    """Lets a person correct each heading's meaning and unit, and include or exclude a row."""

    def __init__(self, batch: ImportBatch, *args: Any, **kwargs: Any) -> None:
        super().__init__(batch, *args, **kwargs)
        self._columns = columns_of(batch)
        self._numbers = {column["heading"]: number for number, column in enumerate(self._columns)}
        for number, column in enumerate(self._columns):
            self._add_column_fields(number, column)

    def fields_for(self, heading: str) -> ColumnFields:
        """Return the fields of the columns with this heading."""
        number = self._numbers[heading]
        unit = self[f"unit_{number}"] if f"unit_{number}" in self.fields else None
        return ColumnFields(self[f"column_{number}"], unit)

    def chosen(self) -> ImportChoices:
        """Add the batch's options, with whatever the person has changed since the preview."""
        options = dict(self.batch.options)
        for number, column in enumerate(self._columns):
            heading = column["heading"]
            meaning = self.cleaned_data[f"column_{number}"]
            if meaning and meaning != (column["meaning"] or IGNORE):
                options["columns"] = {**options.get("columns", {}), heading: meaning}
            unit = self.cleaned_data.get(f"unit_{number}")
            if f"unit_{number}" in self.data and unit is not None and unit != column["unit"]:
                options["units"] = {**options.get("units", {}), heading: unit}
        if key := clean_text(self.data.get("include", "")):
            _move(options, key, out_of="excluded", into="included")
        if key := clean_text(self.data.get("exclude", "")):
            _move(options, key, out_of="included", into="excluded")
        return {**super().chosen(), "options": options}

    def _add_column_fields(self, number: int, column: StoredColumn) -> None:
        offered = offered_meanings(self.batch.kind)
        meaning = column["meaning"] or IGNORE
        self.fields[f"column_{number}"] = forms.ChoiceField(
            label=f"“{column['heading']}” →",
            choices=[(name, capfirst(gettext(each.label))) for name, each in offered.items()],
            initial=meaning,
            required=False,
            widget=forms.Select({**_IN_THE_FORM, "aria-label": column["heading"]}),
        )
        if units := [
            (unit.value, capfirst(gettext(unit.label))) for unit in offered[meaning].units
        ]:
            label = gettext("Unit of “%(name)s”") % {"name": column["heading"]}
            self.fields[f"unit_{number}"] = forms.ChoiceField(
                label=label,
                choices=[("", _("Tell from the content")), *units],
                initial=column["unit"],
                required=False,
                widget=forms.Select({**_IN_THE_FORM, "aria-label": label}),
            )


def _move(options: dict[str, Any], key: str, *, out_of: str, into: str) -> None:
    """A click that takes back the one before leaves the row to be read as it was at first."""
    if key in options.get(out_of, []):
        options[out_of] = [each for each in options[out_of] if each != key]
    else:
        options[into] = [*options.get(into, []), key]


class SheetOptionsForm(TableOptionsForm, MatchingOptionsForm):
    """The options for a spreadsheet."""


class ScheduleOptionsForm(TableOptionsForm):
    """The options for a schedule. Once it has been previewed, its channels have some too."""

    channel = forms.CharField(
        label=_("channel, if the file names none"), required=False, max_length=90
    )
    date = DateField(label=_("date, if the file names none"), required=False)
    override = forms.CharField(label=_("reason for planning what is not cleared"), required=False)
    replace = forms.BooleanField(
        label=_("replace the plan of these channels and days"),
        required=False,
        widget=forms.CheckboxInput({"class": "tick"}),
    )

    def __init__(self, batch: ImportBatch, *args: Any, **kwargs: Any) -> None:
        super().__init__(batch, *args, **kwargs)
        self.channels: list[StoredChannel] = batch.layout.get("channels", [])

    def chosen(self) -> ImportChoices:
        """Add the channel, the date and the override, and what was said of the file's channels."""
        chosen = super().chosen()
        options = chosen["options"]
        for name in ("channel", "date", "override"):
            options[name] = clean_text(str(self.cleaned_data[name] or ""))
        if self.cleaned_data["replace"] or "replace" in options:
            options["replace"] = self.cleaned_data["replace"]
        if (picked := self._picked_channels()) is not None:
            options["only_channels"] = picked
        for number, channel in enumerate(self.channels):
            if (answer := self.data.get(f"channel_{number}")) in ("near", "name"):
                meant = channel["near"] if answer == "near" else channel["name"]
                answers = self.batch.options.get("channel_names", {})
                options["channel_names"] = {**answers, channel["name"]: meant}
        return chosen

    def _picked_channels(self) -> list[str] | None:
        """Return the ticked channels, or ``None`` if no box was offered or changed."""
        if "offers_channels" not in self.data:
            return None
        numbered = enumerate(self.channels)
        picked = [each["name"] for number, each in numbered if f"pick_{number}" in self.data]
        previewed = [channel["name"] for channel in self.channels if channel["is_picked"]]
        return None if picked == previewed else picked
