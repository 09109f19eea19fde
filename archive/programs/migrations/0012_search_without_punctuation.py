"""Searches now pass over punctuation and know dates and episodes, so all search text is made again.

The lists for describing shots are added too.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

TERMS = {
    "shot_size": {
        "远景": "extreme long shot",
        "全景": "long shot",
        "中景": "medium shot",
        "近景": "medium close-up",
        "特写": "close-up",
    },
    "camera_motion": {
        "固定": "static",
        "推": "zoom in",
        "拉": "zoom out",
        "摇": "pan",
        "移": "track",
        "跟": "follow",
    },
    "camera_angle": {"平视": "eye level", "俯视": "high angle", "仰视": "low angle"},
}


def add_terms(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    terms = apps.get_model("programs", "Term").objects.using(editor.connection.alias)
    for vocabulary, labels in TERMS.items():
        for value, english in labels.items():
            terms.get_or_create(vocabulary=vocabulary, value=value, defaults={"label_en": english})


def ask_for_new_search_text(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    database = editor.connection.alias
    if apps.get_model("programs", "Program").objects.using(database).exists():
        facts = apps.get_model("programs", "RememberedFact").objects.using(database)
        facts.update_or_create(name="search_text_outdated", defaults={"value": 0})


class Migration(migrations.Migration):
    dependencies = [("programs", "0011_segments_and_stages")]

    operations = [
        migrations.RunPython(add_terms, migrations.RunPython.noop),
        migrations.RunPython(ask_for_new_search_text, migrations.RunPython.noop),
    ]
