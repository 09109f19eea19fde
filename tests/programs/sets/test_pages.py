"""Creating, reviewing, renaming, completing and finding sets, as people do."""

import lxml.html

from archive.programs.editing import withdraw_program
from archive.programs.models import BulkEdit, Program, ProgramSet
from archive.programs.search import set_hits
from archive.programs.search.query import Search
from tests.broadcast.factories import episode, license_set, serial
from tests.factories import catalogue, finish_jobs, import_bytes, tagged, write

SETS = "/admin/programs/programset/"


def create(client, **values):
    asked = {"title": "渡口", "total": 3, "source": "购买", "length": "45分", **values}
    return client.post(f"{SETS}add/", asked)


def texts(response, selector):
    found = lxml.html.fromstring(response.text).xpath(selector)
    return [" ".join(each.text_content().split()) for each in found]


def test_one_form_creates_every_episode(archivist):
    create(archivist, episode_titles="起锚\n\n靠岸", supplier="江南")

    programs = list(Program.objects.order_by("episode"))
    assert [str(each) for each in programs] == ["渡口 第1集 起锚", "渡口 第2集", "渡口 第3集 靠岸"]
    assert {(each.is_bought, each.duration_seconds) for each in programs} == {(True, 2700)}
    number = ProgramSet.objects.get().number
    assert tagged(programs[1], "461") == [f"461 #0$1001{number}$12001#$a渡口$v2"]
    assert tagged(programs[1], "960") == ["960 ##$d00:45:00$h3$i2"]


def test_a_bad_length_creates_nothing(archivist):
    response = create(archivist, length="四十五")

    assert "is not a length" in response.text
    assert not Program.objects.exists()


def test_a_namesake_from_the_form_stays_apart_also_in_another_catalog(archivist):
    serial(held=[2, 3])
    create(archivist)
    create(archivist)
    assert [each.programs.count() for each in ProgramSet.objects.order_by("pk")] == [2, 3, 3]

    records = [program.record for program in Program.objects.order_by("pk")[2:]]
    Program.objects.all().delete()
    ProgramSet.objects.all().delete()
    import_bytes(write(records))

    assert [each.programs.count() for each in ProgramSet.objects.all()] == [3, 3]


def test_a_reviewer_approves_the_ticked_episodes_and_can_undo_that(archivist, as_role):
    create(archivist)
    program_set = ProgramSet.objects.get()
    ticked = [episode(program_set, number).pk for number in (1, 3)]
    review = {"verdict": "approved", "reviewer": "秦望", "date": "2026年1月5日", "ids": ticked}

    as_role("reviewer").post(f"{SETS}{program_set.pk}/review/", review)
    verdicts = Program.objects.order_by("episode").values_list("verdict", flat=True)
    assert list(verdicts.all()) == ["approved", "", "approved"]

    as_role("reviewer").post(f"/admin/programs/bulkedit/{BulkEdit.objects.get().pk}/change/")
    finish_jobs()
    assert list(verdicts.all()) == ["", "", ""]


def test_renaming_keeps_the_set_and_its_licence(archivist):
    program_set = serial(3)
    licence = license_set(program_set)

    archivist.post(f"{SETS}{program_set.pk}/rename/", {"title": "老渡口"})

    assert [str(program) for program in licence.programs()] == [
        f"老渡口 第{n}集" for n in (1, 2, 3)
    ]
    assert tagged(episode(program_set, 2), "225") == ["225 2#$a老渡口$v2"]
    assert ProgramSet.objects.get().title == "老渡口"


def test_the_page_shows_what_is_missing_and_can_add_it(archivist):
    program_set = serial(4, held=[1, 3])
    page = f"{SETS}{program_set.pk}/"
    assert texts(archivist.get(page), "//tr[@class='missing']") == ["2Missing", "4Missing"]

    archivist.post(f"{page}missing/")

    assert texts(archivist.get(page), "//tr[@class='missing']") == []
    added = episode(program_set, 4)
    assert str(added) == "渡口 第4集"
    assert added.verdict == ""
    assert added.duration_seconds is None


def test_a_withdrawn_episode_is_shown_as_such_and_not_added_again(archivist):
    program_set = serial(3, held=[1, 2])
    withdraw_program(episode(program_set, 2), revision=1)
    page = f"{SETS}{program_set.pk}/"

    archivist.post(f"{page}missing/")

    assert texts(archivist.get(page), "//tr[@class='missing']") == ["2Withdrawn"]


def test_the_api_lists_sets_with_what_they_lack(archivist):
    program_set = serial(4, held=[1, 3])
    serial(2, title="长河")

    (found,) = archivist.get("/api/v1/sets/?q=渡口").json()["results"]

    wanted = {"id": program_set.pk, "title": "渡口", "episodes": 4, "held": 2, "missing": [2, 4]}
    assert wanted.items() <= found.items()
    whole = archivist.get(f"/api/v1/sets/{program_set.pk}/").json()
    assert [program["episode"] for program in whole["programs"]] == [1, 3]


def test_the_search_page_folds_episodes_but_not_bulletins(archivist):
    serial(30)
    for story in ("渡口停航", "渡口复航"):
        catalogue(f"200 1#$a青川新闻$i{story}")

    folded = archivist.get("/admin/programs/program/?q=渡口")
    apart = archivist.get("/admin/programs/program/?q=渡口&episodes=1")

    assert texts(folded, "//article//h2") == [
        "渡口 Episodes found: 30",
        "青川新闻 渡口复航",
        "青川新闻 渡口停航",
    ]
    assert len(texts(apart, "//article//h2")) == 25


def test_the_tick_of_a_folded_hit_selects_its_episodes(archivist):
    serial(3)
    page = lxml.html.fromstring(archivist.get("/admin/programs/program/?q=渡口").text)

    (tick,) = page.xpath("//article/input/@value")

    assert (
        "Records selected: 3" in archivist.post("/admin/programs/bulkedit/new/", {"ids": tick}).text
    )


def test_folded_pages_hold_every_hit_once_also_when_results_go_uncounted(db, monkeypatch):
    for title in "甲乙丙":
        serial(4, title=f"剧{title}")
        catalogue(f"200 1#$a剧{title}外传")
    counted = set_hits.FoldedSearch(Search("剧"))
    monkeypatch.setattr(Search, "all_ids", None)
    uncounted = set_hits.FoldedSearch(Search("剧"))

    assert counted.count == 6
    for folded in (counted, uncounted):
        hits = folded.hits(0, 2) + folded.hits(2, 4) + folded.hits(4, 8)
        assert [len(hit) for hit in hits] == [1, 4, 1, 4, 1, 4]
