import pytest

from archive.exchange.models import ExportFile
from archive.programs.models import Program
from tests.factories import GALA, catalogue, change, finish_jobs, found, lines, read, rows, tagged
from tests.forms import form_values

LIST = "/admin/programs/program/"
EXPORT = "/admin/exchange/importbatch/export/"
PAGES = ["", "change/", "marc/", "history/", "rows/shots/", "rows/airings/", "rows/reviews/",
         "rows/copyright/"]  # fmt: skip


def editor(client, program):
    url = f"{LIST}{program.pk}/change/"
    return url, form_values(client.get(url), "form.editor")


def test_saving_an_untouched_form_changes_nothing(db, archivist):
    odd = "\n300 ##$a第一行{U+000A}第二行{U+0020}\n215 ##$a甲{U+000D}乙\n399 ##$b无a\n115 ##$a?01"
    program = catalogue(GALA.replace("em#y0", "|m|y0").rstrip() + odd)
    url, values = editor(archivist, program)
    assert archivist.post(url, values).status_code == 302
    assert Program.objects.get().revision == 1


def test_editing_adding_and_removing(gala, archivist):
    url, values = editor(archivist, gala)
    values |= {
        "titles-0-title": "新晚会",
        "details-0-categories": ["综艺", "", "音乐"],
        "awards-0-remove": "on",
        "video_carriers-0-accompanying": ["b", "c"],
        "names-1-seen": '{"tag": "701"}',
        "names-1-tag": "711",
        "names-1-name": "文工团",
    }
    assert archivist.post(url, values).status_code == 302
    after = lines(Program.objects.get().record)
    assert [line for line in after if line not in lines(gala.record)][1:] == [
        "115 ##$ac090bahoxbxbc##cZxxc$bkept",
        "200 1#$a新晚会$9xin wan hui$b录像制品$f朱镕清导演$v未知",
        "711 02$a文工团$9wen gong tuan",
        "960 ##$a综艺$a音乐$c1999年2月$d1小时30分$e大舞台$h2$i1$z未知",
    ]
    assert not [line for line in after if line.startswith("963")]


def test_a_stale_form_keeps_its_input_and_loses_nobodys_change(gala, archivist):
    url, values = editor(archivist, gala)
    gala = change(gala, "titles", 0, {"title": "同事的题名"})
    change(gala, "awards", 0, None)

    refused = archivist.post(
        url, values | {"details-0-column": "我的栏目", "awards-0-level": "特等"}
    )
    assert "同事的题名" in refused.content.decode()
    assert Program.objects.get().revision == 3
    again = form_values(refused, "form.editor")
    assert again["details-0-column"] == ["我的栏目"]

    archivist.post(url, again)
    saved = Program.objects.get()
    assert (saved.title, rows(saved, "details")[0].column) == ("同事的题名", "我的栏目")
    assert tagged(saved, "963") == ["963 ##$a市电视奖$b1999$c特等"]


def test_a_program_without_a_title_is_not_created(db, archivist):
    values = form_values(archivist.get(f"{LIST}add/"), "form.editor")
    response = archivist.post(f"{LIST}add/", values | {"details-0-column": "已填"})
    assert "needs a title" in response.content.decode()
    assert form_values(response, "form.editor")["details-0-column"] == ["已填"]
    assert not Program.objects.exists()


def test_long_blocks_are_paged(db, archivist, django_assert_max_num_queries):
    many = "".join(f"\n701 #0$a人{n}\n968 ##$a镜头{n}" for n in range(300))
    program = catalogue("200 1#$a很长" + many)
    url, values = editor(archivist, program)
    assert len(values) < 100
    with django_assert_max_num_queries(130):
        assert archivist.post(url, values | {"titles-0-title": "改"}).status_code == 302

    url = f"{LIST}{program.pk}/rows/shots/?row={rows(program, 'shots')[270].pk}&page=6"
    archivist.post(url, form_values(archivist.get(url), "#row-form") | {"row-entry": "改过"})
    assert [row.entry for row in rows(program, "shots")[269:272]] == ["镜头269", "改过", "镜头271"]
    assert len(rows(program, "names")) == 300


@pytest.mark.parametrize(
    ("role", "sees_amount", "sees_opinion"),
    [("archivist", True, True), ("reviewer", False, True), ("viewer", False, False)],
)
def test_amounts_and_opinions_need_a_permission(db, as_role, role, sees_amount, sees_opinion):
    program = change(catalogue(GALA), "copyright", 0, {"holder": "另一家"})
    program = change(program, "reviews", 0, {"reviewer": "另一人"})
    client = as_role(role)
    urls = [f"{LIST}{program.pk}/{page}" for page in PAGES] + [f"/api/v1/programs/{program.pk}/"]
    shown = b"".join(client.get(url).content for url in urls)
    shown += b"".join(client.get(f"/admin/exchange/importbatch/record/{program.pk}/"))
    assert ("CNY7654" in shown.decode(), "删去第三个" in shown.decode()) == (
        sees_amount,
        sees_opinion,
    )


def test_withdrawing_and_restoring(gala, archivist):
    def is_listed(query=""):
        return gala.number in archivist.get(LIST + query).content.decode()

    archivist.post(f"{LIST}{gala.pk}/delete/", {"revision": 1})
    assert (is_listed(), is_listed("?withdrawn=1")) == (False, True)
    archivist.post(f"{LIST}{gala.pk}/delete/", {"revision": 2, "restore": ""})
    assert (is_listed("?q=晚會"), is_listed("?q=没有")) == (True, False)


