"""The settings page, and the home page's offer of it."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from archive.programs.locks import lock_catalog
from archive.programs.station_settings import store_settings, stored_settings
from archive.station.admin.settings_forms import BackupPlanForm, ChannelsForm, StationForm
from archive.station.administering import ADMINISTER
from archive.station.backups.room import size_of_uploads
from archive.web.pages import posted_data, render_page
from archive.web.permissions import require

_Part = StationForm | ChannelsForm | BackupPlanForm


def is_set_up_offered() -> bool:
    """Return whether the home page offers the settings. It does until they are saved or put off."""
    return not stored_settings().get("is_offer_answered", False)


def settings_view(request: HttpRequest) -> HttpResponse:
    """Show and save the settings. A POST with ``dismiss`` only ends the home page's offer."""
    require(request, ADMINISTER)
    if "dismiss" in request.POST:
        store_settings(is_offer_answered=True)
        return redirect("admin:index")

    data = posted_data(request)
    station, channels, backups = StationForm(data), ChannelsForm(data), BackupPlanForm(data)
    if _save_all_or_nothing([station, channels, backups]):
        messages.success(request, gettext("Saved."))
        return redirect("admin:station_settings")
    return render_page(
        request,
        "station/settings.html",
        gettext("Settings"),
        station=station,
        channels=channels,
        backups=backups,
        is_refused=data is not None,
        size_of_uploads=size_of_uploads(),
    )


def _save_all_or_nothing(parts: list[_Part]) -> bool:
    if not all(part.is_valid() for part in parts):
        return False
    with transaction.atomic():
        lock_catalog()
        for part in parts:
            part.save()
        store_settings(is_offer_answered=True)
        is_refused = any(part.errors for part in parts)
        transaction.set_rollback(is_refused)
    return not is_refused
