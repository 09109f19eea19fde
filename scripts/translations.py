"""Bring the Chinese catalog into line with the source and compile it.

With ``--check``, change nothing and fail if a string is untranslated or a file is out of date.
"""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import redirect_stderr
from pathlib import Path

import django
from babel.messages import Catalog, mofile, pofile
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.conf import settings
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "config/locale/zh_Hans/LC_MESSAGES/django.po"
COMPILED = SOURCE.with_suffix(".mo")
KEYWORDS = {**DEFAULT_KEYWORDS, "gettext_lazy": None, "gettext_noop": None, "Message": None}
PLACEHOLDER = re.compile(r"%\(\w+\)s|%")


def used_strings() -> Iterator[str]:
    for path in sorted([*ROOT.glob("archive/**/*"), *ROOT.glob("config/**/*")]):
        if path.suffix not in (".py", ".html") or "migrations" in path.parts:
            continue
        text = path.read_text(encoding="utf-8")
        if path.suffix == ".html":
            # The result is Python only in its calls, so indentation must not be interpreted.
            text = re.sub(r"(?m)^\s+", "", templatize(text)).replace("(u'", "('")
        # Babel warns about f-strings among the values given to a Message, which is no fault.
        with redirect_stderr(io.StringIO()):
            found = list(extract("python", io.BytesIO(text.encode()), KEYWORDS))
        yield from (str(message) for _, message, _, _ in found)


def main() -> int:
    settings.configure()
    django.setup()
    with SOURCE.open("rb") as file:
        known = {str(message.id): str(message.string) for message in pofile.read_po(file)}
    catalog = Catalog(locale="zh_Hans", project="tvarchive", fuzzy=False)
    lines = ['msgid ""', 'msgstr "Content-Type: text/plain; charset=UTF-8\\n"']
    faults = []
    for english in sorted(set(used_strings()), key=lambda text: (text.lower(), text)):
        chinese = known.get(english, "")
        catalog.add(english, chinese)
        lines += ["", f"msgid {pofile.escape(english)}", f"msgstr {pofile.escape(chinese)}"]
        if not chinese:
            faults.append(f"untranslated: {english}")
        elif set(PLACEHOLDER.findall(english)) != set(PLACEHOLDER.findall(chinese)):
            faults.append(f"placeholders differ: {english}")
    source = "\n".join(lines) + "\n"

    with COMPILED.open("rb") as file:
        compiled = {m.id: m.string for m in mofile.read_mo(file) if m.id}
    translated = {m.id: m.string for m in catalog if m.id and m.string}
    if source != SOURCE.read_text(encoding="utf-8") or compiled != translated:
        if "--check" in sys.argv:
            faults.append("out of date: run python scripts/translations.py")
        else:
            SOURCE.write_text(source, encoding="utf-8", newline="\n")
            with COMPILED.open("wb") as output:
                mofile.write_mo(output, catalog)
    print("\n".join(faults) or f"{len(translated)} strings, all translated")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
