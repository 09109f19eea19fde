"""An invented bulletin, and its table as the page's script would send it."""

import json

from tests.forms import form_values
from tests.programs.admin.pages import PROGRAMS

BULLETIN = """001 B1
200 1#$a青川新闻
205 ##$a购买
960 ##$a新闻$d00:05:00$e青川新闻
961 ##$a20090401
965 ##$a青川电视台$cCNY900
968 ##$a大桥合龙$d00:00:30-00:02:30$l片段$k大桥$p江北$t20090330\
$n示例甲/记者$n示例乙/受访者 总工程师$x未知
968 ##$a渡口停航$dA面 0:02:30-0:04:00$l片段$n示例丙/记者
968 ##$a桥面$d00:01:20-00:01:30$s全景
"""


def open_table(client, program):
    """Return the address of the program's table, its form's values, and its lines."""
    url = f"{PROGRAMS}{program.pk}/segments/"
    values = form_values(client.get(url), "form.one-screen")
    return url, values, json.loads(values["segments"][0])


def new_line(entry, level="segment", **cells):
    """Return a line as a person has just typed it."""
    return {"id": None, "cells": {"level": level, "entry": entry, **cells}}
