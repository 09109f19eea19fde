"""What Foshan's rules have the catalog generate for a published disc."""

from archive.marc.records import pack
from archive.media.models import Copy
from archive.programs.changes import Base, Changes, RowChange
from archive.programs.editing import create_program
from archive.programs.write.deriving import findings_of
from tests.factories import record_of, tagged
from tests.programs.drafts.helpers import save_draft

DISC = """LDR 00000nlm0#2200000###450#
010 ##$d[价格不详]
016 ##$a
200 1#$a江南园林$b[电子资源.DVD]
690 ##$aJ952-794$v5
"""
ISRC = RowChange("isrcs", None, {"number": "CN-Z99-11-0007-0"})
DIRECTOR = RowChange("names", None, {"tag": "701", "name": "单田芳", "roles": ["导演"]})


def create(*changes, text=DISC):
    return create_program(Changes(changes), draft=Base(pack(record_of(text)), "nanjing"))


def test_a_new_disc_keeps_foshans_rules(db):
    part = RowChange("titles", 1, {"part_numbers": ["2"], "part_names": ["春"]})
    date = RowChange("publications", None, {"date": "[2010-2011]"})
    disc = create(ISRC, DIRECTOR, part, date)

    assert tagged(disc, "01") == ["010 ##$d[价格不详]", "016 ##$aCN-Z99-11-0007-0"]
    assert tagged(disc, "200") == ["200 1#$a江南园林$h2$i春$b[电子资源.DVD]"]
    assert disc.record["100"]["a"][8:17] == "f20102011"
    assert tagged(disc, "905") == ["905 ##$aTESTTV$fJ952-794/STF/1"]
    assert findings_of(disc.record, disc.profile, "foshan") == []
    assert Copy.objects.count() == 0


def test_the_work_mark_counts_on_and_the_title_stands_in_for_an_author(db):
    marks = [create(*changes).record["905"]["f"] for changes in ([DIRECTOR], [], [DIRECTOR])]
    assert marks == ["J952-794/STF/1", "J952-794/JNYL/1", "J952-794/STF/2"]


def test_typed_marks_win(db):
    whole = create(RowChange("holdings", None, {"shelf_mark": "A-3"}))
    author = create(RowChange("holdings", None, {"item_number": "4421"}))
    assert tagged(whole, "905") == ["905 ##$fA-3"]
    assert tagged(author, "905") == ["905 ##$e4421$fJ952-794/4421/1"]


def test_no_shelf_mark_is_made_up_without_a_class_or_for_a_tape(db):
    assert tagged(create(text=DISC.replace("690", "699")), "905") == []
    assert tagged(create(text=DISC.replace("nlm", "ngm")), "905") == []


def test_an_isrc_goes_in_016_once_the_same_edit_has_made_a_disc(db):
    isbn = RowChange("standard_numbers", None, {"terms": "CNY20"})
    carrier = RowChange("disc_carriers", None, {"disc_type": "c"})
    assert create(ISRC, isbn, carrier, text="200 1#$a歌").record.fields[3].tag == "016"
    assert create(ISRC, isbn, text="200 1#$a歌").record.fields[3].tag == "015"


def test_the_archivist_is_told_whose_scheme_the_shelf_mark_follows(archivist):
    typed = {"titles-0-title": "长江", "classifications-0-number": "J952-794"}
    disc = save_draft(archivist, "template=disc", typed)
    page = archivist.get(f"/admin/programs/program/{disc.pk}/").content.decode()
    assert "The shelf mark J952-794/CJ/1 follows this catalog" in page
