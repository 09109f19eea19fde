"""Loading the demo. That takes seconds, so one test looks at all of it."""

from datetime import timedelta

from django.utils import timezone

from archive.broadcast.channels import require_channel
from archive.broadcast.days import day_of
from archive.broadcast.models import Airing
from archive.broadcast.trouble import current_troubles
from archive.exchange.imports.schedules.left_over import offered_items
from archive.exchange.models import ImportBatch
from archive.media.models import MediaFile
from archive.programs.blocks.registry import BLOCKS
from archive.programs.models import Program


def statuses_of_airings(days_from_today):
    day = timezone.localdate() + timedelta(days=days_from_today)
    return {airing.status for airing in Airing.objects.filter(time_value=day)}


def test_the_demo_uses_every_block_and_loads_once(run):
    for _ in range(2):
        status, counts = run("load_demo")
        assert status == 0
        assert counts == {"programs": 52, "airings": 140, "media_files": 10}

    unused_blocks = [name for name, block in BLOCKS.items() if not block.model.objects.exists()]
    assert unused_blocks == []
    # Every record says that it is invented.
    assert not Program.objects.exclude(marc__contains="虚构").exists()
    files = MediaFile.objects.order_by("pk")
    assert [file.program.duration_seconds for file in files[:3]] == [8, 10, 6]
    assert all(file.is_playable and not file.disagrees for file in files)
    assert all(file.tracks.exists() and file.program.shot_rows.exists() for file in files[3:])
    bulletins = Program.objects.filter(title__startswith="青川快讯")
    assert [each.shot_rows.filter(level="segment").count() for each in bulletins] == [5] * 7
    assert statuses_of_airings(-2) == {"aired"}
    assert statuses_of_airings(2) == {"planned"}
    today = timezone.localdate()
    for channel in map(require_channel, ["新闻综合", "影视频道"]):
        for days in (-6, 0, 7):
            day = day_of(channel, today + timedelta(days=days))
            assert day.overlaps == []
            # The channels close down for six hours a night.
            assert sum(gap.seconds for gap in day.gaps) < 6.5 * 3600
    log = ImportBatch.objects.get(kind="schedule")
    assert log.created == 0
    assert log.updated == log.read > 15
    assert [item.title for item in offered_items(log)] == ["影视快讯"]
    assert current_troubles().uncleared == []
