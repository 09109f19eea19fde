"""No page that is asked for in Chinese has English on it."""

import re

import pytest
from django.test import Client
from django.utils import translation
from lxml import html

from tests.station.routes import MARKUP, add_one_of_everything, walk

pytestmark = pytest.mark.once

CHINESE = {"Accept-Language": "zh-CN"}
# These are the same in Chinese, as is any word in capitals, such as MARC and API.
NAMES = re.compile(
    r"Cookie|English|Excel|Word|Shift|Ctrl|Alt|Delete|Enter|Esc|Zhu Rongqing"
    r"|Digital|Beta(cam)?|DVD-Video|Quadruplex|Type C",
)
# A word with a capital, or two words in a row. One in lower case is a code or a command's name.
ENGLISH = re.compile(r"\b([A-Z][a-z]{2,}|[a-z]{2,} [a-z]{2,})\b", re.ASCII)
# Records, commands and a term's English label are shown as they are.
VERBATIM = "script, style, code, pre, textarea, .marc, .mono, .differences, .field-label_en"
SPOKEN_ATTRIBUTES = "//@title|//@placeholder|//@alt|//@aria-label|//@data-confirm"
BUTTONS = "//input[@type='submit']/@value"


def english_in(response):
    """Return each text of an HTML page that has English in it."""
    if "html" not in response.get("Content-Type", "") or not response.content.strip():
        return set()
    page = html.document_fromstring(response.text)
    for element in page.cssselect(VERBATIM):
        element.drop_tree()
    texts = page.xpath(f"//text()|{SPOKEN_ATTRIBUTES}|{BUTTONS}")
    texts = [" ".join(text.replace(MARKUP, "").split()) for text in texts]
    return {text for text in texts if ENGLISH.search(NAMES.sub("", text))}


@pytest.fixture
def admin(as_role):
    client = as_role("admin")
    client.cookies["django_language"] = "zh-hans"
    return client


def test_every_route_is_in_chinese(admin, tmp_path):
    with translation.override("zh-hans"):
        ids = add_one_of_everything(tmp_path)

    found = {}
    for request, _roles, response in walk(admin, ids):
        # The manual quotes commands, and the API's own pages are for programmers.
        if " /admin/" in request and "/admin/guide/" not in request:
            found |= dict.fromkeys(english_in(response), request)

    assert found == {}


def test_refusals_and_what_a_visitor_sees_are_in_chinese(admin):
    visitor = Client(headers=CHINESE)
    weak = {"username": "两 个", "password1": "abc123", "password2": "abc123"}
    sound = {"username": "小李", "role": "viewer", "password1": "长" * 9, "password2": "长" * 9}
    responses = [
        visitor.get("/admin/login/"),
        visitor.post("/admin/login/", {"username": "甲", "password": "乙"}),
        visitor.get("/nowhere"),
        visitor.get("/admin/login/", headers={"Host": "unknown.invalid"}),
        Client(enforce_csrf_checks=True, headers=CHINESE).post("/admin/login/"),
        admin.post("/admin/auth/user/add/", weak),
        admin.post("/admin/auth/user/add/", sound, follow=True),
        admin.get("/admin/auth/user/999999/change/", follow=True),
        admin.post("/admin/logout/"),
    ]

    statuses = [response.status_code for response in responses]
    assert statuses == [200, 200, 404, 400, 403, 200, 200, 200, 200]
    assert [english_in(response) for response in responses] == [set()] * len(responses)
