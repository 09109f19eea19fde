"""The short forms: what their boxes write, what is carried to the next, and the station's own."""

import json

import pytest

from archive.programs.drafts.material_templates import TEMPLATES
from archive.programs.models import Program
from tests.factories import catalogue, rows, tagged
from tests.forms import form_values
from tests.programs.admin.pages import PROGRAMS, editor_values
from tests.programs.segments.bulletins import new_line

ADD = PROGRAMS + "add/"
TEMPLATE_PAGES = "/admin/programs/stationtemplate/"


def shown(page):
    """Return the text of each box that has any, by its key."""
    values = form_values(page, "form.short")
    return {
        name.removeprefix("short-"): texts[0]
        for name, texts in values.items()
        if name.startswith("short-") and name != "short-seen" and texts[0]
    }


def send(client, url, boxes, **more):
    values = form_values(client.get(url), "form.short")
    return client.post(url, values | {f"short-{key}": text for key, text in boxes.items()} | more)


def latest():
    return Program.objects.latest("pk")


def test_every_template_gives_a_record_without_problems(archivist):
    for name, template in TEMPLATES.items():
        page = archivist.get(f"{ADD}?template={name}")
        boxes = [key for key in template.inputs if key != "segments"]
        assert list(page.context["editor"].form.fields)[1:] == boxes
        send(
            archivist, f"{ADD}?template={name}", {"titles.title": name, "copyright.holder": "本台"}
        )
        assert (latest().title, latest().problems) == (name, [])


def test_a_bulletin_is_one_save_and_the_next_starts_from_it(archivist):
    boxes = {
        "details.column": "青川新闻",
        "airings.time": "2009年4月30日18:30",
        "airings.channel_name": "新闻综合",
        "role.主持": "查明月、朴远山",
        "details.length": "20:00",
    }
    segments = json.dumps([new_line("大桥合龙", length="1:30", reporters="示例甲")])
    response = send(archivist, f"{ADD}?template=bulletin", boxes, segments=segments, next="")

    program = latest()
    assert (program.title, program.date, program.revision) == (
        "青川新闻 2009-04-30",
        "2009-04-30",
        1,
    )
    assert tagged(program, "961") == ["961 ##$a20090430183000$b新闻综合"]
    assert [(row.name, row.roles) for row in rows(program, "names")] == [
        ("查明月", ["主持"]),
        ("朴远山", ["主持"]),
    ]
    assert shown(archivist.get(response.url)) == {
        "details.column": "青川新闻",
        "airings.time": "2009-05-01 18:30:00",
        "airings.channel_name": "新闻综合",
        "role.主持": "查明月；朴远山",
    }
    send(archivist, response.url, {})
    assert (latest().title, len(rows(latest(), "names"))) == ("青川新闻 2009-05-01", 2)


@pytest.mark.parametrize(
    ("title", "following"),
    [
        ("新闻20090409", "新闻20090410"),
        ("4月9日新闻", "4月10日新闻"),
        ("周刊", "周刊"),
        ("专访", None),
    ],
)
def test_a_date_in_the_title_moves_on_too(archivist, title, following):
    program = catalogue(f"200 1#$a{title}\n960 ##$e周刊\n961 ##$a20090409")
    page = archivist.get(f"{ADD}?template=bulletin&next={program.pk}")
    assert shown(page).get("titles.title") == following


def test_a_weekly_column_moves_on_a_week(archivist):
    catalogue("200 1#$a上期\n960 ##$e周刊\n961 ##$a20090402")
    program = catalogue("200 1#$a本期\n960 ##$e周刊\n961 ##$a20090409")
    assert (
        shown(archivist.get(f"{ADD}?template=feature&next={program.pk}"))["airings.time"]
        == "2009-04-16"
    )


def test_a_channel_without_an_airdate_is_refused(archivist):
    boxes = {"titles.title": "专访", "airings.channel_name": "一套"}
    page = send(archivist, f"{ADD}?template=feature", boxes)
    assert list(page.context["editor"].form.errors) == ["airings.time"]


def test_a_mistyped_channel_is_questioned_once(gala, archivist):
    url = f"{ADD}?template=feature"
    boxes = {"titles.title": "专访", "airings.time": "2009-04-01", "airings.channel_name": "一讨"}
    page = send(archivist, url, boxes)
    assert latest() == gala
    archivist.post(url, form_values(page, "form.short"))
    assert tagged(latest(), "961") == ["961 ##$a20090401$b一讨"]


def test_a_made_title_follows_the_airdate_and_the_length_adds_up(archivist):
    url = f"{ADD}?template=bulletin"
    page = send(archivist, url, {"details.column": "播报", "airings.time": "11月30日"})
    assert list(page.context["editor"].form.errors) == ["airings.time"]
    segments = json.dumps([new_line("一", length="1分半"), new_line("二", length="0:45")])
    send(
        archivist, url, {"details.column": "播报", "airings.time": "2009-11-02"}, segments=segments
    )
    send(archivist, f"{PROGRAMS}{latest().pk}/edit/", {"airings.time": "2009-10-30"})
    assert (latest().title, latest().duration_seconds) == ("播报 2009-10-30", 135)


