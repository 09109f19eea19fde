"""Every route with the roles that may use it, and a catalog that has one of everything."""

import re
from datetime import date

from django.contrib.auth.models import Group

from archive.broadcast.airings import save_airing
from archive.broadcast.channels import require_channel
from archive.broadcast.licences.editing import save_licence
from archive.broadcast.models import Airing, Channel, Licence
from archive.broadcast.planning.copying import Copying, propose_copy
from archive.broadcast.planning.proposals import carry_out
from archive.exchange.exports.background import queue_export
from archive.exchange.imports.background import queue_preview
from archive.exchange.models import ImportBatch, Partner
from archive.exchange.partners.accounts import save_partner
from archive.jobs.models import Job
from archive.marc.records import SUBFIELD_START, pack, unpack
from archive.media.captions.tracks import attach_captions
from archive.media.files.attaching import attach_media
from archive.media.files.documents import attach_document
from archive.media.models import Arrival, Copy, WatchedFolder
from archive.media.requests.deciding import approve_rest, send_request
from archive.media.shots.clips import request_clip
from archive.media.shots.lists import collect
from archive.media.shots.marking import log_shots
from archive.media.tapes.copies import save_copy
from archive.media.tapes.loans import lend
from archive.notation.lengths import parse_span
from archive.programs.bulk_edits.running import queue_bulk_edit
from archive.programs.merging.joining import merge_programs
from archive.programs.models import Column, Heading, Program, Term
from archive.station.backups.folder import usable_folder
from archive.station.roles import ROLES, add_user
from tests.factories import GALA, catalogue, change, finish_jobs, import_bytes, record_of, write
from tests.media.sounds import master, tones

# Lists of roles. "nobody" is a visitor who has not logged in.
STAFF = "admin archivist scheduler reviewer viewer"
KEEPERS = "admin archivist"
PLANNERS = "admin archivist scheduler"
REVIEWERS = "admin archivist reviewer"
LOGGED_IN = f"{STAFF} partner"
ANYBODY = f"{LOGGED_IN} nobody"
# The head is an archivist with one more page, which ``test_roles`` checks without a whole walk.
WALKERS = [*(role for role in ROLES if role != "head"), "nobody"]

