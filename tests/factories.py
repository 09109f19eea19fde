"""Invented records and media for tests."""

import io

import ffmpeg
from django.db import connection

from archive.exchange.imports.records import Importer
from archive.exchange.models import ImportBatch
from archive.jobs.models import Job
from archive.jobs.running import run_job
from archive.marc.formats.text_syntax import format_text
from archive.marc.reading import read_records
from archive.marc.records import pack
from archive.marc.writing import Writer
from archive.media.ffmpeg.tools import find_tool
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import edit_program
from archive.programs.models import Program
from archive.programs.search.query import Search

LEADER = "LDR 00000ngm0#2200000###450#"

# Many blocks, untidy spellings, and fields and subfields that no block knows.
# Tests that list a record's tags use this, so that a new block does not change their lists.
BASE_GALA = f"""{LEADER}
001 211999000007
005 19990301090000.0
010 ##$a7-88000-000-3$dCNY20.00
015 ##$aISRC CN-Z99-99-0007-0$dUS{{dollar}}12
100 ##$a19990301d1999####em#y0chiy50######ea
101 0#$achi
115 ##$ac090bahoxbxb###cZxxc$bkept
195 ##$aq090bc####abaaaa
200 1#$a迎春晚会$9ying chun wan hui$b录像制品$f朱镕清导演$v未知
205 ##$a购买$b播出版
210 ##$a青川$c青川电视台$d1999$i工人文化宫$j现场
215 ##$a2录像带$c彩色
225 2#$a节庆$v7
300 ##$a有雪花。
307 ##$aDVCOM
330 ##$a歌舞与小品。
461 #0$1001211999000001$12001#$a节庆$v7
517 1#$a春节联欢
606 0#$a文艺晚会$y青川$x史料
690 ##$aJ951.2-794$v5
701 #0$a朱镕清$AZhu Rongqing$4导演
801 #0$aCN$bQCTV$c19990301
905 ##$aQCTV$fSHELF-42
960 ##$a综艺$a晚会$c1999年2月$d1小时30分$e大舞台$h2$i1$z未知
961 ##$a1999年2月15日晚8点$b一套$c大舞台$d19990216$d1999-02-16 25:00$e二套$x未知$g90分
962 ##$a秦望$a仇明$b1999.2.1$b1999.2.9$c删去第三个节目$c同意播出
963 ##$a市电视奖$b1999$c二等奖
964 ##$a本台自用
965 ##$a青川演出公司$b三年$cCNY7654.00$z供片站
967 ##$a节目单$b印刷品$cFJ-7$e3
968 ##$a开场舞$b实拍$d00:00:10-00:04:00$f全景$f摇臂$x未知
968 ##$a小品$c曾乐$d00:04:00:12$e10分
OWN ##$aLOCAL
"""
# A new block adds its field here, as one line of text.
ADDED_FIELDS = ["463 #0$1001211999000099$12001#$a全天播出$v02:00:00-03:30:00"]
# This has a row of every block.
GALA = BASE_GALA + "".join(f"{field}\n" for field in ADDED_FIELDS)


def record_of(text):
    """Return the record that this text form describes. Without a leader, it is a video's."""
    if not text.startswith("LDR"):
        text = f"{LEADER}\n{text}"
    (received,) = read(text.encode())
    return received.record


def write(records, form="iso2709", encoding="utf-8"):
    """Return the bytes of a file that holds these records."""
    writer = Writer(form, encoding)
    body = b"".join(writer.encode(pack(record)) for record in records)
    return writer.head + body + writer.tail


def read(data, encoding=None):
    """Return what ``read_records`` finds in the bytes of a file, as a list."""
    return list(read_records(io.BytesIO(data), encoding))


def lines(record):
    """Return each of the record's fields as a line of text, without the leader."""
    _leader, *fields, _after_last_newline = format_text(record).split("\n")
    return fields


def tagged(program, tag):
    """Return the lines of the program's fields with this tag. "46" gives all of 460 to 469."""
    return [line for line in lines(program.record) if line.startswith(tag)]


def import_bytes(data, **options):
    """Import a file of records, and return its batch. ``options`` go to ``ImportBatch``."""
    importer = Importer(ImportBatch.objects.create(name="test", **options))
    importer.import_file(io.BytesIO(data), "test")
    return importer.batch


def catalogue(text, **options):
    """Import one record from its text form, and return its program."""
    data = write([record_of(text)], "text")
    batch = import_bytes(data, **options)
    return batch.items.get().program


def rows(program, block):
    """Return the program's rows of the block with this name, as instances of its model."""
    return list(BLOCKS[block].rows(program))


def change(program, block, index, values):
    """Edit the block's row at this index, and return the program as it then is.

    If ``index`` is ``None``, a row is added. If ``values`` is ``None``, the row is removed.
    """
    row_id = None if index is None else rows(program, block)[index].pk
    changes = Changes([RowChange(block, row_id, values)])
    return edit_program(program, changes, revision=program.revision)


def empty_search_index():
    """Delete all tokens from the search index, which is the table of no model."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("INSERT INTO search_index (search_index) VALUES ('delete-all')")
        else:
            cursor.execute("DELETE FROM search_index")


def finish_jobs():
    """Run the queued jobs, oldest first, and any that they queue. Each must succeed."""
    queued = Job.objects.filter(status="queued").order_by("pk")
    while job := queued.first():
        # With a slot, a job that gives way would not start while later ones wait.
        run_job(job.pk, needs_slot=False)
        job.refresh_from_db()
        assert job.error_text == "", job.error_text
        assert job.status == "done", job.status


def found(query="", **options):
    """Return the titles that a search gives, in order. ``options`` go to ``Search``."""
    ids = Search(query, **options).ids(1000)
    return [Program.objects.get(pk=pk).title for pk in ids]


def make_clip(path, seconds=2, *, picture=True, **options):
    """Write a test pattern with a tone, or only the tone, to ``path``, and return ``path``.

    ``options`` are ffmpeg's options for the output.
    """
    inputs = []
    if picture:
        inputs.append(ffmpeg.input(f"testsrc2=s=160x120:r=25:d={seconds}", f="lavfi"))
    inputs.append(ffmpeg.input(f"sine=440:r=48000:d={seconds}", f="lavfi"))
    output = ffmpeg.output(*inputs, f"file:{path}", **options)
    output.run(cmd=find_tool("ffmpeg"), quiet=True)
    return path
