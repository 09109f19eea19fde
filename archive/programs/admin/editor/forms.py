"""Forms that know what the person was shown, so that only what they changed is saved."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.notation.messages import attempt
from archive.programs.admin.display import BlockOptions
from archive.programs.admin.editor.widgets import RepeatedField, RepeatedInput, box_for
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.changes import LEADER_VALUES, Base, RowChange
from archive.programs.models import Program
from archive.programs.station_time import read_moment

_MOST_MINUTES = 100_000


class SeenForm(forms.Form):
    """A form that carries the values which it showed to the browser and back, in ``seen``.

    ``shown`` holds them: the given ``values`` at first, and once it is posted, those of ``seen``.
    """

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, data: QueryDict | None, prefix: str, values: Mapping[str, Any]) -> None:
        super().__init__(data, prefix=prefix, use_required_attribute=False, label_suffix="")
        if data is None:
            self.show(values)
        else:
            self.show(_read_seen(data.get(f"{prefix}-seen", "")))

    def show(self, values: Mapping[str, Any]) -> None:
        """Make these the values that the form starts with, and that ``seen`` carries."""
        self.shown = dict(values)
        self.initial = {**self.shown, "seen": json.dumps(self.shown, ensure_ascii=False)}

    def edited(self) -> dict[str, Any]:
        """Return the values that differ from what was shown, by name. The form must be valid."""
        edited = {}
        for name, value in self.cleaned_data.items():
            if name in ("seen", "remove"):
                continue
            if _comparable(value) != _comparable(self.shown.get(name)):
                edited[name] = value
        return edited

    def choice_field(
        self, name: str, options: Mapping[str, str], label: object = ""
    ) -> forms.ChoiceField:
        """Return a field that offers the options, and whatever value was shown under ``name``.

        A code that is in no table is offered as received, so that it survives the save.
        """
        current = str(self.shown.get(name) or "")
        choices = dict(options)
        choices.setdefault(current, _label_as_received(current))
        return forms.ChoiceField(label=str(label), choices=list(choices.items()), required=False)


def _read_seen(seen: str) -> dict[str, Any]:
    try:
        return dict(json.loads(seen))
    except (ValueError, TypeError):
        return {}


def _comparable(value: Any) -> Any:
    """Return a value without what a trip through the browser changes.

    That is its line ends, the blanks around it, its type, and the way in which it is empty.
    """
    if value is None or value == []:
        return ""
    if isinstance(value, list):
        return [_comparable(item) for item in value]
    return re.sub(r"\r\n?", "\n", str(value)).strip()


def _label_as_received(code: str) -> str:
    if not code:
        return "—"
    # MARC's fill character says that nobody tried to code the value.
    if not code.strip("|"):
        return gettext("not coded")
    return gettext("%(code)s (as received)") % {"code": code}


class LeaderForm(SeenForm):
    """The codes of the leader that can be edited, and the record's profile."""

    def __init__(self, data: QueryDict | None, base: Base) -> None:
        # A packed record begins with its leader.
        values = {
            name: base.packed[position].strip()
            for name, (position, _table) in LEADER_VALUES.items()
        }
        super().__init__(data, "program", values | {"profile": base.profile})

        labels = {
            "record_type": _("type of material"),
            "level": _("bibliographic level"),
            "hierarchy": _("hierarchy"),
        }
        for name, (position, table) in LEADER_VALUES.items():
            self.fields[name] = self.choice_field(name, Vocabularies().labels(table), labels[name])
            self.fields[name].help_text = f"LDR /{position}"
        profiles = {value: str(label) for value, label in Program.Profile.choices}
        self.fields["profile"] = self.choice_field("profile", profiles, _("record format"))