PROGRAMS = "/admin/programs/program/"
# Who may open each address, and who may post to it. "-" where that method has no meaning.
ROUTES = {
    "/admin/": (STAFF, "-"),
    "/admin/password_change/": (STAFF, STAFF),
    "/admin/password_change/done/": (STAFF, "-"),
    "/admin/jsi18n/": (STAFF, "-"),
    "/admin/settings/": ("admin", "admin"),
    "/admin/backups/": ("admin", "admin"),
    "/admin/backups/{backup}": ("admin", "-"),
    "/admin/guide/": (STAFF, "-"),
    "/admin/guide/docs/guides/reviewer.zh.md": (STAFF, "-"),
    "/admin/programs/": (STAFF, "-"),
    PROGRAMS + "?q=<": (STAFF, "-"),
    PROGRAMS + "problems/?rules=calis": (STAFF, "-"),
    PROGRAMS + "pinyin/?text=长": (STAFF, "-"),
    PROGRAMS + "headings/?text=z": (STAFF, "-"),
    PROGRAMS + "add/?copy={program}": (KEEPERS, KEEPERS),
    PROGRAMS + "?q=迎&view=gallery&words=<&from=1999": (STAFF, "-"),
    PROGRAMS + "?q=迎春碗会": (STAFF, "-"),
    PROGRAMS + "segments/": (STAFF, "-"),
    PROGRAMS + "segments/rundown/": ("-", STAFF),
    PROGRAMS + "segments/times/": ("-", STAFF),
    PROGRAMS + "{program}/edit/check/": ("-", STAFF),
    PROGRAMS + "saved/": ("-", STAFF),
    PROGRAMS + "queue/": (KEEPERS, KEEPERS),
    PROGRAMS + "workload/": ("admin", "-"),
    PROGRAMS + "add/?template=disc": (KEEPERS, KEEPERS),
    PROGRAMS + "{program}/edit/": (STAFF, "-"),
    PROGRAMS + "{program}/segments/": (STAFF, KEEPERS),
    PROGRAMS + "{program}/stage/": ("-", KEEPERS),
    "/admin/programs/stationtemplate/": (KEEPERS, "-"),
    "/admin/programs/stationtemplate/disc/": (KEEPERS, KEEPERS),
    "/api/v1/segments/": (STAFF, "-"),
    PROGRAMS + "add/check/": ("-", KEEPERS),
    PROGRAMS + "{program}/": (STAFF, "-"),
    PROGRAMS + "{program}/change/": (STAFF, "-"),
    PROGRAMS + "{program}/change/check/": ("-", STAFF),
    PROGRAMS + "{program}/rows/shots/": (STAFF, KEEPERS),
    PROGRAMS + "{program}/rows/copyright/": (STAFF, KEEPERS),
    PROGRAMS + "{program}/rows/reviews/": (STAFF, REVIEWERS),
    PROGRAMS + "{program}/rows/airings/": (STAFF, PLANNERS),
    PROGRAMS + "{program}/marc/": (STAFF, KEEPERS),
    PROGRAMS + "{program}/history/": (STAFF, KEEPERS),
    PROGRAMS + "{program}/delete/": (KEEPERS, KEEPERS),
    "/admin/programs/heading/": (STAFF, "-"),
    "/admin/programs/heading/merge/": ("-", KEEPERS),
    "/admin/programs/heading/{heading}/change/": (STAFF, KEEPERS),
    "/admin/programs/column/": (STAFF, KEEPERS),
    "/admin/programs/column/{column}/change/": (STAFF, KEEPERS),
    "/admin/programs/bulkedit/": (KEEPERS, "-"),
    "/admin/programs/bulkedit/new/": ("-", KEEPERS),
    "/admin/programs/bulkedit/{edit}/change/": (KEEPERS, KEEPERS),
    "/admin/programs/merge/": (KEEPERS, "-"),
    "/admin/programs/merge/?by=merged": (KEEPERS, "-"),
    "/admin/programs/merge/distinct/": ("-", KEEPERS),
    "/admin/programs/merge/selection/": ("-", KEEPERS),
    "/admin/programs/merge/new/?survivor={survivor}&duplicate={program}": (KEEPERS, KEEPERS),
    "/admin/programs/merge/{merge}/change/": (KEEPERS, KEEPERS),
    "/admin/programs/term/": (STAFF, "-"),
    "/admin/programs/term/add/": (KEEPERS, KEEPERS),
    "/admin/programs/term/{term}/change/": (STAFF, KEEPERS),
    "/admin/programs/term/{term}/history/": (STAFF, "-"),
    "/admin/programs/term/{term}/delete/": (KEEPERS, "-"),
    "/admin/broadcast/airing/": (STAFF, "-"),
    "/admin/broadcast/airing/grid/?date=1999-02-15": (STAFF, PLANNERS),
    "/admin/broadcast/airing/grid/?date=1999-02-15&view=list": (STAFF, PLANNERS),
    "/admin/broadcast/airing/fill/?channel={channel}&at=2001-01-01 20:00&q=<": (STAFF, "-"),
    "/admin/broadcast/airing/add/": (PLANNERS, PLANNERS),
    "/admin/broadcast/airing/{airing}/change/?q=<": (STAFF, PLANNERS),
    "/admin/broadcast/airing/licences/{program}/": (STAFF, PLANNERS),
    "/admin/broadcast/airing/reports/?report=runs": (STAFF, "-"),
    "/admin/broadcast/airing/reports/?from=1999-01-01": (STAFF, "-"),
    "/admin/broadcast/airing/export/?format=csv&from=1999-02-15": (STAFF, "-"),
    "/admin/exchange/importbatch/schedule/": (PLANNERS, PLANNERS),
    "/admin/exchange/importbatch/{schedule}/change/": (PLANNERS, "-"),
    "/api/v1/programs/{program}/clearance/": (STAFF, "-"),
    "/api/v1/schedule/": (STAFF, PLANNERS),
    "/api/v1/schedule/copy/": ("-", PLANNERS),
    "/api/v1/schedule/changes/{plan_change}/undo/": ("-", PLANNERS),
    "/api/v1/schedule/xmltv/?from=1999-02-15": (STAFF, "-"),
    "/api/v1/schedule/ics/": (STAFF, "-"),
    "/api/v1/sets/": (STAFF, "-"),
    "/api/v1/sets/{set}/": (STAFF, "-"),
    "/api/v1/sets/{set}/plan/": ("-", PLANNERS),
    "/admin/programs/programset/": (STAFF, "-"),
    "/admin/programs/programset/add/": (KEEPERS, KEEPERS),
    "/admin/programs/programset/{set}/": (STAFF, "-"),
    "/admin/programs/programset/{set}/review/": (REVIEWERS, REVIEWERS),
    "/admin/programs/programset/{set}/rename/": (KEEPERS, KEEPERS),
    "/admin/programs/programset/{set}/missing/": ("-", KEEPERS),
    "/admin/programs/programset/{set}/folder/": (KEEPERS, KEEPERS),
    "/admin/programs/programset/{set}/licence/": (PLANNERS, PLANNERS),
    "/admin/programs/programset/{set}/plan/": (PLANNERS, PLANNERS),
    "/admin/programs/programset/{set}/pre-empt/": (PLANNERS, PLANNERS),
    "/admin/broadcast/airing/copy/?preview&channel={channel}&first=1999-02-15&last=1999-02-15"
    "&onto=2040-01-01": (PLANNERS, PLANNERS),
    "/admin/broadcast/airing/insert/": (PLANNERS, PLANNERS),
    "/admin/broadcast/airing/{airing}/drop/?preview": (PLANNERS, PLANNERS),
    "/admin/broadcast/airing/{airing}/link/?preview&program={program}": (PLANNERS, PLANNERS),
    "/admin/broadcast/airing/unlinked/?from=1999-01-01": (STAFF, PLANNERS),
    "/admin/broadcast/airing/trouble/": (STAFF, "-"),
    "/admin/broadcast/airing/feeds/": (STAFF, "-"),
    "/admin/broadcast/planchange/": (PLANNERS, "-"),
    "/admin/broadcast/planchange/{plan_change}/change/": (PLANNERS, PLANNERS),
    "/api/v1/candidates/": (STAFF, "-"),
    "/api/v1/channels/": (STAFF, "-"),
    "/api/v1/licences/": (STAFF, PLANNERS),
    "/api/v1/licences/{licence}/": (STAFF, "-"),
    "/admin/broadcast/channel/": (STAFF, "-"),
    "/admin/broadcast/channel/add/": (PLANNERS, PLANNERS),
    "/admin/broadcast/channel/{channel}/change/": (STAFF, PLANNERS),
    "/admin/broadcast/channel/{channel}/history/": (STAFF, "-"),
    "/admin/broadcast/channel/{channel}/delete/": ("admin", "-"),
    "/admin/media/mediafile/": (STAFF, "-"),
    "/admin/media/mediafile/program/{program}/": (STAFF, KEEPERS),
    "/admin/media/mediafile/program/{program}/player/": (STAFF, "-"),
    "/admin/media/mediafile/{media}/shots/": (STAFF, KEEPERS),
    "/admin/media/mediafile/{media}/same-shot/?frame=1": (STAFF, KEEPERS),
    "/api/v1/media/{media}/same-shot/?frame=1": (STAFF, "-"),
    "/admin/media/mediafile/{media}/proxy.mp4": (STAFF, "-"),
    "/admin/media/mediafile/{media}/tracks/1.m4a": (STAFF, "-"),
    "/admin/media/mediafile/{media}/poster/": (STAFF, "-"),
    "/admin/media/mediafile/{media}/frames/3.jpg": (STAFF, "-"),
    "/admin/media/mediafile/{media}/original/": (STAFF, "-"),
    "/admin/media/mediafile/captions/{track}/": (STAFF, "-"),
    "/admin/media/mediafile/captions/{track}/lines/": (STAFF, KEEPERS),
    "/admin/media/mediafile/{media}/recognise/": (KEEPERS, KEEPERS),
    "/admin/media/mediafile/recognition/": (KEEPERS, KEEPERS),
    "/admin/media/mediafile/clips/{clip}/": (STAFF, "-"),
    "/admin/media/mediafile/documents/{document}/": (STAFF, "-"),
    "/admin/media/arrival/": (KEEPERS, KEEPERS),
    "/admin/media/watchedfolder/": (KEEPERS, "admin"),
    "/admin/media/watchedfolder/look/": ("-", KEEPERS),
    "/api/v1/programs/{program}/media/": (STAFF, KEEPERS),
    "/api/v1/media/{media}/": (STAFF, "-"),
    "/api/v1/media/{media}/captions/": (STAFF, KEEPERS),
    "/api/v1/captions/{track}/": (STAFF, "-"),
    "/api/v1/shot-lists/": (STAFF, STAFF),
    "/api/v1/shot-lists/{shots}/": (STAFF, "-"),
    "/api/v1/shot-lists/{shots}/items/": (STAFF, ""),
    "/api/v1/shot-lists/{shots}/items/{pick}/": (STAFF, "-"),
    "/admin/media/mediafile/scan/": (KEEPERS, KEEPERS),
    "/admin/media/mediafile/fixity/": (STAFF, KEEPERS),
    "/admin/media/shotlist/": (STAFF, STAFF),
    "/admin/media/shotlist/{shots}/": (STAFF, "-"),
    "/admin/media/shotlist/collect/{program}/": ("-", STAFF),
    "/admin/media/shotlist/stretch/{media}/": ("-", STAFF),
    "/admin/media/footagerequest/": (STAFF, "-"),
    "/admin/media/footagerequest/new/{shots}/": (STAFF, STAFF),
    "/admin/media/footagerequest/{footage}/": (KEEPERS, KEEPERS),
    "/admin/media/footagerequest/{footage}/package/": (KEEPERS, "-"),
    "/admin/media/copy/?q=<": (STAFF, "-"),
    "/admin/media/copy/add/": (KEEPERS, KEEPERS),
    "/admin/media/copy/{copy}/change/": (STAFF, KEEPERS),
    "/admin/media/copy/program/{program}/": (STAFF, KEEPERS),
    "/admin/media/copy/labels/?copy={copy}": (STAFF, "-"),
    "/admin/media/copy/desk/": (KEEPERS, KEEPERS),
    "/admin/media/copy/loans/": (STAFF, "-"),
    "/admin/media/copy/only-on-tape/": (STAFF, "-"),
    "/admin/jobs/job/{job}/cancel/": ("-", KEEPERS),
    "/admin/jobs/job/": (KEEPERS, "-"),
    "/admin/jobs/job/{job}/retry/": ("-", KEEPERS),
    "/admin/exchange/importbatch/": (PLANNERS, "-"),
    "/admin/exchange/importbatch/add/": (KEEPERS, KEEPERS),
    "/admin/exchange/importbatch/{batch}/change/": (KEEPERS, KEEPERS),
    "/admin/exchange/importbatch/record/{program}/?format=xml": (STAFF, "-"),
    "/admin/exchange/importbatch/record/{program}/original/": (KEEPERS, "-"),
    "/admin/exchange/importbatch/export/": ("-", STAFF),
    "/admin/exchange/importbatch/sheet/": (KEEPERS, KEEPERS),
    "/admin/exchange/importbatch/blank/schedule/": (PLANNERS, "-"),
    "/admin/exchange/importbatch/{schedule}/rejected/": (PLANNERS, "-"),
    "/admin/exchange/conflict/": (KEEPERS, KEEPERS),
    "/admin/exchange/exportfile/": (STAFF, "-"),
    "/admin/exchange/exportfile/{export}/": ("", "-"),
    "/admin/exchange/partner/": (KEEPERS, "-"),
    "/admin/exchange/partner/add/": ("admin", "admin"),
    "/admin/exchange/partner/{partner}/change/": (KEEPERS, "admin"),
    "/admin/exchange/partner/{partner}/history/": (KEEPERS, "-"),
    "/admin/exchange/partner/{partner}/delete/": ("", ""),
    PROGRAMS + "{program}/internal/": ("-", KEEPERS),
    "/oai?verb=Identify": (LOGGED_IN, LOGGED_IN),
    "/sru": (LOGGED_IN, LOGGED_IN),
    "/admin/auth/user/": ("admin", "-"),
    "/admin/auth/user/add/": ("admin", "admin"),
    "/admin/auth/user/{user}/change/": ("admin", "admin"),
    "/admin/auth/user/{user}/password/": ("admin", "admin"),
    "/admin/auth/user/{user}/token/": ("admin", "admin"),
    "/admin/auth/user/{user}/history/": ("admin", "-"),
    "/admin/auth/user/{user}/delete/": ("", ""),
    "/admin/auth/group/": ("admin", "-"),
    "/admin/auth/group/add/": ("admin", "admin"),
    "/admin/auth/group/{group}/change/": ("admin", "admin"),
    "/admin/auth/group/{group}/history/": ("admin", "-"),
    "/admin/auth/group/{group}/delete/": ("admin", "-"),
    "/api/v1/programs/?q=<": (STAFF, KEEPERS),
    "/api/v1/programs/{program}/": (STAFF, "-"),
    "/api/v1/airings/": (STAFF, PLANNERS),
    "/api/v1/airings/{airing}/": (STAFF, "-"),
    "/api/v1/schema/": (LOGGED_IN, "-"),
    "/api/v1/docs/": (LOGGED_IN, "-"),
    "/healthz": (ANYBODY, "-"),
}
# Logging in and out, redirects, and Django's helpers that none of our pages use.
NOT_WALKED = re.compile(
    r"|i18n/.*|admin/(login/|logout/|autocomplete/|r/.*|\(\?P<url>.*|.*<path:object_id>/)"
)
MARKUP = "<i x='\">"


