"""The pages on which channels are added, renamed and merged."""

import hashlib
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext

from archive.broadcast.channels import save_channel
from archive.broadcast.models import Channel
from archive.programs.locks import lock_catalog

_EDITED = ["name", "code", "day_start", "tolerance_minutes", "aliases"]


class ChannelForm(forms.ModelForm):
    """Posts back what it showed, so that it cannot overwrite a colleague's change unnoticed."""

    seen = forms.CharField(label="", required=False, widget=forms.HiddenInput)

    class Meta:
        model = Channel
        fields = _EDITED

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["seen"] = _fingerprint(self.instance)
        # A person who may only look gets no fields.
        if "tolerance_minutes" in self.fields:
            self.fields["tolerance_minutes"].required = False

    def clean_tolerance_minutes(self) -> int:
        """An empty box leaves the tolerance as it is."""
        minutes: int | None = self.cleaned_data["tolerance_minutes"]
        return self.instance.tolerance_minutes if minutes is None else minutes

    def clean(self) -> dict[str, Any] | None:
        seen = self.cleaned_data.get("seen")
        # The admin has opened a transaction, so the lock lasts until the channel is saved.
        lock_catalog()
        stored = Channel.objects.filter(pk=self.instance.pk).first()
        if stored and seen and seen != _fingerprint(stored):
            # The person's input stays in the form, and saving again replaces the colleague's.
            data = QueryDict(mutable=True)
            data.update(self.data)
            data["seen"] = _fingerprint(stored)
            self.data = data
            raise forms.ValidationError(
                gettext(
                    "Somebody has changed it meanwhile, to: %(values)s. Save again to replace that."
                ),
                params={"values": " · ".join(filter(None, _values_of(stored)))},
            )
        return super().clean()


def _values_of(channel: Channel) -> list[str]:
    return [str(getattr(channel, name)) for name in _EDITED]


def _fingerprint(channel: Channel) -> str:
    return hashlib.sha256(repr(_values_of(channel)).encode()).hexdigest()[:16]


@admin.register(Channel)
class ChannelAdmin(admin.ModelAdmin):
    """Saves through ``save_channel``, so that airings follow a new name or a merge."""

    form = ChannelForm
    list_display = ["name", "code", "day_start", "aliases"]
    search_fields = ["name", "code", "aliases"]

    def save_model(self, request: HttpRequest, obj: Channel, form: Any, change: bool) -> None:
        save_channel(obj)

    def has_delete_permission(self, request: HttpRequest, obj: Channel | None = None) -> bool:
        # A licence left without channels would cover them all.
        is_licensed = obj is not None and obj.licence_set.exists()
        return not is_licensed and super().has_delete_permission(request, obj)
