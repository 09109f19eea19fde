"""Making the search text again after an upgrade."""

from archive.programs.models import Mention, RememberedFact, SearchEntry, Shot
from archive.programs.search.index import rebuild_index
from archive.programs.segments.finding import SegmentSearch
from archive.programs.upgrading import SEARCH_TEXT_OUTDATED
from tests.factories import catalogue, found


def test_any_command_renews_what_an_earlier_release_stored(run):
    catalogue("200 1#$a话说·运河\n968 ##$a白鹭，起飞")
    catalogue("200 1#$a新闻\n968 ##$a合龙$l片段$n示例甲/记者")
    SearchEntry.objects.update(title="旧", rest="", names="", spoken="你好,世界")
    rebuild_index()
    Shot.objects.update(folded="", level="shot", people=[])
    Mention.objects.all().delete()
    RememberedFact.objects.create(name=SEARCH_TEXT_OUTDATED, value=0)

    status, _report = run("verify")

    assert status == 0
    assert found("话说运河 你好世界") == ["话说·运河"]
    assert [shot.entry for shot in SegmentSearch("白鹭起飞").results()] == ["白鹭，起飞"]
    assert [shot.level for shot in SegmentSearch("示例甲").results()] == ["segment"]
    assert Mention.objects.get().heading.name == "示例甲"
    assert not RememberedFact.objects.filter(name=SEARCH_TEXT_OUTDATED).exists()