def add_marked_program(gala):
    """Import the gala with markup in its subfields, and return the program and that record."""
    leader, *fields = pack(record_of(gala)).split("\x1e")
    # $1 is left alone, since it begins with the tag of an embedded field.
    marked = [re.sub(f"({SUBFIELD_START}[^1])", rf"\1{MARKUP}", field) for field in fields]
    record = unpack("\x1e".join([leader, *marked]))
    import_bytes(write([record]), profile="nanjing")
    program = change(Program.objects.get(), "copyright", 0, {"holder": MARKUP})
    program = change(program, "reviews", 0, {"reviewer": MARKUP})
    return program, record


def add_background_work(program, record):
    """Run a bulk edit, and preview an import of records and one of a schedule."""
    asked = {"block": "details", "column": "column_2", "action": "set", "value": MARKUP}
    edit = queue_bulk_edit("value", asked, [program.pk], summary=MARKUP, author=None)
    batch = ImportBatch(name=MARKUP)
    with_another_price = write([record], "xml").replace(b"7654", b"76540")
    queue_preview(batch, [with_another_price])
    schedule = ImportBatch(name=MARKUP, kind="schedule")
    rows = f"日期\t频道\t播出时间\t节目名称\n1999-02-15\t{MARKUP}\t20:00\t{MARKUP}\n"
    queue_preview(schedule, [rows.encode()])
    finish_jobs()
    return {"edit": edit, "batch": batch, "schedule": schedule}