def test_a_new_verdict_is_not_put_into_a_colleagues_mouth(gala, archivist):
    send(archivist, f"{PROGRAMS}{gala.pk}/edit/?template=feature", {"reviews.verdict": "rejected"})
    assert [(row.reviewer, row.verdict) for row in rows(gala, "reviews")] == [
        ("秦望", "undetermined"),
        ("仇明", "approved"),
        ("archivist", "rejected"),
    ]


def test_editing_changes_only_what_was_typed(gala, archivist):
    url = f"{PROGRAMS}{gala.pk}/edit/?template=gala"
    send(archivist, url, {})
    assert gala.revisions.count() == 1
    send(archivist, url, {"role.导演": "曾乐", "details.length": "91分"})
    gala.refresh_from_db()
    assert [row.name for row in rows(gala, "names")] == ["曾乐"]
    assert tagged(gala, "960") == ["960 ##$a综艺$a晚会$c1999年2月$d01:31:00$e大舞台$h2$i1$z未知"]


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ("960 ##$a新闻\n968 ##$a一条", "bulletin"),
        ("960 ##$a影视剧$i3", "episode"),
        ("960 ##$a综艺$b晚会", "gala"),
        ("205 ##$b素材版", "footage"),
        ("300 ##$a不详", "feature"),
    ],
)
def test_an_imported_program_opens_in_the_form_that_it_resembles(archivist, fields, name):
    program = catalogue(f"200 1#$a节目\n{fields}")
    assert archivist.get(f"{PROGRAMS}{program.pk}/edit/").context["editor"].name == name


def test_all_fields_keeps_what_was_typed_and_stores_nothing_yet(archivist):
    url = f"{ADD}?template=bulletin"
    segments = json.dumps([new_line("合龙", length="1:00")])
    page = send(archivist, url, {"titles.title": "新闻"}, segments=segments, all_fields="")
    assert not Program.objects.exists()
    archivist.post(url, editor_values(page) | {"details-0-length": "5:00"})
    assert (latest().title, latest().duration_seconds) == ("新闻", 300)
    assert [row.entry for row in rows(latest(), "shots")] == ["合龙"]


def test_the_episode_is_renumbered_everywhere_and_the_next_notices_that_it_exists(archivist):
    for number in ("5", "6", "4"):
        boxes = {"titles.title": "渡口", "details.episode": number}
        response = send(archivist, f"{ADD}?template=episode", boxes, next="")
    assert str(latest()) == "渡口 第4集"
    page = archivist.get(response.url)
    assert shown(page)["details.episode"] == "5"
    assert {name: each.episode for name, each in page.context["in_the_way"].items()} == {
        "existing": 5,
        "last": 6,
    }


def test_a_verdict_stays_beside_its_opinion_and_survives_export(archivist):
    boxes = {"titles.title": "专访", "reviews.verdict": "approved"}
    send(archivist, f"{ADD}?template=feature", boxes)
    send(archivist, f"{PROGRAMS}{latest().pk}/edit/", {"reviews.opinion": "片尾须换"})
    (field,) = tagged(latest(), "962")
    assert field.endswith("$c【同意播出】片尾须换")
    (review,) = rows(catalogue(f"200 1#$a别处\n{field}"), "reviews")
    assert (review.reviewer, review.verdict, review.opinion) == (
        "archivist",
        "approved",
        "片尾须换",
    )


def test_an_opinion_that_contradicts_its_verdict_is_refused(archivist):
    boxes = {"titles.title": "专访", "reviews.verdict": "approved", "reviews.opinion": "禁播"}
    assert "contradicts" in send(archivist, f"{ADD}?template=feature", boxes).content.decode()
    assert not Program.objects.exists()


def test_a_name_in_200_is_proposed_and_added_when_ticked(archivist):
    url = f"{ADD}?template=disc"
    values = form_values(archivist.get(url), "form.short")
    values |= {"short-titles.title": "雪线", "short-titles.responsibility": "陆远舟导演"}
    (proposal,) = archivist.post(f"{ADD}check/?template=disc", values).context["names"]
    archivist.post(url, values | {"proposed": proposal})
    assert [(row.tag, row.name, row.roles) for row in rows(latest(), "names")] == [
        ("701", "陆远舟", ["导演"])
    ]


def test_a_station_adds_a_template_of_its_own(archivist):
    url = f"{TEMPLATE_PAGES}feature/?copy"
    values = form_values(archivist.get(url), "form.template")
    values |= {"label_zh": "法在身边", "starting_fields": "960 ##$e法在身边"}
    assert (
        "needs a box for the title"
        in archivist.post(url, values | {"box": ["role.记者"]}).content.decode()
    )
    archivist.post(url, values | {"box": ["role.记者", "titles.title"]})

    name, template = list(archivist.get("/admin/").context["templates"])[-1]
    assert (template.label, template.inputs) == ("法在身边", ["role.记者", "titles.title"])
    send(archivist, f"{ADD}?template={name}", {"titles.title": "遗产"})
    assert tagged(latest(), "960") == ["960 ##$e法在身边"]
    assert archivist.get(f"{ADD}?usual").url == f"{ADD}?template={name}"


def test_a_built_in_template_is_hidden_and_brought_back(archivist):
    url = f"{TEMPLATE_PAGES}book/"
    archivist.post(url, form_values(archivist.get(url), "form.template") | {"is_hidden": "on"})
    assert "book" not in dict(archivist.get("/admin/").context["templates"])
    archivist.post(url, {"reset": ""})
    assert "book" in dict(archivist.get("/admin/").context["templates"])
