"""A bulk edit of any attribute or subfield, and its preview."""

import pytest
from django.contrib.auth.models import Group, Permission

from archive.programs.blocks.registry import BLOCKS
from archive.programs.models import BulkEdit, Program, Revision
from tests.factories import catalogue, finish_jobs, lines
from tests.forms import form_values
from tests.programs.bulk_edits.helpers import catalogue_three, fields_of_all, undo

pytestmark = pytest.mark.once
NEW = "/admin/programs/bulkedit/new/"
TAPE = "115 ##$ac{}ahoxbx{}cbxxc"


def send(client, what, action, old="", value="", **more):
    """Post the form for all programs. ``what`` is a target's key, or else a typed place."""
    target = {"target": what} if "." in what else {"target": "marc", "place": what}
    asked = {"all": "", "action": action, "old": old, "value": value}
    return client.post(NEW, {**target, **asked, **more})


def fields():
    return [line for line in lines(Program.objects.get().record) if line[:3] > "100"]


@pytest.mark.parametrize(
    ("before", "asked", "after"),
    [
        (
            "330 ##$a青川台的片",
            ("notes.paragraphs.330", "replace_part", "青川台", "本台"),
            "330 ##$a本台的片",
        ),
        ("701 #0$a甲$4导演$4编剧", ("names.roles", "remove", "导演"), "701 #0$a甲$4编剧"),
        ("606 0#$a甲\n606 0#$a乙", ("subjects.term.606", "remove"), ""),
        ("963 ##$a金奖", ("awards.name", "add", "", "银奖"), "963 ##$a金奖\n963 ##$a银奖"),
        (
            TAPE.format("090a", "b###"),
            ("video_carriers.minutes", "replace", "90", "45"),
            TAPE.format("045a", "b###"),
        ),
        (
            TAPE.format("090a", "b###"),
            ("video_carriers.accompanying", "add", "", "c"),
            TAPE.format("090a", "bc##"),
        ),
        ("", ("990$a", "set", "", "甲"), "990 ##$a甲"),
        ("990 ##$a甲", ("９９０ ＄b", "add", "", "乙"), "990 ##$a甲$b乙"),
        ("300 ##$a甲", ("300 $a", "add", "", "乙"), "300 ##$a甲\n300 ##$a乙"),
        ("517 1#$a旧名$9jiu ming", ("517$a", "replace_part", "旧", "新"), "517 1#$a新名$9xin ming"),
        ("990 ##$a甲$b乙\n990 ##$b乙", ("990$b", "remove"), "990 ##$a甲"),
        ("990 ##$a甲\n990 ##$a乙", ("990", "remove", "甲"), "990 ##$a乙"),
    ],
)
def test_any_value_is_changed_and_undone(archivist, before, asked, after):
    catalogue(f"200 1#$a片\n{before}")
    original = fields()

    send(archivist, *asked)
    finish_jobs()

    assert [line for line in fields() if line != "200 1#$a片"] == after.splitlines()
    undo(BulkEdit.objects.get())
    assert fields() == original


def test_every_attribute_of_every_block_is_offered(archivist):
    groups = archivist.post(NEW, {"all": ""}).context["form"].fields["target"].choices
    offered = {tuple(key.split(".")[:2]) for _name, options in groups for key, _label in options}

    declared = {
        (name, each) for name, block in BLOCKS.items() for each in block.recorded_attributes
    }
    assert {attribute for _name, attribute in declared - offered} == {"tag"}
    assert groups[0][1][0][0] == "details.categories"


@pytest.mark.parametrize(
    ("asked", "error"),
    [
        (("001$a", "set", "", "1"), "001 to 009 cannot be changed"),
        (("ldr$a", "set", "", "1"), "001 to 009 cannot be changed"),
        (("99$a", "set", "", "1"), "is not a tag and subfield"),
        (("990", "set", "", "1"), "Name a subfield too"),
        (("100$a", "set", "", "1"), "holds codes at fixed positions"),
        (("video_carriers.colour", "set", "", "?"), "Choose one of the values"),
        (("video_carriers.minutes", "set", "", "半"), "Enter a whole number"),
        (("titles.title", "replace_part"), "Enter the text to replace"),
        (("965$c", "remove"), "not allowed to see"),
        (("965$x", "remove"), "not allowed to see"),
        (("965", "remove"), "not allowed to see"),
        (("461$c", "remove"), "not allowed to see"),
        (("copyright.amount", "remove"), "Select a valid choice"),
    ],
)
def test_a_wrong_request_is_refused_by_the_form(archivist, asked, error):
    secret = Permission.objects.get(codename="view_purchase_amount")
    Group.objects.get(name="archivist").permissions.remove(secret)

    assert error in send(archivist, *asked).text
    assert not BulkEdit.objects.exists()


@pytest.mark.parametrize("what", ["copyright.amount", "965$c"])
def test_a_secret_value_is_not_written_into_the_history(archivist, what):
    catalogue("200 1#$a片")

    send(archivist, what, "set", value="CNY500")
    finish_jobs()

    assert fields_of_all("965") == [["965 ##$cCNY500"]]
    assert Revision.objects.get(number=2).reason.endswith("= ***")


def test_the_preview_stores_nothing_and_its_button_applies_what_it_showed(archivist):
    catalogue_three()
    catalogue("200 1#$a片3\n960 ##$e乙")

    page = send(archivist, "details.column", "add", value="乙", preview=1)

    refused, changed, _added, unchanged = page.context["previewed"]
    assert refused.refusal == "It has “甲”, and room for only one."
    assert changed.differences.changes == [("program details", "column", "", "乙", False)]
    assert not unchanged.differences
    assert (BulkEdit.objects.count(), Revision.objects.count()) == (0, 4)

    archivist.post(NEW, form_values(page, "form#bulk-preview"))
    finish_jobs()
    outcomes = BulkEdit.objects.get().items.order_by("pk").values_list("outcome", flat=True)
    assert list(outcomes) == ["refused", "changed", "changed", "unchanged"]


@pytest.mark.parametrize(
    ("asked", "refusal"),
    [
        (("titles.title", "remove"), "A program needs a title."),
        (("200$a", "remove"), "A program needs a title."),
        (("names.roles", "set", "", "导演"), "It has no such field to put the value in."),
        (("300$a", "set", "", "丙"), "It has 300 $a several times. Replace one of them."),
    ],
)
def test_the_preview_gives_the_refusal(archivist, asked, refusal):
    catalogue("200 1#$a片\n300 ##$a甲\n300 ##$a乙")

    assert send(archivist, *asked, preview=1).context["previewed"][0].refusal == refusal
