"""The form that asks what a bulk edit is to change, and how."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.programs.access import hidden_subfields, secret_subfields
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from archive.programs.bulk_edits.subfields import Place, read_place
from archive.programs.bulk_edits.targets import Target, other_targets, usual_targets
from archive.programs.bulk_edits.values import holds_a_number
from archive.web.pages import whole_number
from archive.web.permissions import Person

# In place of a target's key: the subfield is typed.
_MARC = "marc"
_ACTIONS = {
    "set": _("Set to"),
    "add": _("Add"),
    "replace": _("Replace"),
    "replace_part": _("Replace a part of the text"),
    "remove": _("Remove"),
}


class AskedEdit(NamedTuple):
    """What ``queue_bulk_edit`` needs, apart from the programs."""

    operation: str
    parameters: dict[str, str]
    summary: str


class BulkForm(forms.Form):
    """Asks which value of the selected programs is to change, and how."""

    target = forms.ChoiceField(label=_("What to change"))
    place = forms.CharField(
        label=_("Tag and subfield"),
        required=False,
        widget=forms.TextInput(attrs={"placeholder": "990$a"}),
    )
    action = forms.ChoiceField(label=_("How"), choices=list(_ACTIONS.items()))
    old = forms.CharField(label=_("Present value"), required=False)
    value = forms.CharField(label=_("New value"), required=False)

    def __init__(self, data: QueryDict | None, user: Person) -> None:
        super().__init__(data)
        self._user = user
        self._vocabularies = Vocabularies()
        groups = [(gettext("Most used"), usual_targets(user))]
        for block in sorted(BLOCKS.values(), key=lambda each: each.tags[0]):
            name = capfirst(str(block.model._meta.verbose_name)) or ""
            groups.append((name, other_targets(user, block, self._vocabularies)))
        self._targets = {target.key: target for _name, targets in groups for target in targets}

        # The labels are in the reader's language, so they cannot be made at import.
        choices = []
        for name, targets in groups:
            if targets:
                labelled = [(each.key, each.label(self._vocabularies)) for each in targets]
                choices.append((name, labelled))
        choices.append(("MARC", [(_MARC, gettext("Any tag and subfield"))]))
        self.fields["target"] = forms.ChoiceField(
            label=self.fields["target"].label, choices=choices
        )

    def lists(self) -> dict[str, dict[str, object]]:
        """Return, by target, the values to offer and whether others may be typed too."""
        lists: dict[str, dict[str, object]] = {}
        for key, target in self._targets.items():
            block, attribute = target.block, target.attribute
            if attribute in block.choices or attribute in block.suggestions:
                options = list(block.options(attribute, self._vocabularies).items())
                lists[key] = {"options": options, "is_open": not self._choices_of(target)}
        return lists

    def clean(self) -> dict[str, Any]:
        asked = self.cleaned_data
        action = asked.get("action", "")
        # A box that the action does not use is hidden, and may still hold something.
        asked["old"] = "" if action in ("set", "add") else clean_text(asked.get("old", ""))
        asked["value"] = "" if action == "remove" else clean_text(asked.get("value", ""))
        old, value = asked["old"], asked["value"]
        if action == "replace" and not old:
            self.add_error("old", _("Enter the whole value to replace."))
        if action == "replace_part" and not old:
            self.add_error("old", _("Enter the text to replace."))
        if action == "add" and not value:
            self.add_error("value", _("Enter the value to add."))

        if asked.get("target") == _MARC:
            self._check_place(asked.get("place", ""), action)
        elif "target" in asked:
            self._check_target(self._targets[asked["target"]], action, value)
        return asked

    def asked_edit(self) -> AskedEdit:
        """Return the edit that a valid form asks for."""
        asked = {name: self.cleaned_data[name] for name in ("action", "old", "value")}
        guarded = [place for place, secret in secret_subfields().items() if secret.permission]
        if self.cleaned_data["target"] == _MARC:
            place = read_place(self.cleaned_data["place"])
            summary = _summary(str(place), asked, {}, is_secret=place.may_hold(guarded))
            return AskedEdit("subfield", {**asked, **place._asdict()}, summary)

        target = self._targets[self.cleaned_data["target"]]
        parameters = {**asked, "block": target.block.name, "column": target.attribute}
        if target.tag:
            parameters["tag"] = target.tag
        secret = target.block.secrets.get(target.attribute)
        summary = _summary(
            target.label(self._vocabularies),
            asked,
            self._choices_of(target),
            is_secret=bool(secret and secret.permission),
        )
        return AskedEdit("value", parameters, summary)

    def _check_place(self, text: str, action: str) -> None:
        try:
            place: Place = read_place(text)
        except ArchiveError as error:
            self.add_error("place", error.message.render(gettext))
            return
        if place.may_hold(hidden_subfields(self._user)):
            self.add_error("place", _("This may hold something that you are not allowed to see."))
        elif not place.code and action != "remove":
            self.add_error("place", _("Name a subfield too. A whole field can only be removed."))

    def _check_target(self, target: Target, action: str, value: str) -> None:
        choices = self._choices_of(target)
        is_number = holds_a_number(target.block, target.attribute)
        if action == "set" and target.tag:
            self.add_error("action", _("A record can have several of these: add or replace one."))
        elif action == "replace_part" and (choices or is_number):
            self.add_error("action", _("This is no text. Replace the whole value."))
        elif value and is_number and not whole_number(value):
            self.add_error("value", _("Enter a whole number above 0."))
        elif value and choices and value not in choices:
            self.add_error("value", _("Choose one of the values in the list."))

    def _choices_of(self, target: Target) -> dict[str, str]:
        """Return the only values that the target can take, or nothing if it takes any."""
        block, attribute = target.block, target.attribute
        # The list of tape formats is open, and the block reads other spellings of them.
        if attribute not in block.choices or block.choices[attribute] == "tape_format":
            return {}
        return block.options(attribute, self._vocabularies)


def _summary(
    name: str, asked: Mapping[str, str], labels: Mapping[str, str], *, is_secret: bool
) -> str:
    """Return the edit in one line, such as ``Series: title 江城 → 江城记忆``.

    All staff read it in the programs' histories, so it leaves out a secret's values.
    """
    old, value = (labels.get(asked[key], asked[key]) for key in ("old", "value"))
    if is_secret:
        old, value = ("***" if text else "" for text in (old, value))
    value = value or "∅"
    signs = {
        "set": f"= {value}",
        "add": f"+ {value}",
        "replace": f"{old} → {value}",
        "replace_part": f"…{old}… → …{value}…",
        "remove": f"− {old or '*'}",
    }
    return f"{name} {signs[asked['action']]}"
