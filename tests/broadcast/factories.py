"""Short ways to make films, licences and airings, and to read them back."""

from datetime import date

from archive.broadcast.airings import save_airing
from archive.broadcast.channels import channel_ids, require_channel
from archive.broadcast.clearance import reasons_against
from archive.broadcast.licences.editing import save_licence
from archive.broadcast.models import Airing, Licence
from archive.broadcast.planning.proposals import carry_out
from archive.broadcast.planning.serials import SerialPlan, propose_serial
from archive.programs.station_time import read_moment
from tests.factories import catalogue, import_bytes, record_of, write


def film(fields="205 ##$a购买", length="90分", title="影片"):
    """Catalogue an approved film, which is bought unless ``fields`` is given, and two channels."""
    channel_ids(["一套", "二套"])
    return catalogue(f"200 1#$a{title}\n960 ##$d{length}\n962 ##$b2000$c通过\n{fields}")


def license(program, starts="2040-01-01", ends="2040-12-31", runs=None, channels=()):
    """Give the program a licence. ``channels`` are names."""
    licence = Licence(
        program=program,
        starts_on=date.fromisoformat(starts),
        ends_on=date.fromisoformat(ends),
        runs=runs,
    )
    save_licence(licence, [require_channel(name) for name in channels])


def plan(program, time, channel="一套", **options):
    """Add an airing, which is planned if its time is still to come, and else aired."""
    return save_airing(program, None, {"time": time, "channel_name": channel}, **options)


def codes(program, time, channel="一套"):
    """Return the codes of what stands against airing the program then."""
    reasons = reasons_against(program, require_channel(channel), read_moment(time).instant)
    return [reason.code for reason in reasons]


def stored():
    """Return every airing as its channel, its "MM-DD HH:MM", its minutes and its title."""
    airings = []
    for airing in Airing.objects.order_by("channel__name", "period_start", "pk"):
        minutes = None if airing.length_seconds is None else airing.length_seconds / 60
        airings.append((airing.channel.name, airing.when[5:16], minutes, airing.title))
    return airings


def serial(total=6, title="渡口", held=None, fields="205 ##$a自制", length="45分"):
    """Catalogue approved episodes, all of them unless ``held`` names some, and return their set."""
    channel_ids(["一套", "二套"])
    records = [
        record_of(
            f"200 1#$a{title}\n225 2#$a{title}$v{episode}\n960 ##$d{length}$h{total}$i{episode}\n"
            f"962 ##$b2000$c通过\n{fields}"
        )
        for episode in held or range(1, total + 1)
    ]
    return import_bytes(write(records, "text")).items.first().program.set


def episode(program_set, number):
    """Return this episode of the set, as it is now."""
    return program_set.programs.get(episode=number)


def license_set(program_set, runs=None, hours=None, starts="2000-01-01", ends=None):
    """Give the whole set a licence, with a free rerun within so many ``hours``, and return it."""
    licence = Licence(
        set=program_set,
        starts_on=date.fromisoformat(starts),
        ends_on=ends and date.fromisoformat(ends),
        runs=runs,
        free_rerun_hours=hours,
    )
    save_licence(licence, [])
    return licence


def titled(title, time, length="30分", channel="一套", is_fixed=False, **values):
    """Add an airing that has no program."""
    stated = {"listed_title": title, "time": time, "length": length, "channel_name": channel}
    return save_airing(None, None, stated | values, is_fixed=is_fixed)


def plan_serial(program_set, start, channel="一套", override="", **terms):
    """Plan the set from this first slot, and return the change. ``terms`` go to ``SerialPlan``."""
    planned = SerialPlan(program_set, require_channel(channel), read_moment(start).instant, **terms)
    return carry_out(lambda: propose_serial(planned), author=None, override=override)[0]


def lineup(**filters):
    """Return the airings in order, each as "MM-DD HH:MM title"."""
    airings = Airing.objects.filter(**filters).order_by("period_start", "pk")
    return [f"{airing.when[5:16]} {airing.title}" for airing in airings]
