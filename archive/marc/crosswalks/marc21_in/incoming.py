"""A MARC 21 record on its way in: in Chinese where it can be, and without ISBD punctuation."""

import re
import unicodedata
from collections.abc import Mapping

from pymarc import Field, Record

from archive.marc.crosswalks.conversion import Conversion, Subfields
from archive.marc.crosswalks.marc21.codes import RECORD_TYPES, In008
from archive.marc.dialects import AUDIOVISUAL_TYPES
from archive.marc.records import make_field, make_record, pack, unpack
from archive.notation.pinyin import has_hanzi

# It is matched against the reversed text, because a search for an ending is slow in a long one.
_CLOSING_MARKS_REVERSED = re.compile(r"(?:[/:;=+]\s+|[,;]\s*)*")
_ENDS_IN_ABBREVIATION = re.compile(
    r"(?:\b(?:[A-Z]|Ill|Calif|Mass|Inc|Ltd|Co|[JS]r|in|min|col|sd|ed|etc)|\.\.)\.$"
)
_KANA_OR_HANGUL = re.compile("[\u3040-\u30ff\uac00-\ud7af]")
# The title and people's names keep their romanised $a, for now under a code that MARC 21 lacks.
_TAGS_WITH_PINYIN = ("245", "100", "700")
_ROMANISED_CODE = "R"


class IncomingMarc21(Conversion):
    """A conversion from MARC 21, with what its steps share."""

    def __init__(self, source: Record) -> None:
        # MARC 21 usually writes an accent apart from its letter.
        composed = unpack(unicodedata.normalize("NFC", pack(source)))
        super().__init__(_in_chinese(composed))
        self.our_type = RECORD_TYPES.get(self.record_type, self.record_type)
        # Only audiovisual material becomes a record in the Nanjing format, with 015 and 96x.
        self.extended = self.our_type in AUDIOVISUAL_TYPES
        self.coded_008 = self.read_control("008").ljust(In008.LENGTH)
        # Several steps fill each of these two fields.
        self.for_210: Subfields = []
        self.for_960: Subfields = []
        # 0 until a length is found.
        self.minutes = 0

    def read_unpunctuated(self, field: Field, our_codes: Mapping[str, str]) -> Subfields:
        """Return subfields under our codes, as ``read_recoded`` does, and without punctuation."""
        return [(code, unpunctuated(value)) for code, value in self.read_recoded(field, our_codes)]


def unpunctuated(text: str) -> str:
    """Return the text without the ISBD mark that ends it. An abbreviation keeps its stop."""
    text = _CLOSING_MARKS_REVERSED.sub("", text.strip()[::-1], count=1)[::-1]
    return text if _ENDS_IN_ABBREVIATION.search(text) else text.removesuffix(".").rstrip()


def pinyin_of(field: Field) -> str:
    """Return the romanised ``$a`` of a field whose Chinese twin has replaced it, or else ``""``."""
    return unpunctuated(field.get(_ROMANISED_CODE, ""))


def _in_chinese(record: Record) -> Record:
    """Return the record with each 880 in Chinese in the place of its romanised twin."""
    twins = twins_in(record)
    fields = []
    moved_twins = []
    for field in record.fields:
        twin = twin_of(field, twins)
        if twin is None or not is_chinese(twin.value()):
            fields.append(field)
            continue
        moved_twins.append(twin)
        subfields: Subfields = list(twin.subfields)
        if field.tag in _TAGS_WITH_PINYIN:
            subfields.append((_ROMANISED_CODE, field.get("a", "")))
        fields.append(make_field(field.tag, "".join(field.indicators or "  "), subfields))
    return make_record(str(record.leader), [field for field in fields if field not in moved_twins])


def twins_in(record: Record) -> dict[str, Field]:
    """Return the record's 880s by their links.

    Twins point to each other in ``$6``: a 245 with ``880-01``, and its 880 with ``245-01``.
    """
    # More may follow, such as the script in "245-01/$1".
    return {field.get("6", "")[: len("245-01")]: field for field in record.get_fields("880")}


def twin_of(field: Field, twins: Mapping[str, Field]) -> Field | None:
    """Return the 880 that says the same as the field in another script, if there is one."""
    if field.control_field or field.tag == "880":
        return None
    link = field.get("6", "")
    if not link:
        return None
    occurrence = link[len("880-") : len("880-01")]
    return twins.get(f"{field.tag}-{occurrence}")


def is_chinese(text: str) -> bool:
    """Return whether the text has Chinese characters, and is neither Japanese nor Korean."""
    return has_hanzi(text) and not _KANA_OR_HANGUL.search(text)