def add_airing_and_licence(program):
    values = {
        "time": "1999-02-15 20:00",
        "length": "5分",
        "listed_title": MARKUP,
        "channel_name": MARKUP,
    }
    save_airing(None, None, values)
    licence = Licence(program=program, starts_on=date(1999, 1, 1), reference=MARKUP)
    save_licence(licence, [])
    copying = Copying(
        require_channel(MARKUP), date(1999, 2, 15), date(1999, 2, 15), date(2041, 1, 1)
    )
    plan_change, _seen = carry_out(lambda: propose_copy(copying), author=None)
    return {
        "set": program.set,
        "plan_change": plan_change,
        "airing": Airing.objects.first(),
        "channel": Channel.objects.first(),
        "licence": licence,
    }


def add_media(program, user, folder):
    """Give the program a file with all that can hang on it, a lent tape, and an empty file."""
    two_tracks = master(folder / "a.mov", tones(400), tones(800))
    media, _ = attach_media(program, MARKUP, [two_tracks.read_bytes()])
    clip = request_clip(media, 0, 2)
    finish_jobs()
    media.refresh_from_db()
    log_shots(media, [(0, 2, MARKUP, MARKUP)])
    shots = collect(user, program, parse_span("00:00:00:00-00:00:00:02"))
    footage = send_request(user, shots, MARKUP, date.max, 0)
    approve_rest(footage, user)
    finish_jobs()
    track, _ = attach_captions(media, MARKUP, f"00:00.1 --> 00:00.2\n< {MARKUP[:4]}".encode())
    document = attach_document(program, None, MARKUP, [MARKUP.encode()])
    copy = save_copy(Copy(shelf_mark=MARKUP, version=MARKUP, note=MARKUP), [program])
    lend(copy.barcode, MARKUP, date.max)
    attach_media(program, MARKUP, [b""])
    return {
        "media": media,
        "clip": clip,
        "shots": shots,
        "pick": shots.picks.get(),
        "arrival": Arrival.objects.create(root=MARKUP, path=MARKUP, state=Arrival.State.WAITING),
        "watched": WatchedFolder.objects.create(root=MARKUP, path=MARKUP),
        "footage": footage,
        "track": track,
        "document": document,
        "copy": copy,
    }


