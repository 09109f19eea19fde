"""The three parts of the settings page: the station, its channels and its backups."""

from dataclasses import asdict

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.channels import save_channel
from archive.broadcast.models import LONGEST_CHANNEL_NAME, Channel
from archive.exchange.models import Partner
from archive.marc.received import clean_text
from archive.programs.admin.program_page import RULE_NAMES
from archive.programs.models.program import LONGEST_NUMBER
from archive.programs.station_settings import (
    agency,
    default_rules,
    is_set_by_environment,
    requires_requests,
    station_name,
    store_settings,
)
from archive.station.backups.background import BackupPlan, backup_plan, save_backup_plan
from archive.station.changed_settings import change_agency

_VARIABLES = {"agency": "ARCHIVE_AGENCY", "rules": "ARCHIVE_RULES"}


class _LineField(forms.CharField):
    """One line of text. What a record or an XML reply could not hold is refused."""

    def validate(self, value: str) -> None:
        super().validate(value)
        if clean_text(value) != value or any(character < " " for character in value):
            raise ValidationError(gettext("This holds a control character. Type it afresh."))


class StationForm(forms.Form):
    """The station's name, code and rules. What the environment sets is shown, but disabled."""

    name = _LineField(
        label=_("station name"),
        max_length=60,
        required=False,
        help_text=_("Shown at the top of every page, and to partners."),
    )
    agency = _LineField(
        label=_("agency code"),
        max_length=LONGEST_NUMBER,
        help_text=_("Goes into 801 $b of new records. Records under an earlier code stay ours."),
    )
    rules = forms.ChoiceField(
        label=_("Rules"),
        choices=list(RULE_NAMES.items()),
        help_text=_("Records are checked against these, unless somebody chooses others."),
    )
    requires_requests = forms.BooleanField(
        label=_("Footage only on request"),
        required=False,
        help_text=_("Only those who approve requests may then download originals and clips."),
    )

    def __init__(self, data: QueryDict | None) -> None:
        current = {"name": station_name(), "agency": agency(), "rules": default_rules()}
        super().__init__(data, initial={**current, "requires_requests": requires_requests()})
        for name, variable in _VARIABLES.items():
            if is_set_by_environment(variable):
                note = gettext("The environment variable %(name)s sets this. Change it there.")
                self.fields[name].disabled = True
                self.fields[name].help_text = note % {"name": variable}

    def clean_agency(self) -> str:
        """Refuse a partner's code, since their records would then count as ours."""
        code: str = self.cleaned_data["agency"]
        partner = Partner.objects.filter(agency__iexact=code).first()
        if partner and code != agency():
            refusal = gettext("That is the code of the partner %(name)s.")
            raise ValidationError(refusal, params={"name": partner.name})
        return code

    def save(self) -> None:
        """Store the values. Those of the environment are stored too, and so outlast it."""
        store_settings(name=self.cleaned_data["name"], rules=self.cleaned_data["rules"])
        store_settings(requires_requests=self.cleaned_data["requires_requests"])
        if self.fields["agency"].disabled:
            store_settings(agency=agency())
        else:
            change_agency(self.cleaned_data["agency"])


class ChannelsForm(forms.Form):
    """A box with each channel's name, and one for new channels."""

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data, prefix="channel")
        for channel in Channel.objects.all():
            box = str(channel.pk)
            if data is not None and self.add_prefix(box) not in data:
                # The channel was added after the page was opened.
                continue
            # The form posts back what it showed, so that it undoes no colleague's renaming.
            self.fields[box] = _LineField(
                label=_("channel"),
                initial=channel.name,
                max_length=LONGEST_CHANNEL_NAME,
                show_hidden_initial=True,
            )
        self.fields["new"] = forms.CharField(
            label=_("New channels"),
            help_text=_("One on each line."),
            required=False,
            widget=forms.Textarea(attrs={"rows": 3}),
        )

    def save(self) -> None:
        """Rename and add the channels. A name that is refused becomes an error of its box.

        Each name is checked against those saved before it, so the caller must roll the
        transaction back if there are errors afterwards.
        """
        for channel in Channel.objects.all():
            box = str(channel.pk)
            if box in self.changed_data:
                self._save_as(channel, self.cleaned_data[box], box)
        for line in self.cleaned_data["new"].splitlines():
            if line.strip():
                self._save_as(Channel(), line, "new")

    def _save_as(self, channel: Channel, name: str, box: str) -> None:
        try:
            channel.name = _LineField(max_length=LONGEST_CHANNEL_NAME).clean(name)
            channel.clean()
            channel.validate_unique()
        except ValidationError as error:
            self.add_error(box, ValidationError(error.messages))
        else:
            save_channel(channel)


class BackupPlanForm(forms.Form):
    """When the server backs up, how many backups it keeps, and what they hold."""

    is_nightly = forms.BooleanField(label=_("Back up every night"), required=False)
    hour = forms.TypedChoiceField(
        label=_("time of the nightly backup"),
        choices=[(hour, f"{hour:02}:00") for hour in range(24)],
        coerce=int,
        help_text=_("A server that is off then catches up after it starts."),
    )
    keep = forms.IntegerField(
        label=_("nightly backups to keep"),
        min_value=1,
        max_value=1000,
        help_text=_("Backups that you make yourself stay until you delete them."),
    )
    with_files = forms.BooleanField(
        label=_("Include uploaded media and attachments"),
        required=False,
        help_text=_("Each backup then holds a whole copy of them."),
    )

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data, initial=asdict(backup_plan()))

    def save(self) -> None:
        """Store the plan."""
        save_backup_plan(BackupPlan(**self.cleaned_data))
