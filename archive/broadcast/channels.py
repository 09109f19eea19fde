"""Finding, creating and merging channels by the names that records use."""

from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from archive.broadcast.models import LONGEST_CHANNEL_NAME, Airing, Channel
from archive.notation.folding import name_key
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Facet
from archive.programs.search.facets import FACETS, FacetKind, add_facets


def require_channel(name: str) -> Channel:
    """By code, name or alias."""
    for channel in Channel.objects.all():
        if name_key(name) in channel.keys:
            return channel
    raise ArchiveError(Message("There is no channel “%(name)s”.", name=name))


def channel_names() -> dict[str, str]:
    """Each channel's name, by every key that it goes by."""
    return {key: channel.name for channel in Channel.objects.all() for key in channel.keys}


def channel_ids(names: Iterable[str]) -> dict[str, int | None]:
    """The channel that each name means. One that no channel goes by becomes a new channel."""
    known = {key: channel.pk for channel in Channel.objects.all() for key in channel.keys}
    ids = {}
    for name in dict.fromkeys(names):
        key = name_key(name)
        if key and key not in known and len(name) <= LONGEST_CHANNEL_NAME:
            known[key] = Channel.objects.get_or_create(name=name)[0].pk
        ids[name] = known.get(key)
    return ids


@transaction.atomic
def save_channel(channel: Channel) -> None:
    """Save it, and point each airing to the channel that its text now means.

    Records keep the channel's name as it was written, so a former name stays as an alias.
    """
    absorbed = [other for other in Channel.objects.exclude(pk=channel.pk) if channel.absorbs(other)]
    former = list(Channel.objects.filter(pk=channel.pk).values_list("name", flat=True))
    stale = [*former, *(other.name for other in absorbed)]
    for other in absorbed:
        former += [other.code, *other.aliases.splitlines()]
    for name in former:
        if name_key(name) and name_key(name) not in channel.keys:
            channel.aliases = f"{channel.aliases}\n{name}".strip()
    channel.save()

    for other in absorbed:
        Airing.objects.filter(channel=other).update(channel=channel)
        channel.licence_set.add(*other.licence_set.all())
        other.delete()
    airings = Airing.objects.filter(channel=channel)
    names = airings.values_list("channel_name", flat=True).distinct()
    for name, channel_id in channel_ids(names).items():
        if channel_id != channel.pk:
            airings.filter(channel_name=name).update(channel_id=channel_id)

    counted = Facet.objects.filter(kind="channel", value__in=stale)
    aired = Airing.objects.filter(status=Airing.Status.AIRED, program__in=counted.values("program"))
    facets = defaultdict(list)
    for program_id, name in aired.values_list("program", "channel__name").distinct():
        facets[program_id].append(("channel", name or ""))
    Facet.objects.filter(kind="channel", program__in=counted.values("program")).delete()
    add_facets(facets)


def _facet_value(name: str) -> str:
    return channel_names().get(name_key(name), name)


FACETS["channel"] = FacetKind(_("channel"), 30, resolve=_facet_value)
