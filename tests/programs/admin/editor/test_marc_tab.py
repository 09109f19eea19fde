"""Editing the whole record as text."""

import pytest

from archive.programs.models import Program
from tests.factories import BASE_GALA, catalogue, change, rows, tagged
from tests.forms import form_values
from tests.programs.admin.pages import PROGRAMS

FORM = "form[data-guard]"


def open_marc_tab(client, program):
    """Return the tab's address, the values of its form, and the text among them."""
    url = f"{PROGRAMS}{program.pk}/marc/"
    values = form_values(client.get(url), FORM)
    (text,) = values["text"]
    return url, values, text


def test_saving_the_untouched_text_changes_nothing(gala, archivist):
    url, values, _text = open_marc_tab(archivist, gala)
    archivist.post(url, values)
    assert Program.objects.get().revision == 1


def test_a_text_that_is_not_this_one_record_is_refused(gala, archivist):
    url, values, text = open_marc_tab(archivist, gala)

    def answer_to(typed):
        return archivist.post(url, values | {"text": typed}).content.decode()

    assert "0 records" in answer_to("")
    assert "2 records" in answer_to(text + text)
    assert "001 must" in answer_to(text.replace("001 2", "001 9"))
    assert Program.objects.get().revision == 1


def test_an_edited_text_goes_through_the_write_path(gala, archivist):
    url, values, text = open_marc_tab(archivist, gala)
    edited = text.replace("本台自用", "改过").replace("$d1小时30分", "$d91分")

    archivist.post(url, values | {"text": edited})

    saved = Program.objects.get()
    assert tagged(saved, "964") == ["964 ##$a改过"]
    assert saved.duration_seconds == 5460


def test_a_stale_text_is_merged_for_checking(gala, archivist):
    url, values, text = open_marc_tab(archivist, gala)
    gala = change(gala, "titles", 0, {"title": "同事的"})
    gala = change(gala, "awards", 0, {"level": "一等奖"})
    change(gala, "details", 0, {"shot": "1999年1月"})
    # The same subfield of 963, another subfield of 960, and a field that they left alone.
    mine = text.replace("二等奖", "特等奖")
    mine = mine.replace("$h2$i1", "$h9$i1")
    mine = mine.replace("964 ##$a本台自用\r\n", "")

    refused = archivist.post(url, values | {"text": mine})
    assert Program.objects.get().revision == 4
    archivist.post(url, form_values(refused, FORM))

    saved = Program.objects.get()
    assert saved.title == "同事的"
    assert tagged(saved, "964") == []
    assert [award.level for award in rows(saved, "awards")] == ["一等奖", "特等奖"]
    (details,) = rows(saved, "details")
    assert details.shot == "199901"
    assert details.episodes == "9"


def save_typed(client, program, old, new):
    url, values, text = open_marc_tab(client, program)
    assert old in text
    answer = client.post(url, values | {"text": text.replace(old, new, 1)}, follow=True)
    return Program.objects.get(), answer.content.decode()


@pytest.mark.once
@pytest.mark.parametrize(
    ("old", "new", "start"),
    [
        ("$a迎春晚会", "$a长江", "200 1#$a长江$9chang jiang$b"),
        ("$a迎春晚会$9ying chun wan hui", "$a长江$9zhang jiang", "200 1#$a长江$9zhang jiang$b"),
        ("$a朱镕清", "$a盖叫天", "701 #0$a盖叫天$AGai Jiaotian$4"),
        # It came without pinyin, and is given none.
        ("$a春节联欢", "$a除夕$z", "517 1#$a除夕$z"),
        ("$d1999$i", "$d[2001-2002]$i", "100 ##$a19990301f20012002em"),
        ("225 2#$a节庆$v7", "225 2#$a节庆$v8", "461 #0$1001211999000001$12001#$a节庆$v8"),
    ],
)
def test_what_is_generated_follows_the_typed_text(gala, archivist, old, new, start):
    saved, _page = save_typed(archivist, gala, old, new)
    (line,) = tagged(saved, start[:3])
    assert line[: len(start)] == start


@pytest.mark.once
def test_new_fields_are_put_in_order_and_spelled(db, archivist):
    gala = catalogue(BASE_GALA)
    added = "OWN ##$aLOCAL\n702 #0$a红线女$AZhu Rongqing\n510 1#$a长江\n333 ##$a成人"
    saved, page = save_typed(archivist, gala, "OWN ##$aLOCAL", added)

    tags = [field.tag for field in saved.record.fields]
    assert tags == sorted(tags)
    assert tagged(saved, "702") == ["702 #0$a红线女$AHongxiannu"]
    assert tagged(saved, "510") == ["510 1#$a长江$9chang jiang"]
    assert "New fields were put in order: 333, 510, 702." in page


@pytest.mark.once
def test_fields_that_were_out_of_order_stay_when_edited(db, archivist):
    program = catalogue("001 1\n330 ##$a提要\n200 1#$a长江\n701 #0$aAmy")
    saved, _page = save_typed(archivist, program, "$a提要", "$a新提要")
    assert [field.tag for field in saved.record.fields] == ["001", "005", "330", "200", "701"]
