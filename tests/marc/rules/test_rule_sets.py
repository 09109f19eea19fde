"""Each rule set passes a clean record, and finds each slip that is made in it."""

from zoneinfo import ZoneInfo

import pytest

from archive.marc.rules import validate
from tests.factories import GALA, record_of
from tests.marc.rules.discs import DISC

CLEAN = {"nanjing": GALA, "foshan": DISC, "calis": DISC}


def findings(text, rules):
    return validate(record_of(text), rules, ZoneInfo("Asia/Shanghai"))


@pytest.mark.parametrize("rules", CLEAN)
def test_a_clean_record_has_no_findings(rules):
    assert findings(CLEAN[rules], rules) == []


@pytest.mark.parametrize(
    ("rules", "right", "wrong", "field", "rule"),
    [
        ("nanjing", "ngm0", "ngm7", "LDR", "leader-code"),
        ("nanjing", "801 #0", "899 #0", "801", "mandatory-field"),
        ("nanjing", "$a迎春晚会", "$e迎春晚会", "200$a", "title"),
        ("nanjing", "964 ##", "965 ##", "965", "repeated-field"),
        ("nanjing", "965 ##", "966 ##", "965", "bought-needs-965"),
        ("nanjing", "$a青川演出公司$b三年$cCNY7654.00$z供片站", "$c9", "965", "bought-needs-965"),
        ("nanjing", "015 ##$a", "015 ##$A", "015$A", "capital-code"),
        ("nanjing", "$e大舞台", "$e大$e舞台", "960$e", "repeated-subfield"),
        ("nanjing", "q090bc####", "q090bc", "195$a", "positions"),
        ("nanjing", "c090b", "c090Q", "115$a", "115-code"),
        ("nanjing", "307 ##", "308 ##", "307", "format-needs-307"),
        ("nanjing", "c090b", "c030b", "115$a", "lengths-agree"),
        ("nanjing", "$d1999$i", "$d2001$i", "100$a", "years-agree"),
        ("nanjing", "$h2$i1", "$h2$i3", "960$i", "episode-number"),
        ("nanjing", "$d19990216", "$d19980216", "961$d", "rerun-order"),
        ("nanjing", "$b1999$c二", "$b那年$c二", "963$b", "unreadable-time"),
        ("nanjing", "1999.2.1$", "1988.9.11 1:30$", "962$b", "summer-time"),
        ("nanjing", "0007-0", "0007", "015$a", "isrc"),
        ("foshan", "000-9", "000-8", "010$a", "isbn"),
        ("foshan", "0110####ea", "0110ea", "100$a", "positions"),
        ("foshan", "001 212011", "001 2111", "001", "foshan-001"),
        ("foshan", "905 ##", "906 ##", "905", "foshan-mandatory"),
        ("foshan", "701 #0", "701 #1", "701", "foshan-indicators"),
        ("foshan", "701 #0", "712 ##", "712", "foshan-indicators"),
        ("foshan", "####em#", "####k##", "100$a", "foshan-audience"),
        ("foshan", "/H45/1", "", "905$f", "foshan-shelf-mark"),
        ("foshan", "461 #0", "469 #0", "461", "foshan-set-link"),
        ("foshan", "olm2", "nlm0", "LDR", "foshan-hierarchy"),
        ("foshan", "$d[价格不详]", "", "010$d", "foshan-price"),
        ("foshan", "010 ##", "010 ##$z123", "010$z", "wrong-number-last"),
        ("foshan", "江南园林", "江南（园林）", "200$a", "foshan-brackets"),
        ("foshan", "[电子资源.DVD]", "光盘", "200$b", "foshan-designation"),
        ("foshan", "广州", "[广州市]", "210$a", "foshan-place"),
        ("foshan", "701 #0", "799 #0", "701", "foshan-names"),
        ("foshan", "$f侯宝林", "$f甲，乙，丙，丁", "200$f", "foshan-three-names"),
        ("foshan", "$f侯宝林导演", "$f甲$g乙$g丙$g丁$g戊", "200$g", "foshan-four-roles"),
        ("foshan", "$v5", "$v4", "690$v", "foshan-class-edition"),
        ("foshan", "$aJ952-794", "$aJ952", "690$a", "foshan-class"),
        ("calis", "江南园林", "江南[园林]", "200", "calis-brackets"),
        ("calis", "江南园林", "MP3 园林", "200", "calis-spaces"),
        ("calis", "江南园林", "江南园林$dGardens", "510", "calis-parallel-title"),
        ("calis", "江南园林", "江南／园林", "200", "calis-slash"),
        ("calis", "Hou Baolin", "Hou Bao Lin", "701", "calis-name-pinyin"),
        ("calis", "410 #0", "411 #0", "410", "calis-series"),
        ("calis", "905 ##$f", "327 1#$a", "517", "calis-contents"),
        ("calis", "olm2", "ols2", "011", "calis-serial"),
        ("calis", "905 ##$f", "711 ##$a", "711", "calis-indicators"),
        ("calis", "####em#", "#####em", "100$a", "calis-audience"),
        ("calis", "####em#", "####ae#", "100$a", "calis-audience"),
        ("calis", "####em#", "####f##", "100$a", "calis-audience"),
        ("calis", "$c20110827", "$c2011-08-27", "801$c", "calis-date"),
        ("calis", "$d[价格不详]", "$z1$d2", "010$z", "wrong-number-last"),
        ("calis", "$y苏州$z清代", "$z清代$y苏州", "606", "calis-subject-order"),
        ("calis", "$4导演", "$4300", "701$4", "calis-role"),
        ("calis", "$4导演", "$gHou", "701$g", "calis-original-name"),
        ("calis", "Hou Baolin", "hou bao lin", "701", "calis-name-pinyin"),
    ],
)
def test_each_slip_gives_one_finding_with_a_fix(rules, right, wrong, field, rule):
    (finding,) = findings(CLEAN[rules].replace(right, wrong, 1), rules)
    assert finding.field == field
    assert finding.rule == rule
    assert finding.fix is not None
    assert str(finding.fix) != ""


@pytest.mark.parametrize(
    "name",
    [
        "$a诺罗敦·西哈努克$ANuoluodun Xihanuke$c(亲王, $gNorodom Sihanouk),$f1922-2012",
        "$a马克·吐温$AMake Tuwen$g(Twain, Mark), $f1835-1910",
        "$a徐瑞娥$AXu Rui’e",
    ],
)
def test_calis_accepts_its_own_forms_of_names(name):
    assert findings(DISC.replace("$a侯宝林$AHou Baolin", name), "calis") == []