def add_backup():
    """Put a file where the server keeps its backups, and return its name."""
    path = usable_folder() / "tvarchive-20200101-020000-nightly.zip"
    path.write_bytes(b"a backup")
    return path.name


def add_merge():
    """Merge two further programs, whose titles clash."""
    one, other = (catalogue(f"200 1#$a{MARKUP}{word}") for word in "甲乙")
    return {"merge": merge_programs(one, other, revision=1, duplicate_revision=1), "survivor": one}


def add_one_of_everything(tmp_path, gala=GALA):
    """Make one of everything, with markup in every text. Return the ids that ``ROUTES`` needs."""
    program, record = add_marked_program(gala)
    user = add_user("somebody", "viewer").user
    things = {"program": program, "user": user}
    things |= add_background_work(program, record)
    things |= add_airing_and_licence(program)
    things |= add_media(program, user, tmp_path)
    things |= add_merge()
    things |= {
        "heading": Heading.objects.first(),
        "column": Column.objects.first(),
        "job": Job.objects.first(),
        "group": Group.objects.first(),
        "term": Term.objects.create(vocabulary="category", value=MARKUP, label_en=MARKUP),
        "export": queue_export(user, MARKUP, [], {}),
        "partner": save_partner(Partner(name=MARKUP, agency=MARKUP)),
    }
    return {name: thing.pk for name, thing in things.items()} | {"backup": add_backup()}


def walk(client, ids):
    """Make every request of the table. Yield its name, the roles that may, and the response."""
    posted = {
        "number": 1,
        "ids": ids["program"],
        "format": "text",
        "encoding": "utf-8",
        "profile": "full",
    }
    for url, (may_open, may_post) in ROUTES.items():
        address = url.format(**ids)
        if may_open != "-":
            yield f"GET {url}", may_open.split(), client.get(address)
        if may_post != "-":
            yield f"POST {url}", may_post.split(), client.post(address, posted)
