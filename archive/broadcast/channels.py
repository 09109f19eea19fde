"""Finding, creating and merging channels by the names that records use."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from archive.broadcast.models import LONGEST_CHANNEL_NAME, Airing, Channel, RemovedAiring
from archive.broadcast.store.traces import mark_as_changed
from archive.notation.folding import name_key
from archive.notation.messages import ArchiveError, Message
from archive.programs.search.facets import FacetKind
from archive.programs.search.index import replace_facet

_IN_A_RECORD = Q(status=Airing.Status.AIRED, program__isnull=False)


def require_channel(name: str) -> Channel:
    """Return the channel with this name, code or alias, or raise ``ArchiveError``."""
    channel = _find_channel(name)
    if channel is None:
        raise ArchiveError(Message("There is no channel “%(name)s”.", name=name))
    return channel


def _find_channel(name: str) -> Channel | None:
    for channel in Channel.objects.all():
        if name_key(name) in channel.keys:
            return channel
    return None


def channel_ids(names: Iterable[str], *, create: bool = True) -> dict[str, int | None]:
    """Return the id of the channel that each name means, creating those that do not exist.

    The id is ``None`` for a name that is empty, or too long to be a new channel's. Without
    ``create``, it is ``None`` for every unknown name.
    """
    ids_by_key = {}
    for channel in Channel.objects.all():
        for key in channel.keys:
            ids_by_key[key] = channel.pk

    ids_by_name = {}
    for name in dict.fromkeys(names):
        key = name_key(name)
        if create and key and key not in ids_by_key and len(name) <= LONGEST_CHANNEL_NAME:
            channel, _is_new = Channel.objects.get_or_create(name=name)
            ids_by_key[key] = channel.pk
        ids_by_name[name] = ids_by_key.get(key)
    return ids_by_name


@transaction.atomic
def save_channel(channel: Channel) -> None:
    """Save the channel, and point each airing to the channel that its text now means.

    Another channel that is named among the aliases is merged into this one. The airings of an
    alias that was dropped get a channel of their own.
    """
    absorbed = [other for other in Channel.objects.exclude(pk=channel.pk) if channel.absorbs(other)]
    is_renamed = Channel.objects.filter(pk=channel.pk).exclude(name=channel.name).exists()
    _keep_former_names(channel, absorbed)
    channel.save()
    if is_renamed:
        mark_as_changed(Airing.objects.filter(channel=channel))

    program_ids: set[int] = set()
    for other in absorbed:
        program_ids |= _move_airings(Airing.objects.filter(channel=other), channel.pk)
        channel.licence_set.add(*other.licence_set.all())
        RemovedAiring.objects.filter(channel=other).update(channel=channel)
        other.delete()

    airings = Airing.objects.filter(channel=channel)
    names = airings.values_list("channel_name", flat=True).distinct()
    for name, channel_id in channel_ids(names).items():
        if channel_id != channel.pk:
            program_ids |= _move_airings(airings.filter(channel_name=name), channel_id)

    for program_id in sorted(program_ids):
        _refresh_facet(program_id)


def _keep_former_names(channel: Channel, absorbed: Iterable[Channel]) -> None:
    """Records keep a channel's name as it was written, so a former name stays as an alias."""
    former_names = list(Channel.objects.filter(pk=channel.pk).values_list("name", flat=True))
    for other in absorbed:
        former_names += [other.code, *other.aliases.splitlines()]
    for name in former_names:
        key = name_key(name)
        if key and key not in channel.keys:
            channel.aliases = f"{channel.aliases}\n{name}".strip()


def _move_airings(airings: QuerySet[Airing], channel_id: int | None) -> set[int]:
    """Put the airings on another channel. Return the ids of programs whose facet must follow."""
    program_ids = set(airings.filter(_IN_A_RECORD).values_list("program", flat=True))
    airings.update(channel_id=channel_id, changed_at=timezone.now())
    return program_ids


def _refresh_facet(program_id: int) -> None:
    aired = Airing.objects.filter(_IN_A_RECORD, program=program_id, channel__isnull=False)
    values = [str(channel_id) for channel_id in aired.values_list("channel", flat=True)]
    replace_facet(program_id, "channel", values)


def _facet_value(name: str) -> str:
    channel = _find_channel(name)
    return str(channel.pk) if channel else ""


def _facet_names() -> dict[str, str]:
    return {str(channel.pk): channel.name for channel in Channel.objects.all()}


# The facet stores a channel's id, so that renaming the channel touches no program.
CHANNEL_FACET = FacetKind(_("channel"), rank=30, resolve=_facet_value, names=_facet_names)