def test_exporting_a_selection_reports_what_does_not_fit(gala, archivist):
    long = catalogue(f"001 LONG\n200 1#$a太长\n330 ##$a{'长' * 4000}")
    catalogue("200 1#$a未选")
    asked = {"ids": [gala.pk, long.pk]}
    values = form_values(archivist.post(EXPORT, asked), "form.card")
    listed = archivist.post(EXPORT, values).url
    finish_jobs()
    assert "LONG 太长" in archivist.get(listed).content.decode()
    for response, titles in [
        (archivist.get(f"{listed}{ExportFile.objects.get().pk}/"), ["迎春晚会"]),
        (archivist.post(EXPORT, values | {"format": "xml"}), ["迎春晚会", "太长"]),
    ]:
        assert [r.record["200"]["a"] for r in read(b"".join(response))] == titles
    assert "Export it as XML" in archivist.get(f"{LIST}{long.pk}/").content.decode()


@pytest.mark.parametrize(
    ("language", "word"), [("zh-CN", "题名与节目"), ("en", "Title and program")]
)
def test_both_languages(gala, archivist, language, word):
    response = archivist.get(f"{LIST}{gala.pk}/change/", headers={"Accept-Language": language})
    assert word in response.content.decode()


def test_a_row_that_appeared_meanwhile_is_filled_not_doubled(db, archivist):
    program = catalogue("200 1#$a片")
    url, values = editor(archivist, program)
    change(program, "details", None, {"length": "6秒", "column": "栏目"})
    refused = archivist.post(url, values | {"details-0-length": "25:30"})
    archivist.post(url, form_values(refused, "form.editor"))
    assert tagged(Program.objects.get(), "960") == ["960 ##$d00:25:30$e栏目"]


def test_the_marc_tab_edits_through_the_write_path(gala, archivist):
    url = f"{LIST}{gala.pk}/marc/"
    values = form_values(archivist.get(url), "form[data-guard]")
    (text,) = values["text"]
    archivist.post(url, values)
    for broken, cause in [
        ("", "0 records"),
        (text * 2, "2 records"),
        (text.replace("001 2", "001 9"), "001 must"),
    ]:
        assert cause in archivist.post(url, values | {"text": broken}).content.decode()
    assert Program.objects.get().revision == 1

    archivist.post(
        url, values | {"text": text.replace("本台自用", "改过").replace("$d1小时30分", "$d91分")}
    )
    saved = Program.objects.get()
    assert (saved.duration_seconds, tagged(saved, "964")) == (5460, ["964 ##$a改过"])


def test_a_stale_marc_edit_is_merged_for_checking(gala, archivist):
    url = f"{LIST}{gala.pk}/marc/"
    values = form_values(archivist.get(url), "form[data-guard]")
    gala = change(change(gala, "titles", 0, {"title": "同事的"}), "awards", 0, {"level": "一等奖"})
    mine = values["text"][0].replace("二等奖", "特等奖").replace("964 ##$a本台自用\r\n", "")
    change(gala, "details", 0, {"shot": "1999年1月"})
    refused = archivist.post(url, values | {"text": mine.replace("$h2$i1", "$h9$i1")})
    assert Program.objects.get().revision == 4
    archivist.post(url, form_values(refused, "form[data-guard]"))
    saved = Program.objects.get()
    assert (saved.title, tagged(saved, "964")) == ("同事的", [])
    assert [row.level for row in rows(saved, "awards")] == ["一等奖", "特等奖"]
    assert [(row.shot, row.episodes) for row in rows(saved, "details")] == [("199901", "9")]


def test_going_back_to_a_revision(gala, archivist):
    change(change(gala, "shots", 0, None), "titles", 0, {"title": "改坏了"})
    archivist.post(f"{LIST}{gala.pk}/history/", {"number": 1, "revision": 2})
    assert Program.objects.get().revision == 3
    archivist.post(f"{LIST}{gala.pk}/history/", {"number": 1, "revision": 3})
    back = Program.objects.get()
    assert (back.revision, lines(back.record)[2:]) == (4, lines(gala.record)[2:])
    assert (len(rows(back, "shots")), found("开场舞"), found("改坏")) == (2, ["迎春晚会"], [])


def test_a_very_long_program_costs_no_more_queries(db, archivist, django_assert_max_num_queries):
    shots = "".join(f"\n968 ##$a镜头{n}$d{n}秒-{n + 1}秒" for n in range(2000))
    airings = "".join(
        f"$d{1990 + n // 300}-{n % 12 + 1}-{n % 25 + 1} 20:00$e一套" for n in range(5000)
    )
    program = catalogue(f"200 1#$a常播{shots}\n961 ##$a1989{airings}")
    for page in PAGES:
        with django_assert_max_num_queries(70):
            assert len(archivist.get(f"{LIST}{program.pk}/{page}").content) < 400_000
    url, values = editor(archivist, program)
    with django_assert_max_num_queries(130):
        archivist.post(url, values | {"titles-0-title": "改"})
    assert (Program.objects.get().title, found("镜头1999")) == ("改", ["改"])
