"""Finding, creating and merging channels by the names that records use."""

from collections.abc import Iterable

from django.db import transaction

from archive.broadcast.models import LONGEST_CHANNEL_NAME, Airing, Channel
from archive.notation.folding import name_key


def find_channel(name: str) -> Channel | None:
    key = name_key(name)
    return next((channel for channel in Channel.objects.all() if key in channel.keys), None)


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
    for other in absorbed:
        former += [other.code, *other.aliases.splitlines()]
    for name in former:
        if name_key(name) and name_key(name) not in channel.keys:
            channel.aliases = f"{channel.aliases}\n{name}".strip()
    channel.save()

    for other in absorbed:
        Airing.objects.filter(channel=other).update(channel=channel)
        other.delete()
    airings = Airing.objects.filter(channel=channel)
    names = airings.values_list("channel_name", flat=True).distinct()
    for name, channel_id in channel_ids(names).items():
        if channel_id != channel.pk:
            airings.filter(channel_name=name).update(channel_id=channel_id)