class RowForm(SeenForm):
    """One row of a block, with an input for each attribute that is not ``hidden``.

    ``row`` is empty for a new row. ``options`` are the labels of its choices and suggestions.
    """

    remove = forms.BooleanField(required=False, label=_("Remove"))

    def __init__(
        self,
        data: QueryDict | None,
        prefix: str,
        block: Block,
        row: Mapping[str, Any],
        options: BlockOptions,
        hidden: set[str],
    ) -> None:
        self.block = block
        self._names = [attribute for attribute in block.places if attribute not in hidden]
        values = {name: for_editing(block, name, row.get(name, "")) for name in self._names}
        if "tag" in values and not row:
            first_tag, *_others = options["tag"]
            values["tag"] = first_tag
        super().__init__(data, prefix, {"id": row.get("id"), **values})

        for attribute in self._names:
            field = self._field_for(attribute, options.get(attribute, {}))
            field.label = block.label(attribute)
            field.help_text = block.source(attribute)
            field.required = False
            if attribute in block.only_in:
                field.widget.attrs["data-only-in"] = " ".join(block.only_in[attribute])
            self.fields[attribute] = field

    @property
    def row_id(self) -> int | None:
        """The id of the row that the form showed, or ``None`` if it is for a new one."""
        row_id = self.shown.get("id")
        return row_id if isinstance(row_id, int) else None

    def add_input(self, name: str, field: forms.Field, value: str) -> None:
        """Add an input for a value that is not one of the block's attributes."""
        self.fields[name] = field
        self._names.append(name)
        if not self.is_bound:
            self.show({**self.shown, name: value})

    def inputs(self) -> list[forms.BoundField]:
        """Return the inputs for the row's values. The page places the box for removing itself."""
        return [field for field in self.visible_fields() if field.name != "remove"]

    def edited(self) -> dict[str, Any]:
        """Return the values that the person changed, as the block takes them."""
        edited = self._with_codes_joined(super().edited())
        return self.block.as_typed(edited, self.cleaned_data)

    def whole(self) -> dict[str, Any]:
        """Return every value, changed or not, as the block takes them."""
        return self._with_codes_joined({name: self.cleaned_data[name] for name in self._names})

    def change(self, existing_ids: Collection[int]) -> RowChange | None:
        """Return what the person did to the row, or ``None`` if there is nothing to do.

        A row that a colleague has removed meanwhile is added back if this person edited it.
        """
        exists = self.row_id in existing_ids
        if self.cleaned_data["remove"]:
            return RowChange(self.block.name, self.row_id) if exists else None
        edited = self.edited()
        if not edited:
            return None
        if exists:
            return RowChange(self.block.name, self.row_id, edited)
        return RowChange(self.block.name, None, self.whole())

    def _with_codes_joined(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Turn each list of ticked codes into the one string that the record holds."""
        joined = dict(values)
        for attribute in self.block.code_sets:
            if attribute in joined:
                joined[attribute] = "".join(joined[attribute])
        return joined

    def _field_for(self, attribute: str, options: Mapping[str, str]) -> forms.Field:
        if attribute in self.block.code_sets:
            return self._tick_boxes(attribute, options)
        if attribute == "tag":
            tags = {tag: f"{tag} {label}" for tag, label in options.items()}
            return self.choice_field(attribute, tags)
        if attribute in self.block.choices:
            return self.choice_field(attribute, {"": "—", **options})
        if attribute == "minutes":
            return forms.IntegerField(min_value=0, max_value=_MOST_MINUTES)
        return self._text_field(attribute)

    def _tick_boxes(self, attribute: str, options: Mapping[str, str]) -> forms.Field:
        """Return a box for each code. What was shown becomes a list, as the boxes send one."""
        codes = self.shown.get(attribute) or ""
        held = list(dict.fromkeys(str(code) for code in codes if code != " "))
        self.shown[attribute] = held
        self.initial[attribute] = held

        # Ticked boxes come back in the order shown, so the record's own codes go first.
        choices = {code: _label_as_received(code) for code in held}
        choices.update(options)
        widget = forms.CheckboxSelectMultiple({"class": "ticks"})
        return forms.MultipleChoiceField(choices=list(choices.items()), widget=widget)

    def _text_field(self, attribute: str) -> forms.Field:
        block = self.block
        is_prose = attribute in block.prose
        field: forms.Field
        if attribute in block.lists:
            field = RepeatedField(widget=RepeatedInput(prose=is_prose))
        else:
            field = forms.CharField(widget=box_for(self.shown.get(attribute), prose=is_prose))
        if attribute in block.suggestions:
            field.widget.attrs["list"] = _suggestion_list_id(block, attribute)
        if attribute in block.examples:
            example = block.examples[attribute]
            field.widget.attrs["placeholder"] = gettext("e.g. %(text)s") % {"text": example}
        return field


def for_editing(block: Block, attribute: str, value: Any) -> Any:
    """Give a date such as ``19970701193000`` its punctuation. Leave other spellings as typed."""
    if attribute in block.dates and value.isdigit():
        moment = attempt(read_moment, value)
        if moment and not moment.is_century_guessed:
            return moment.readable()
    return value


def suggestion_lists(block: Block, options: BlockOptions) -> dict[str, Mapping[str, str]]:
    """Return the options of each ``<datalist>`` that the block's inputs name, by its id."""
    return {
        _suggestion_list_id(block, attribute): options[attribute] for attribute in block.suggestions
    }


def _suggestion_list_id(block: Block, attribute: str) -> str:
    return f"suggest-{block.name}-{attribute}"
